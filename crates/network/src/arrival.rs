//! How an alert came in, and the line that tells of it.

use crate::{Alert, json_line};
use meteorgram_protocol::terminal_safe;
use serde::{Deserialize, Serialize};

/// When and how a frame came in. The fields are those of `rx --json`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[expect(missing_docs)]
pub struct Arrival {
    #[serde(skip)]
    pub time_s: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level_dbfs: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset_hz: Option<f64>,
    pub fragments: u8,
    pub inverted: bool,
}

#[derive(Serialize)]
struct JsonLine<'a> {
    time_s: f64,
    #[serde(flatten)]
    alert: &'a Alert,
    #[serde(flatten)]
    arrival: Arrival,
}

impl Arrival {
    /// The object that `rx --json` prints.
    pub fn json_line(self, alert: &Alert) -> Result<String, serde_json::Error> {
        let arrival = self.rounded();
        json_line(&JsonLine { time_s: arrival.time_s, alert, arrival })
    }

    /// The line that `rx` prints. What came over the air goes last, where it cannot pose as one of the other fields.
    pub fn plain_line(self, alert: &Alert) -> String {
        let Self { time_s, level_dbfs, offset_hz, fragments, inverted } = self.rounded();
        let details = [
            Some(format!("{} #{}", alert.format_name(), alert.body.status().sequence())),
            alert.pad.as_ref().map(|pad| format!("pad {pad}")),
            level_dbfs.map(|level| format!("{level:.0} dBFS")),
            offset_hz.map(|hz| format!("{hz:+.0} Hz")),
            Some(format!("{fragments} fragment{}", if fragments == 1 { "" } else { "s" })),
            inverted.then(|| "inverted".into()),
        ];
        let details = details.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let address = alert.address.clone().unwrap_or_else(|| alert.flag.to_string());
        terminal_safe(&format!("{time_s:.2} s  to {address}  ({details})  {}", alert.display))
    }

    fn rounded(self) -> Self {
        let tenths = |value: f64| (value * 10.0).round() / 10.0 + 0.0;
        Self {
            // Down, so that it never lies past the end of the recording.
            time_s: (self.time_s * 1e6).floor() / 1e6,
            level_dbfs: self.level_dbfs.map(tenths),
            offset_hz: self.offset_hz.map(tenths),
            ..self
        }
    }
}
