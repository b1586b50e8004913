//! One of a scenario's `[[messages]]`.

use meteorgram_model::Config;
use meteorgram_protocol::{Flag, Frame, Message, Sequence};
use serde::Deserialize;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MessageKeys {
    voice: Option<u8>,
    numeric: Option<String>,
    text: Option<String>,
    data: Option<String>,
    sequence: u8,
    flag: Option<Flag>,
    pub copies: Option<u32>,
}

impl MessageKeys {
    /// Frames that `tx` refuses as hazards are let through, so that a scenario can show the harm.
    pub fn frame(&self, config: &Config, default_flag: Flag) -> Result<Frame, String> {
        let (mode, rate) = (config.mode(), config.bit_rate());
        let sequence = Sequence::new(self.sequence).map_err(|error| error.to_string())?;
        let body = self.message()?.to_body(sequence, mode.max_payload_bytes(rate));
        let body = body.map_err(|error| error.to_string())?;
        Frame::in_mode(mode, rate, self.flag.unwrap_or(default_flag), body)
            .map_err(|error| error.to_string())
    }

    fn message(&self) -> Result<Message, String> {
        match (self.voice, &self.numeric, &self.text, &self.data) {
            (Some(number), None, None, None) => Ok(Message::Voice(number)),
            (None, Some(digits), None, None) => Ok(Message::Numeric(digits.clone())),
            (None, None, Some(text), None) => Ok(Message::Text(text.clone())),
            (None, None, None, Some(hex)) => bytes(hex).map(Message::Data).ok_or_else(|| {
                "data must be pairs of hexadecimal digits, like \"00 ff 1a\"".into()
            }),
            _ => Err("it needs exactly one of voice, numeric, text and data".into()),
        }
    }
}

fn bytes(hex: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for word in hex.split_whitespace() {
        let (pairs, []) = word.strip_prefix("0x").unwrap_or(word).as_bytes().as_chunks() else {
            return None;
        };
        for &[high, low] in pairs {
            bytes.push((char::from(high).to_digit(16)? << 4 | char::from(low).to_digit(16)?) as u8);
        }
    }
    Some(bytes)
}
