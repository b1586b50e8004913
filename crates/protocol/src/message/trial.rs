//! The trial format: the time of sending, then a fill that depends on nothing but position.

use super::{Defect, format::MAX_PAYLOAD_BYTES};
use jiff::{Timestamp, civil::DateTime, tz::Offset};
use std::{fmt, iter};

/// A field trial's message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Trial {
    /// When the transmission began, in seconds since 1970-01-01 00:00 UTC. Every repeat has the same.
    pub unix_time: u32,
    /// The length of the fill.
    pub fill_bytes: u8,
}

/// The result of comparing received bits with those sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BitErrors {
    /// Bits compared.
    pub compared: usize,
    /// Bits that differ.
    pub wrong: usize,
}

impl BitErrors {
    fn between(received: &[u8], sent: impl IntoIterator<Item = u8>) -> Self {
        received.iter().zip(sent).fold(Self::default(), |sum, (received, sent)| Self {
            compared: sum.compared + 8,
            wrong: sum.wrong + (received ^ sent).count_ones() as usize,
        })
    }
}

impl Trial {
    /// The bytes of INF that come before the fill.
    pub const TIME_BYTES: usize = 4;

    /// The trial whose INF takes `capacity` bytes, or the time alone if that is more.
    pub fn filling(unix_time: u32, capacity: usize) -> Self {
        let fill_bytes = capacity.min(MAX_PAYLOAD_BYTES).saturating_sub(Self::TIME_BYTES);
        Self { unix_time, fill_bytes: fill_bytes as u8 }
    }

    /// The fill, without end: the sequence of x^15 + x^14 + 1 that follows the 15 bits 0x2B67.
    pub fn fill() -> impl Iterator<Item = u8> {
        let mut register = 0x2B67_u16;
        iter::repeat_with(move || {
            for _ in 0..8 {
                register = register << 1 | (register >> 14 ^ register >> 13) & 1;
            }
            register as u8
        })
    }

    /// Counts the errors in the fill of a received INF, whole or cut short. The time may be damaged too.
    pub fn fill_errors(payload: &[u8]) -> BitErrors {
        BitErrors::between(payload.get(Self::TIME_BYTES..).unwrap_or_default(), Self::fill())
    }

    /// Counts the errors in a received copy of this trial's INF, time included, as far as both go.
    pub fn errors_in(self, payload: &[u8]) -> BitErrors {
        BitErrors::between(payload, self.payload())
    }

    /// The year, the month (from 1) and the day (from 1), in UTC.
    pub fn date(self) -> (u32, u32, u32) {
        let sent = self.sent();
        (sent.year() as u32, sent.month() as u32, sent.day() as u32)
    }

    fn sent(self) -> DateTime {
        // Every 32-bit time is in range.
        Offset::UTC.to_datetime(Timestamp::from_second(self.unix_time.into()).unwrap_or_default())
    }

    pub(super) fn payload_bytes(self) -> usize {
        Self::TIME_BYTES + usize::from(self.fill_bytes)
    }

    pub(super) fn payload(self) -> Vec<u8> {
        let time = self.unix_time.to_be_bytes();
        time.into_iter().chain(Self::fill()).take(self.payload_bytes()).collect()
    }

    pub(super) fn unpack(payload: &[u8]) -> Result<Self, Defect> {
        let (time, fill) = payload.split_first_chunk().ok_or(Defect::Length)?;
        let fill_bytes = u8::try_from(fill.len()).map_err(|_| Defect::Length)?;
        match Self::fill_errors(payload).wrong {
            0 => Ok(Self { unix_time: u32::from_be_bytes(*time), fill_bytes }),
            wrong => Err(Defect::Fill(wrong)),
        }
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sent = self.sent();
        write!(f, "trial sent {} {} UTC", sent.date(), sent.time())
    }
}
