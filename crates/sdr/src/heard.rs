//! What a decoder reports.

use meteorgram_network::Arrival;
use meteorgram_protocol::{Body, Flag};

/// Something about the signal that the operator should know.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// Steady carriers, or lines of hum, are being removed at these frequencies of the recording.
    Carriers(Vec<f64>),
    /// A message came at this centre, so the decoder now listens there as well.
    Found(f64),
}

/// Something that the receiver found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Heard {
    /// A flag, after this many seconds of the recording.
    Flag(f64),
    /// A new message.
    Message(Reception),
}

/// A message and how it was received.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reception {
    /// How much of the recording the receiver had taken in.
    pub time_s: f64,
    /// The address that was called.
    pub flag: Flag,
    /// T and INF.
    pub body: Body,
    /// The level in the recording, against a full-scale tone.
    pub level_dbfs: f64,
    /// How far the carrier is above the centre. The `paper` receiver does not measure it.
    pub offset_hz: Option<f64>,
    /// Whether the spectrum was inverted.
    pub inverted: bool,
    /// The fragments or copies that were added up.
    pub fragments: u8,
}

impl Reception {
    /// How it came in.
    #[doc(hidden)]
    pub fn arrival(&self) -> Arrival {
        let Self { time_s, level_dbfs, offset_hz, fragments, inverted, .. } = *self;
        Arrival { time_s, level_dbfs: Some(level_dbfs), offset_hz, fragments, inverted }
    }
}
