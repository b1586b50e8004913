//! Chooses the band that the tuner keeps.

use super::resampler::Edges;
use crate::limits::{MIN_AUDIO_RATE_HZ, MIN_IQ_RATE_HZ};
use crate::text::hertz;
use crate::{Error, Kind, Result, Signal};

/// Audio this close to 0 Hz or to half the rate cannot be parted from its mirror image.
const AUDIO_GUARD_HZ: f64 = 200.0;
const OUTPUT_RATES: std::ops::RangeInclusive<u32> = 2400..=96_000;

/// A pass band, as a low-pass filter about its own middle.
pub(super) struct Band {
    pub middle_hz: f64,
    pub edges: Edges,
}

pub(super) fn band(signal: Signal, center_hz: f64, output_rate: u32) -> Result<Band> {
    check(signal, center_hz, output_rate)?;
    let rate = signal.sample_rate();
    let bit_rate = f64::from(output_rate) / 4.0;
    let pass_hz = 0.75 * bit_rate + 250.0;
    // Soon enough to stop the next channel, and gently enough to leave an impulse short.
    let stop_hz = 2.4 * bit_rate;
    if signal.kind() == Kind::Iq {
        let pass_hz = pass_hz.min(0.45 * rate);
        let edges = Edges { pass_hz, stop_hz: stop_hz.min(rate - pass_hz) };
        return Ok(Band { middle_hz: center_hz, edges });
    }
    let low = (center_hz.abs() - pass_hz).max(AUDIO_GUARD_HZ);
    let high = (center_hz.abs() + pass_hz).min(rate / 2.0 - AUDIO_GUARD_HZ);
    // The mirror image begins as far beyond each edge of the audio band as the signal ends within it.
    let transition = (stop_hz - pass_hz).min(2.0 * low).min(rate - 2.0 * high);
    let half = (high - low) / 2.0;
    Ok(Band {
        middle_hz: (low + half).copysign(center_hz),
        edges: Edges { pass_hz: half, stop_hz: half + transition },
    })
}

fn check(signal: Signal, center_hz: f64, output_rate: u32) -> Result<()> {
    let rate = signal.sample_rate();
    if !OUTPUT_RATES.contains(&output_rate) {
        return Err(Error::BadOption(format!(
            "an output rate of {output_rate} Hz is outside {} to {} Hz",
            OUTPUT_RATES.start(),
            OUTPUT_RATES.end()
        )));
    }
    let (name, lowest_rate, centers) = match signal.kind() {
        Kind::Audio => ("audio", MIN_AUDIO_RATE_HZ, AUDIO_GUARD_HZ..=rate / 2.0 - AUDIO_GUARD_HZ),
        Kind::Iq => ("I/Q", MIN_IQ_RATE_HZ, -rate / 2.0..=rate / 2.0),
    };
    if rate < lowest_rate {
        return Err(Error::PastLimit(format!(
            "a sample rate of {} is too low; {name} needs {} or more",
            hertz(rate),
            hertz(lowest_rate)
        )));
    }
    if !centers.contains(&center_hz.abs()) {
        return Err(Error::BadOption(format!(
            "a centre of {} is outside the recording's band, {} to {}",
            hertz(center_hz),
            hertz(*centers.start()),
            hertz(*centers.end())
        )));
    }
    Ok(())
}
