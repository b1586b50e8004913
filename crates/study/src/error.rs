//! What plans, trials and studies refuse, and why.

use meteorgram_channel::ChannelError;
use meteorgram_files::FileError;
use meteorgram_model::ConfigError;
use meteorgram_protocol::{BodyError, FrameError, Hazard, MessageError};
use std::ops::RangeInclusive;

/// Why a plan, a trial or a study cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// A setting is out of range.
    #[error(transparent)]
    Setting(#[from] ChannelError),
    /// The receiver cannot be built.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The message does not fit its format.
    #[error(transparent)]
    Message(#[from] MessageError),
    /// A link file or a log cannot be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// The `paper` receiver would misread every frame of a trial.
    #[error("{0}; use another flag or payload length, or the standard profile")]
    Hazard(Hazard),
    /// Text that is no date and time.
    #[error("{0:?} is no time from 1970 to 2105 with its zone, such as 2027-03-01T06:00:00Z")]
    Time(String),
    /// A log that cannot stand for a sky.
    #[error("the trial has {found} measured trails above 10 dB, and a plan needs {needed}")]
    TooFewTrails {
        /// How many it has.
        found: usize,
        /// How many it must have.
        needed: usize,
    },
    /// The plotting library failed.
    #[error("cannot draw a plot: {0}")]
    Plot(String),
}

impl From<FrameError> for StudyError {
    fn from(error: FrameError) -> Self {
        Self::Setting(error.into())
    }
}

impl From<BodyError> for StudyError {
    fn from(error: BodyError) -> Self {
        Self::Setting(error.into())
    }
}

/// Refuses a value outside `range`, which NaN always is.
pub(crate) fn check(
    name: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<(), ChannelError> {
    let (least, most) = (*range.start(), *range.end());
    range.contains(&value).then_some(()).ok_or(ChannelError::OutOfRange {
        name,
        value,
        least,
        most,
    })
}
