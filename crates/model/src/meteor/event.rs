//! What a receiver reports. Each event is a port of the gateware.

use super::parameters::{FULL_SCALE_LEVEL, PHASE_BITS, SAMPLES_PER_BIT};
use meteorgram_protocol::{BitRate, Body};

/// One output of a receiver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The synchronizer's lock rule was met.
    Locked,
    /// A decided bit (+1 or -1), or a soft symbol of a fragment.
    Symbol(i8),
    /// F, the combining receiver's marker or a stretch of coded pilots was found for the address at this position.
    Flag(usize),
    /// F* ended a copy.
    EndFlag,
    /// A candidate failed its checksum.
    ChecksumFailed,
    /// A candidate passed, and had been delivered before.
    Repeat,
    /// A new message.
    Message(Delivery),
}

/// A message and how it was received.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Delivery {
    /// T and INF.
    pub body: Body,
    /// The position of its flag among the receiver's addresses.
    pub address: usize,
    /// The input level at the flag that completed it. Sliced bits have none, and give 0.
    pub level: Level,
    /// The carrier's offset in 1/2048 of the sample rate. The paper's receiver does not measure it.
    pub offset: i8,
    /// Whether the spectrum was inverted.
    pub inverted: bool,
    /// The fragments, copies or trails that were added up.
    pub fragments: u8,
}

impl Delivery {
    /// A message with the details that the gateware gives on `m_axis_tuser`.
    pub fn from_details(body: Body, details: u32) -> Self {
        let [low, offset, high, _] = details.to_le_bytes();
        Self {
            body,
            address: usize::from(high >> 4),
            level: Level(low & 0x7F),
            offset: offset as i8,
            inverted: low >> 7 == 1,
            fragments: high & 15,
        }
    }

    /// The carrier's offset from the centre of the input.
    pub fn offset_hz(&self, bit_rate: BitRate) -> f64 {
        let sample_rate = f64::from(bit_rate.bits_per_second()) * SAMPLES_PER_BIT as f64;
        f64::from(self.offset) * sample_rate / f64::from(1 << PHASE_BITS)
    }
}

/// An amplitude, in eighths of an octave above one least significant bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub u8);

impl Level {
    /// Decibels relative to a full-scale carrier.
    pub fn dbfs(self) -> f64 {
        f64::from(i32::from(self.0) - FULL_SCALE_LEVEL) * 20.0 * 2f64.log10() / 8.0
    }
}
