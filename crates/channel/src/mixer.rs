//! Adds up what the receiver hears, a block at a time.

use crate::{
    Channel, ChannelError, Offsets,
    disturbance::Disturbance,
    math::{amplitude_ratio, narrow},
    propagation::Propagation,
};
use meteorgram_protocol::BitRate;
use num_complex::Complex32;

/// Blocks always begin at multiples of this, so no sample depends on how callers cut the stream.
pub(crate) const BLOCK: usize = 256;

/// What the sender sends, at a mean power of 1.
pub(crate) trait Source {
    /// Writes up to a block of the signal from `from_s` of the sender's time, `step_s` apart.
    fn render(&self, from_s: f64, step_s: f64, samples: &mut [Complex32]);
}

pub(crate) struct Mixer {
    pub(crate) offsets: Offsets,
    sample_rate_hz: f64,
    /// The amplitude of a signal at 0 dB.
    unit: f64,
    inverted: bool,
    propagation: Propagation,
    disturbance: Disturbance,
    /// The number of the next sample; an `f64` counts exactly for longer than any run.
    next: f64,
    sent: [Complex32; BLOCK],
    heard: [Complex32; BLOCK],
}

impl Mixer {
    pub(crate) fn new(
        channel: &Channel,
        bit_rate: BitRate,
        sample_rate_hz: f64,
        full_scale: f64,
        seed: u64,
    ) -> Result<Self, ChannelError> {
        channel.validate_at(sample_rate_hz, bit_rate)?;
        let offsets = Offsets::draw(channel, seed);
        let noise_rms = full_scale * amplitude_ratio(channel.noise_dbfs);
        let unit = noise_rms * (channel.path.level_bit_rate(bit_rate) / sample_rate_hz).sqrt();
        Ok(Self {
            offsets,
            sample_rate_hz,
            unit,
            inverted: channel.inverted,
            propagation: Propagation::new(&channel.path, offsets.carrier_offset_hz, seed),
            disturbance: Disturbance::new(channel, sample_rate_hz, noise_rms, unit, seed),
            next: 0.0,
            sent: [Complex32::ZERO; BLOCK],
            heard: [Complex32::ZERO; BLOCK],
        })
    }

    /// How many samples have been made.
    pub(crate) fn position(&self) -> f64 {
        self.next
    }

    /// Moves on to the block that holds `time_s`, and says whether that left any out.
    pub(crate) fn skip_to(&mut self, time_s: f64) -> bool {
        let first = (time_s * self.sample_rate_hz / BLOCK as f64).floor() * BLOCK as f64;
        let skips = first > self.next;
        self.next = self.next.max(first);
        skips
    }

    pub(crate) fn next_block(&mut self, source: &impl Source) -> &[Complex32; BLOCK] {
        let (first, rate_hz, clock) = (self.next, self.sample_rate_hz, self.offsets.clock_ratio());
        self.next += BLOCK as f64;
        self.disturbance.fill(first, &mut self.heard);

        let time_s = |index: usize| (first + index as f64) / rate_hz;
        // The cast takes an earlier time to zero.
        let index = |time_s: f64| (((time_s * rate_hz).ceil() - first) as usize).min(BLOCK);
        for echo in self.propagation.during(time_s(0), time_s(BLOCK)) {
            let start = index(echo.start_s);
            let heard = &mut self.heard[start..index(echo.end_s).max(start)];
            let sent = &mut self.sent[..heard.len()];
            source.render((time_s(start) - echo.delay_s) * clock, clock / rate_hz, sent);
            if let Some(step) = echo.gain_step(1.0 / rate_hz) {
                let mut gain = echo.gain(time_s(start)) * self.unit;
                for (heard, sent) in heard.iter_mut().zip(sent) {
                    *heard += *sent * narrow(gain);
                    gain *= step;
                }
            } else {
                for ((heard, sent), at) in heard.iter_mut().zip(sent).zip(start..) {
                    *heard += *sent * narrow(echo.gain(time_s(at)) * self.unit);
                }
            }
        }
        if self.inverted {
            self.heard.iter_mut().for_each(|sample| *sample = sample.conj());
        }
        &self.heard
    }
}
