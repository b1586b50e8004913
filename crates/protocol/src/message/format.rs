//! What T says of a message: its format and its sequence number.

use crate::{BitRate, Profile, Status};
use std::{fmt, str::FromStr};

/// The longest INF of any profile and rate.
pub(super) const MAX_PAYLOAD_BYTES: usize = Profile::Paper.max_payload_bytes(BitRate::R3600);

/// Bits 7 to 5 of T.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The number of a stored message.
    Voice = 0,
    /// Four bits a character.
    Numeric = 1,
    /// Seven bits a character.
    Text = 2,
    /// Text that seven bits cannot hold.
    Utf8 = 3,
    /// Any bytes.
    Data = 4,
    /// A template number and its fields.
    Template = 5,
    /// A time and a known fill.
    Trial = 6,
    /// Compressed text, CAP alerts, and kinds that have no meaning yet.
    Reserved = 7,
}

impl Format {
    /// The format that `status` names.
    pub const fn of(status: Status) -> Self {
        match status.format_code() {
            0 => Self::Voice,
            1 => Self::Numeric,
            2 => Self::Text,
            3 => Self::Utf8,
            4 => Self::Data,
            5 => Self::Template,
            6 => Self::Trial,
            _ => Self::Reserved,
        }
    }

    /// T for an unencrypted message of this format.
    pub const fn status(self, sequence: Sequence) -> Status {
        Status((self as u8) << 5 | sequence.0)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Voice => "voice",
            Self::Numeric => "numeric",
            Self::Text => "text",
            Self::Utf8 => "utf-8",
            Self::Data => "data",
            Self::Template => "template",
            Self::Trial => "trial",
            Self::Reserved => "reserved",
        })
    }
}

/// A sequence number, 0 to 15. It makes the same words sent again a new alert.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sequence(u8);

/// A sequence number that four bits cannot hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("sequence number {0:?} is not a whole number from 0 to 15")]
pub struct SequenceError(String);

impl Sequence {
    /// Checks that `number` is at most 15.
    pub fn new(number: u8) -> Result<Self, SequenceError> {
        if number > 15 { Err(SequenceError(number.to_string())) } else { Ok(Self(number)) }
    }

    /// `number` modulo 16.
    pub const fn wrapping(number: u8) -> Self {
        Self(number & 0x0F)
    }

    /// The number.
    pub const fn get(self) -> u8 {
        self.0
    }

    /// The number after this one; 0 follows 15.
    pub const fn next(self) -> Self {
        Self::wrapping(self.0 + 1)
    }
}

impl FromStr for Sequence {
    type Err = SequenceError;

    fn from_str(text: &str) -> Result<Self, SequenceError> {
        Self::new(text.trim().parse().map_err(|_| SequenceError(text.into()))?)
    }
}
