//! What the receiver hears with no signal: noise, impulses and a carrier.

use crate::{
    Channel, Impulses, gaussian,
    math::{amplitude_ratio, narrow, phasor, quick_phasor},
    random::{Random, Stream},
};
use num_complex::{Complex32, Complex64};
use std::f64::consts::FRAC_1_SQRT_2;

pub(crate) struct Disturbance {
    noise: Option<(f32, Random)>,
    bursts: Option<Bursts>,
    carrier: Option<Carrier>,
}

impl Disturbance {
    /// `noise_rms` is the size of the noise, and `unit` that of a signal at 0 dB.
    pub(crate) fn new(
        channel: &Channel,
        sample_rate_hz: f64,
        noise_rms: f64,
        unit: f64,
        seed: u64,
    ) -> Self {
        let sigma = (noise_rms * FRAC_1_SQRT_2) as f32;
        Self {
            noise: channel.noise.then(|| (sigma, Random::new(seed, Stream::Noise))),
            bursts: channel.impulses.map(|it| Bursts::new(it, sample_rate_hz, noise_rms, seed)),
            carrier: channel.interferer.map(|it| Carrier {
                initial: phasor(Random::new(seed, Stream::Interferer).uniform())
                    * (unit * amplitude_ratio(it.level_db)),
                turns_per_sample: it.frequency_hz / sample_rate_hz,
            }),
        }
    }

    /// Overwrites `block`, which begins at sample number `first`.
    pub(crate) fn fill(&mut self, first: f64, block: &mut [Complex32]) {
        match &mut self.noise {
            Some((sigma, random)) => gaussian::fill(block, *sigma, random),
            None => block.fill(Complex32::ZERO),
        }
        if let Some(bursts) = &mut self.bursts {
            bursts.add(first, block);
        }
        if let Some(carrier) = &self.carrier {
            carrier.add(first, block);
        }
    }
}

struct Carrier {
    initial: Complex64,
    turns_per_sample: f64,
}

impl Carrier {
    fn add(&self, first: f64, block: &mut [Complex32]) {
        let mut value = self.initial * phasor(self.turns_per_sample * first);
        let step = phasor(self.turns_per_sample);
        for sample in block {
            *sample += narrow(value);
            value *= step;
        }
    }
}

/// Impulses have one magnitude and a new phase in each sample. Those that overlap merge.
struct Bursts {
    amplitude: f32,
    mean_gap: f64,
    length: u64,
    next_start: f64,
    remaining: u64,
    random: Random,
}

impl Bursts {
    fn new(impulses: Impulses, sample_rate_hz: f64, noise_rms: f64, seed: u64) -> Self {
        let mut random = Random::new(seed, Stream::Impulses);
        // A rate of -0.0 is within range, and must not put the next impulse in the endless past.
        let mean_gap = sample_rate_hz / impulses.rate_hz.abs();
        Self {
            amplitude: (noise_rms * amplitude_ratio(impulses.level_db)) as f32,
            mean_gap,
            length: ((impulses.duration_s * sample_rate_hz).round() as u64).max(1),
            next_start: mean_gap * random.exponential(),
            remaining: 0,
            random,
        }
    }

    fn add(&mut self, first: f64, block: &mut [Complex32]) {
        for (sample, count) in block.iter_mut().zip(1u32..) {
            while self.next_start < first + f64::from(count) {
                // One that began in skipped samples is left out.
                if self.next_start >= first {
                    self.remaining = self.length;
                }
                self.next_start += self.mean_gap * self.random.exponential();
            }
            if self.remaining > 0 {
                self.remaining -= 1;
                *sample += quick_phasor(self.random.uniform() as f32) * self.amplitude;
            }
        }
    }
}
