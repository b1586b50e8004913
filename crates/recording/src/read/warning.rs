//! Damage that was read past.

use std::fmt;
use std::mem::{Discriminant, discriminant};

/// Something wrong with a recording that did not stop the reading.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// The samples go on past the size that the header states.
    SizeTooSmall {
        /// The header's size, in bytes.
        stated: u64,
    },
    /// The file ends before its header says that it does.
    Truncated,
    /// The last sample is incomplete.
    PartialSample {
        /// The bytes that were left out.
        bytes: usize,
    },
    /// A FLAC frame could not be decoded.
    DamagedFrame {
        /// The first sample that was lost.
        sample: u64,
    },
    /// A stereo stream that began like I/Q has since shown itself to be audio.
    LooksLikeAudio,
    /// A SigMF capture states another frequency than the first. Only the first such capture is reported.
    Retuned {
        /// Where it begins.
        sample: u64,
        /// How far above the first it is tuned.
        by_hz: i64,
        /// Whether its samples are shifted back, so that a signal stays in its place.
        followed: bool,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::SizeTooSmall { stated } => write!(
                f,
                "the header states {stated} bytes of samples, but more follow; reading them all"
            ),
            Self::Truncated => {
                write!(f, "the recording is cut short: it ends before its header says that it does")
            }
            Self::PartialSample { bytes } => {
                write!(f, "the recording ends {bytes} byte(s) into a sample, which is left out")
            }
            Self::DamagedFrame { sample } => write!(
                f,
                "the FLAC data is damaged at sample {sample}; damaged frames are read as silence"
            ),
            Self::Retuned { sample, by_hz, followed } => {
                write!(f, "the radio's frequency changes by {by_hz:+} Hz at sample {sample}; ")?;
                f.write_str(if *followed {
                    "the centre follows, and counts from the first frequency throughout"
                } else {
                    "the centre cannot follow, and counts from each new frequency"
                })
            }
            Self::LooksLikeAudio => write!(
                f,
                "the two channels were taken for I/Q but now look like audio; say that it is audio, or pick a channel"
            ),
        }
    }
}

/// Keeps the first warning of each sort, so that endless damage takes no memory.
#[derive(Default)]
pub(super) struct Warnings {
    seen: Vec<Discriminant<Warning>>,
    pub fresh: Vec<Warning>,
}

impl Warnings {
    pub fn add(&mut self, warning: Warning) {
        if !self.seen.contains(&discriminant(&warning)) {
            self.seen.push(discriminant(&warning));
            self.fresh.push(warning);
        }
    }
}
