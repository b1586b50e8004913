//! What the user says about a recording.

use crate::{Kind, SampleFormat};

/// What the user knows about a recording. Each field overrides the file, its name and any guess.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The layout of the samples.
    pub format: Option<SampleFormat>,
    /// Samples a second.
    pub sample_rate: Option<f64>,
    /// The channel to read, counted from 1. With `kind` set to I/Q, a real channel is I and the next is Q.
    pub channel: Option<usize>,
    /// Audio or I/Q.
    pub kind: Option<Kind>,
}
