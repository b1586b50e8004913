//! A whole recording as a receiver takes it.

use crate::Error;
use crate::mode::Mode;
use meteorgram_model::{Config, Sample};
use meteorgram_recording::Recording;

/// The mode's receiver, and its samples. `None` if the recording is longer than `most_s` seconds.
pub fn baseband(
    recording: &mut Recording,
    mode: Mode,
    most_s: f64,
) -> Result<Option<(Config, Vec<Sample>)>, Error> {
    let (config, mut samples) = (mode.config(), Vec::new());
    let mut tuner = mode.tuner(recording.signal())?;
    while let Some(block) = recording.read()? {
        tuner.push(block, &mut samples);
        if samples.len() as f64 > most_s * f64::from(config.sample_rate_hz()) {
            return Ok(None);
        }
    }
    tuner.flush(&mut samples);
    Ok(Some((config, samples)))
}
