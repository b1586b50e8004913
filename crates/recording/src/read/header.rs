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
    /// What brings the stored values to full scale.
    pub gain: f32,
    /// In order of time.
    pub retunes: Vec<Retune>,
}

/// From `sample` on, the radio is tuned this far above its first frequency.
#[derive(Clone, Copy, Debug)]
pub(super) struct Retune {
    pub sample: u64,
    pub by_hz: f64,
}

impl Header {
    /// One that says no more.
    pub fn new(container: &'static str, format: SampleFormat, channels: usize) -> Self {
        Self {
            container,
            format,
            channels,
            sample_rate: None,
            frequency_hz: None,
            comment: None,
            file: None,
            gain: 1.0,
            retunes: Vec::new(),
        }
    }

    pub fn frame_bytes(&self) -> usize {
        self.format.sample_bytes() * self.channels
    }
}
