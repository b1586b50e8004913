//! What the receiver hears with no signal: noise, impulses, carriers and hum.

use crate::{
    Channel, Impulses, Interferer, gaussian,
    math::{amplitude_ratio, narrow, phasor, quick_phasor},
    random::{Random, Stream},
};
use num_complex::{Complex32, Complex64};
use std::f64::consts::FRAC_1_SQRT_2;

pub(crate) struct Disturbance {
    noise: Option<(f32, Random)>,
    bursts: Option<Bursts>,
    carriers: Vec<Carrier>,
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
            carriers: carriers(channel, sample_rate_hz, unit, seed),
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
        self.carriers.iter().for_each(|carrier| carrier.add(first, block));
    }
}

fn carriers(channel: &Channel, sample_rate_hz: f64, unit: f64, seed: u64) -> Vec<Carrier> {
    let mut random = Random::new(seed, Stream::Interferer);
    let carrier = |it: &Interferer| Carrier {
        initial: phasor(random.uniform()) * (unit * amplitude_ratio(it.level_db)),
        turns_per_sample: it.frequency_hz / sample_rate_hz,
        drift: it.drift_hz_per_s / (sample_rate_hz * sample_rate_hz),
    };
    let mut all: Vec<_> = channel.interferer.iter().chain(&channel.carriers).map(carrier).collect();
    let Some(hum) = channel.hum else { return all };
    let mut random = Random::new(seed, Stream::Hum);
    for harmonic in (1..=hum.harmonics).map(f64::from) {
        // A real tone on the diagonal is two lines, with half of its power in each.
        let size = Complex64::new(0.5, 0.5) * (unit * amplitude_ratio(hum.level_db) / harmonic);
        let turns = random.uniform();
        all.extend([1.0, -1.0].map(|side| Carrier {
            initial: size * phasor(side * turns),
            turns_per_sample: side * harmonic * hum.mains_hz / sample_rate_hz,
            drift: 0.0,
        }));
    }
    all
}

struct Carrier {
    initial: Complex64,
    turns_per_sample: f64,
    /// What that gains in a sample.
    drift: f64,
}

impl Carrier {
    fn add(&self, first: f64, block: &mut [Complex32]) {
        let mean_turns = self.turns_per_sample + self.drift * first / 2.0;
        let mut value = self.initial * phasor(mean_turns * first);
        let mut step = phasor(self.turns_per_sample + self.drift * (first + 0.5));
        let bend = phasor(self.drift);
        for sample in block {
            *sample += narrow(value);
            value *= step;
            step *= bend;
        }
    }
}

/// Impulses have one magnitude and a new phase in each sample. Those that overlap merge.
struct Bursts {
    amplitude: f32,
    mean_gap: f64,
    periodic: bool,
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
        let first_gap = if impulses.periodic { random.uniform() } else { random.exponential() };
        Self {
            amplitude: (noise_rms * amplitude_ratio(impulses.level_db)) as f32,
            mean_gap,
            periodic: impulses.periodic,
            length: ((impulses.duration_s * sample_rate_hz).round() as u64).max(1),
            next_start: mean_gap * first_gap,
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
                let gap = if self.periodic { 1.0 } else { self.random.exponential() };
                self.next_start += self.mean_gap * gap;
            }
            if self.remaining > 0 {
                self.remaining -= 1;
                *sample += quick_phasor(self.random.uniform() as f32) * self.amplitude;
            }
        }
    }
}
