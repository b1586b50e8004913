//! The echoes that a path holds at each moment, and their gains.

use crate::{
    Gains, Path, Shape, Trail,
    math::{DB_PER_NEPER, amplitude_ratio, phasor},
    random::{Random, Stream},
};
use num_complex::Complex64;
use std::{f64::consts::E, iter::Peekable};

/// An under-dense trail is dropped at this level, where its power is a thousandth of the noise
/// in a bit.
const NEGLIGIBLE_DB: f64 = -30.0;
const GLINTS: usize = 4;

type Trails = Box<dyn Iterator<Item = Trail> + Send + Sync>;

/// The trails of `path` in the order in which they appear.
pub(crate) fn trails(path: &Path, seed: u64) -> Trails {
    match path {
        Path::Sky(sky) => Box::new(sky.trails(seed)),
        Path::Trails(trails) => {
            let mut trails = trails.clone();
            trails.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
            Box::new(trails.into_iter())
        }
        Path::Steady { .. } | Path::NoSignal => Box::new(std::iter::empty()),
    }
}

enum Envelope {
    /// Falls by this many nepers a second.
    Exponential(f64),
    Overdense {
        duration_s: f64,
        glints_hz: [f64; GLINTS],
    },
    Measured(Gains),
}

/// One copy of the signal. The square of its gain is its level.
pub(crate) struct Echo {
    pub(crate) start_s: f64,
    pub(crate) end_s: f64,
    pub(crate) delay_s: f64,
    peak: Complex64,
    frequency_hz: f64,
    envelope: Envelope,
}

impl Echo {
    fn new(trail: Trail, carrier_offset_hz: f64, random: &mut Random) -> Self {
        let (envelope, life_s) = match trail.shape {
            Shape::Underdense { tau_s } => (
                Envelope::Exponential(1.0 / tau_s),
                tau_s * (trail.peak_db - NEGLIGIBLE_DB) / DB_PER_NEPER,
            ),
            Shape::Overdense { duration_s, fading_hz } => {
                let glints_hz = std::array::from_fn(|_| random.within(fading_hz));
                (Envelope::Overdense { duration_s, glints_hz }, duration_s)
            }
            Shape::Measured(gains) => (Envelope::Measured(gains.clone()), gains.duration_s()),
        };
        let turns = trail.phase_deg / 360.0 + carrier_offset_hz * trail.start_s;
        Self {
            start_s: trail.start_s,
            end_s: trail.start_s + life_s,
            delay_s: trail.delay_s,
            peak: phasor(turns) * amplitude_ratio(trail.peak_db),
            frequency_hz: carrier_offset_hz + trail.doppler_hz,
            envelope,
        }
    }

    /// The gain at a time within the echo's life.
    pub(crate) fn gain(&self, time_s: f64) -> Complex64 {
        let age_s = time_s - self.start_s;
        let carrier = self.peak * phasor(self.frequency_hz * age_s);
        match &self.envelope {
            Envelope::Exponential(decay) => carrier * libm::exp(-decay * age_s),
            Envelope::Overdense { duration_s, glints_hz } => {
                let gone = (age_s / duration_s).clamp(f64::MIN_POSITIVE, 1.0);
                let amplitude = (-E * gone * libm::log(gone)).sqrt().sqrt();
                let from_peak_s = age_s - duration_s / E;
                let glints: Complex64 = glints_hz.iter().map(|hz| phasor(hz * from_peak_s)).sum();
                carrier * glints * (amplitude / GLINTS as f64)
            }
            Envelope::Measured(gains) => carrier * gains.at(age_s),
        }
    }

    /// The factor by which the gain changes in `step_s`, if that is the same at all times.
    pub(crate) fn gain_step(&self, step_s: f64) -> Option<Complex64> {
        match self.envelope {
            Envelope::Exponential(decay) => {
                Some(phasor(self.frequency_hz * step_s) * libm::exp(-decay * step_s))
            }
            Envelope::Overdense { .. } | Envelope::Measured(_) => None,
        }
    }
}

/// Keeps only the echoes that are alive.
pub(crate) struct Propagation {
    coming: Peekable<Trails>,
    alive: Vec<Echo>,
    carrier_offset_hz: f64,
    random: Random,
}

impl Propagation {
    pub(crate) fn new(path: &Path, carrier_offset_hz: f64, seed: u64) -> Self {
        let mut random = Random::new(seed, Stream::Fading);
        let mut alive = Vec::new();
        if let Path::Steady { eb_n0_db } = *path {
            alive.push(Echo {
                start_s: 0.0,
                end_s: f64::INFINITY,
                delay_s: 0.0,
                peak: phasor(random.uniform()) * amplitude_ratio(eb_n0_db),
                frequency_hz: carrier_offset_hz,
                envelope: Envelope::Exponential(0.0),
            });
        }
        Self { coming: trails(path, seed).peekable(), alive, carrier_offset_hz, random }
    }

    /// The echoes alive at some time in the span. Spans must not go back in time.
    pub(crate) fn during(&mut self, from_s: f64, to_s: f64) -> &[Echo] {
        while let Some(trail) = self.coming.next_if(|trail| trail.start_s < to_s) {
            let echo = Echo::new(trail, self.carrier_offset_hz, &mut self.random);
            self.alive.extend((echo.end_s > from_s).then_some(echo));
        }
        self.alive.retain(|echo| echo.end_s > from_s);
        &self.alive
    }
}
