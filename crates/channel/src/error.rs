//! What this crate refuses, and why.

use meteorgram_protocol::{BitRate, BodyError, FrameError};
use std::{ops::RangeInclusive, path::PathBuf};

/// Why a channel, a survey or a link cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ChannelError {
    /// A number outside its range, or not a number.
    #[error("{name} is {value:?}: it must be from {least} to {most}")]
    OutOfRange {
        /// The setting, as a file spells it.
        name: &'static str,
        /// What was given.
        value: f64,
        /// The least that is allowed.
        least: f64,
        /// The most that is allowed.
        most: f64,
    },
    /// A fault in one trail of a list.
    #[error("trail {number}: {cause}")]
    Trail {
        /// Its place in the list, from 1.
        number: usize,
        /// The fault.
        cause: Box<ChannelError>,
    },
    /// A file of measured gains that cannot be used.
    #[error("gains file {file:?}: {cause}")]
    Gains {
        /// The file.
        file: PathBuf,
        /// The fault.
        cause: String,
    },
    /// Text that is no [`PerLink`](crate::PerLink).
    #[error("{0:?} is not a number, \"drawn\" or \"auto\"")]
    PerLink(String),
    /// Frames of two rates in one transmission.
    #[error("a transmission keeps one bit rate, but this one has frames at {0} and {1} bit/s")]
    MixedRates(BitRate, BitRate),
    /// A message that would never be sent.
    #[error("a message follows one that repeats without end; give that one a number of copies")]
    AfterEndless,
    /// A survey's veto let nothing through.
    #[error("all of {0} random payloads were vetoed")]
    Vetoed(usize),
    /// A survey's payload is empty.
    #[error(transparent)]
    Body(#[from] BodyError),
    /// A survey's payload is too long.
    #[error(transparent)]
    Frame(#[from] FrameError),
}

/// Refuses a value outside `range`, which NaN always is.
pub(crate) fn check(
    name: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<(), ChannelError> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(ChannelError::OutOfRange { name, value, least: *range.start(), most: *range.end() })
}
