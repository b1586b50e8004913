//! What a container says about its samples.

use std::path::PathBuf;

use crate::SampleFormat;

/// What a container says about its samples.
#[derive(Clone, Debug)]
pub(super) struct Header {
    pub container: &'static str,
    pub format: SampleFormat,
    pub channels: usize,
    pub sample_rate: Option<f64>,
    pub frequency_hz: Option<f64>,
    pub comment: Option<String>,
    /// The regular file that holds the samples.
    pub file: Option<PathBuf>,
}

impl Header {
    pub fn frame_bytes(&self) -> usize {
        self.format.sample_bytes() * self.channels
    }
}
