//! An alert as the API takes it.

use crate::priority::Priority;
use crate::service::{LONGEST_LIFE, Posting, Refusal, Service};
use data_encoding::BASE64;
use meteorgram_cap::{Document, Remarks};
use meteorgram_protocol::Message;
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::time::Duration;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Order {
    text: Option<String>,
    voice: Option<u8>,
    template: Option<u8>,
    #[serde(default)]
    fields: BTreeMap<String, String>,
    /// A CAP file's bytes, in whatever encoding it declares.
    cap_base64: Option<String>,
    to: Option<String>,
    priority: Option<Priority>,
    lifetime_s: Option<f64>,
}

impl Order {
    pub fn of_cap(bytes: &[u8]) -> Self {
        Self { cap_base64: Some(BASE64.encode(bytes)), ..Self::default() }
    }

    /// For each message that would go, its size, its delivery time and what is left out of it.
    pub fn preview(&self, service: &Service) -> Result<Value, Refusal> {
        let preview = |(message, remarks): (Message, Remarks)| {
            let mut preview = service.preview(&message)?;
            (preview["left_out"], preview["warnings"]) =
                (remarks.left_out.into(), remarks.warnings.into());
            Ok(preview)
        };
        self.messages(service)?.into_iter().map(preview).collect()
    }

    /// The entries that it became.
    pub fn submit(&self, service: &Service) -> Result<Value, Refusal> {
        let lifetime = self.lifetime_s.map(|seconds| {
            let lifetime = Duration::try_from_secs_f64(seconds)
                .ok()
                .filter(|it| !it.is_zero() && *it <= LONGEST_LIFE);
            lifetime.ok_or(Refusal::Invalid(format!(
                "lifetime_s is above 0 and up to {}",
                LONGEST_LIFE.as_secs()
            )))
        });
        let to = self
            .to
            .as_deref()
            .map(|name| service.config.network.address(name).map_err(Refusal::invalid));
        let posting = Posting {
            to: to.transpose()?,
            priority: self.priority,
            lifetime: lifetime.transpose()?,
            once_s: None,
            origin: "the page or the API".into(),
        };
        let submit = |(message, _): (Message, Remarks)| {
            service.submit(&message, &posting).map(|entry| json!(entry))
        };
        self.messages(service)?.into_iter().map(submit).collect()
    }

    fn messages(&self, service: &Service) -> Result<Vec<(Message, Remarks)>, Refusal> {
        let message = match (&self.text, self.voice, self.template, &self.cap_base64) {
            (Some(text), None, None, None) => Message::Text(text.clone()),
            (None, Some(number), None, None) => Message::Voice(number),
            (None, None, Some(number), None) => {
                let values =
                    Vec::from_iter(self.fields.iter().map(|(name, value)| (&**name, &**value)));
                service
                    .config
                    .network
                    .template_message(number, &values)
                    .map_err(Refusal::invalid)?
            }
            (None, None, None, Some(cap)) => return cap_messages(cap, service),
            _ => return Err(Refusal::invalid("give one of text, voice, template and cap_base64")),
        };
        Ok(vec![(message, Remarks::default())])
    }
}

fn cap_messages(base64: &str, service: &Service) -> Result<Vec<(Message, Remarks)>, Refusal> {
    let bytes = BASE64
        .decode(base64.as_bytes())
        .map_err(|error| Refusal::Invalid(format!("cap_base64: {error}")))?;
    let document =
        Document::from_bytes("the CAP file".as_ref(), &bytes).map_err(Refusal::invalid)?;
    if document.alert_count() > 1 {
        return Err(Refusal::invalid(
            "the file holds several alerts; give one, or drop the file in the folder to send all",
        ));
    }
    let compacts = service.compacts(&document, 1)?.into_iter();
    Ok(compacts.map(|compact| (Message::Cap(compact.alert.into()), compact.remarks)).collect())
}
