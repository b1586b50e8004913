//! An alert, and its form as JSON.

use meteorgram_protocol::{Body, CapAlert, Flag, Format, Message, Undecoded, hex, terminal_safe};
use serde::{Serialize, Serializer, ser::SerializeMap};

/// A received message that the station accepts.
///
/// It serializes as the keys of `rx --json`; add `time_s` with `#[serde(flatten)]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alert {
    /// The address that was called.
    pub flag: Flag,
    /// Its name in the network file.
    pub address: Option<String>,
    /// T and INF as they were on the air.
    pub body: Body,
    /// T and INF with any protection taken off.
    pub plain: Body,
    /// What it says, or why that is unknown.
    pub message: Result<Message, Undecoded>,
    /// One line for a person, with the stored text if there is one. It is safe for a terminal.
    pub display: String,
    /// The name of the pad that authenticated it.
    pub pad: Option<String>,
    /// Whether it is a CAP alert whose time had run out when it was received.
    pub has_expired: bool,
    /// Whether the station lies in a CAP alert's area, if that is known.
    pub is_in_area: Option<bool>,
}

impl Alert {
    /// Whether a pad authenticated it.
    pub fn is_protected(&self) -> bool {
        self.pad.is_some()
    }

    /// The CAP alert that it carries.
    pub fn cap(&self) -> Option<&CapAlert> {
        match &self.message {
            Ok(Message::Cap(alert)) => Some(alert),
            _ => None,
        }
    }

    /// The name of its format. Compression does not change it.
    pub fn format_name(&self) -> String {
        let unread = |_| Format::of(self.body.status()).to_string();
        self.message.as_ref().map_or_else(unread, Message::format_name)
    }

    fn is_compressed_text(&self) -> bool {
        matches!(self.message, Ok(Message::Text(_)))
            && Format::of(self.body.status()) == Format::Reserved
    }
}

impl Serialize for Alert {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let status = self.body.status();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("status", &status.0)?;
        map.serialize_entry("payload_hex", &hex(self.body.payload()))?;
        match &self.message {
            Ok(Message::Numeric(text) | Message::Text(text)) => {
                map.serialize_entry("text", text)?
            }
            Ok(Message::Voice(number)) => map.serialize_entry("number", number)?,
            Ok(Message::Template { number, fields }) => {
                map.serialize_entry("number", number)?;
                map.serialize_entry("fields", fields)?;
            }
            Ok(Message::Trial(trial)) => map.serialize_entry("sent_unix_s", &trial.unix_time)?,
            Ok(Message::Cap(alert)) => {
                let mut fields = meteorgram_cap::fields(alert);
                fields.insert("expired".into(), self.has_expired.into());
                fields.extend(self.is_in_area.map(|inside| ("in_area".into(), inside.into())));
                map.serialize_entry("cap", &fields)?;
            }
            Ok(_) => {}
            Err(undecoded) => map.serialize_entry("unreadable", &undecoded.defect.to_string())?,
        }
        map.serialize_entry("display", &self.display)?;
        map.serialize_entry("format", &self.format_name())?;
        if self.is_compressed_text() {
            map.serialize_entry("compressed", &true)?;
        }
        map.serialize_entry("sequence", &status.sequence())?;
        map.serialize_entry("flag", &self.flag)?;
        if let Some(address) = &self.address {
            map.serialize_entry("address", address)?;
        }
        map.serialize_entry("protected", &self.is_protected())?;
        if let Some(pad) = &self.pad {
            map.serialize_entry("pad", pad)?;
            map.serialize_entry("plaintext_hex", &hex(self.plain.payload()))?;
        }
        map.end()
    }
}

/// `value` as one line of JSON that is safe for a terminal and still parses to the exact text.
/// JSON by itself leaves DEL, the C1 controls and direction overrides raw.
pub fn json_line(value: &impl Serialize) -> Result<String, serde_json::Error> {
    let escaped = |character: char| {
        let raw = character.to_string();
        if terminal_safe(&raw) == raw {
            return raw;
        }
        raw.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect()
    };
    Ok(serde_json::to_string(value)?.chars().map(escaped).collect())
}
