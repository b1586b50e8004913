//! Messages, and the formats that carry them in INF.

mod error;
mod extended;
mod format;
mod numeric;
mod seven_bit;
mod template;
mod trial;
mod utf8;

pub use error::{Defect, LengthUnit, MessageError, Undecoded};
pub use format::{Format, Sequence, SequenceError};
pub use trial::{BitErrors, Trial};

use crate::compression::{MAX_CHARACTERS, TextTable};
use crate::{Body, CapAlert};
use format::MAX_PAYLOAD_BYTES;
use std::fmt;

/// What a sender says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// The number of a message that the receiver has stored.
    Voice(u8),
    /// Digits, `U`, space, `-`, `(` and `)`.
    Numeric(String),
    /// Any text. It goes in seven bits a character where it can, and as UTF-8 otherwise.
    Text(String),
    /// Any bytes.
    Data(Vec<u8>),
    /// A text that the receiver has stored, with the values of its blanks.
    Template {
        /// Which stored text.
        number: u8,
        /// The values, in the order in which the text first names them.
        fields: Vec<String>,
    },
    /// A field trial's time and fill.
    Trial(Trial),
    /// A public warning.
    Cap(Box<CapAlert>),
    /// A sign that the sender is there, and no alert. The number makes each one new.
    Heartbeat(u16),
}

impl Message {
    /// The format that carries this message.
    pub fn format(&self) -> Format {
        match self {
            Self::Voice(_) => Format::Voice,
            Self::Numeric(_) => Format::Numeric,
            Self::Text(text) if seven_bit::holds(text) => Format::Text,
            Self::Text(_) => Format::Utf8,
            Self::Data(_) => Format::Data,
            Self::Template { .. } => Format::Template,
            Self::Trial(_) => Format::Trial,
            Self::Cap(_) | Self::Heartbeat(_) => Format::Reserved,
        }
    }

    /// The name of its format or, in format 7, of its kind. Compression does not change it.
    #[doc(hidden)]
    pub fn format_name(&self) -> String {
        match self {
            Self::Cap(_) => "cap".into(),
            Self::Heartbeat(_) => "heartbeat".into(),
            _ => self.format().to_string(),
        }
    }

    /// T and INF, where INF may take `capacity` bytes ([`crate::Profile::max_payload_bytes`] at most).
    pub fn to_body(&self, sequence: Sequence, capacity: usize) -> Result<Body, MessageError> {
        let payload = self.payload(capacity.min(MAX_PAYLOAD_BYTES))?;
        Body::new(self.format().status(sequence), &payload).map_err(|_| MessageError::Empty)
    }

    /// As [`to_body`](Self::to_body), but a text is compressed if that makes it shorter.
    pub fn to_compressed_body(
        &self,
        sequence: Sequence,
        capacity: usize,
    ) -> Result<Body, MessageError> {
        let Self::Text(text) = self else { return self.to_body(sequence, capacity) };
        let (length, limit) = (text.chars().count(), MAX_CHARACTERS);
        if length > limit {
            return Err(MessageError::TooManyCharacters { length, limit });
        }
        let packed = TextTable::first().pack_text(text);
        let plain_bytes =
            if seven_bit::holds(text) { (7 * length).div_ceil(8) } else { text.len() };
        let limit = capacity.min(MAX_PAYLOAD_BYTES);
        if packed.len() >= plain_bytes {
            self.to_body(sequence, capacity)
        } else if packed.len() > limit {
            Err(MessageError::CompressedTooLong { bytes: packed.len(), limit })
        } else {
            Body::new(Format::Reserved.status(sequence), &packed).map_err(|_| MessageError::Empty)
        }
    }

    fn payload(&self, capacity: usize) -> Result<Vec<u8>, MessageError> {
        let fit = |length, limit, unit| {
            if length > limit { Err(MessageError::TooLong { length, limit, unit }) } else { Ok(()) }
        };
        let fit_bytes = |length| fit(length, capacity, LengthUnit::Bytes);
        match self {
            Self::Voice(number) => fit_bytes(1).map(|()| vec![*number]),
            Self::Numeric(digits) => {
                let packed = numeric::pack(digits)?;
                fit(digits.len(), capacity * 2, LengthUnit::Digits).map(|()| packed)
            }
            Self::Text(text) if seven_bit::holds(text) => {
                fit(text.len(), capacity * 8 / 7, LengthUnit::Characters)?;
                Ok(seven_bit::pack(text))
            }
            Self::Text(text) if text.len() > capacity => Err(MessageError::Utf8TooLong {
                bytes: text.len(),
                limit: capacity,
                characters: text[text.floor_char_boundary(capacity)..].chars().count(),
            }),
            Self::Text(text) => Ok(text.as_bytes().to_vec()),
            Self::Data(bytes) => fit_bytes(bytes.len()).map(|()| bytes.clone()),
            Self::Template { number, fields } => {
                let packed = template::pack(*number, fields);
                fit_bytes(packed.len()).map(|()| packed)
            }
            Self::Trial(trial) => fit_bytes(trial.payload_bytes()).map(|()| trial.payload()),
            Self::Heartbeat(number) => fit_bytes(3).map(|()| extended::pack_heartbeat(*number)),
            Self::Cap(alert) => {
                let packed = TextTable::first().pack_alert(alert);
                fit_bytes(packed.len())?;
                let reads_back = extended::unpack(&packed).as_ref() == Ok(self);
                if reads_back { Ok(packed) } else { Err(MessageError::BeyondCompactForm) }
            }
        }
    }

    /// Reads a body. One that is encrypted, reserved or malformed comes back whole, with the reason.
    pub fn from_body(body: &Body) -> Result<Self, Undecoded> {
        let payload = body.payload();
        let message = match Format::of(body.status()) {
            _ if body.status().is_encrypted() => Err(Defect::Encrypted),
            Format::Voice => match payload {
                [number] => Ok(Self::Voice(*number)),
                _ => Err(Defect::Length),
            },
            Format::Numeric => numeric::unpack(payload).map(Self::Numeric),
            Format::Text => seven_bit::unpack(payload).map(Self::Text),
            Format::Utf8 => utf8::unpack(payload).map(Self::Text),
            Format::Data => Ok(Self::Data(payload.to_vec())),
            Format::Template => {
                template::unpack(payload).map(|(number, fields)| Self::Template { number, fields })
            }
            Format::Trial => Trial::unpack(payload).map(Self::Trial),
            Format::Reserved => extended::unpack(payload),
        };
        message.map_err(|defect| Undecoded { body: body.clone(), defect })
    }
}

/// One line, safe for a terminal.
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Voice(number) => write!(f, "voice message {number}"),
            Self::Numeric(text) | Self::Text(text) => f.write_str(&crate::terminal_safe(text)),
            Self::Data(bytes) => write!(f, "data {}", crate::hex(bytes)),
            Self::Template { number, fields } => {
                write!(f, "template {number}")?;
                fields.iter().try_for_each(|field| write!(f, " [{}]", crate::terminal_safe(field)))
            }
            Self::Trial(trial) => trial.fmt(f),
            Self::Cap(alert) => alert.fmt(f),
            Self::Heartbeat(number) => write!(f, "heartbeat {number}"),
        }
    }
}
