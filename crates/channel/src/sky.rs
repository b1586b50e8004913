//! The reference sky: under-dense trails at random.

use crate::{
    ChannelError, Trail,
    error::check,
    math::power_ratio,
    random::{Random, Stream},
    trail::USUAL_TAU_S,
};
use meteorgram_protocol::BitRate;
use serde::{Deserialize, Serialize};
use std::f64::consts::LN_10;

/// Trail levels are Eb/N0 at this rate.
pub(crate) const REFERENCE_BIT_RATE: BitRate = BitRate::R2400;
/// The number of trails above a power goes as that power to minus this.
pub(crate) const RATE_EXPONENT: f64 = 0.535;
const TRAILS_PER_S_ABOVE_10_DB: f64 = 0.053;
const WEAKEST_DB: f64 = -6.0;
const STRONGEST_DB: f64 = 50.0;
const TAU_SIGMA: f64 = 0.6;
const MAX_DOPPLER_HZ: f64 = 10.0;
const MAX_DELAY_S: f64 = 1e-3;

/// Random under-dense trails. The default is the reference sky.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Sky {
    /// How many times more often trails come: 0 to 1000.
    pub rate_factor: f64,
    /// What is added to the peak of every trail: -60 to 60.
    pub level_offset_db: f64,
    /// The mean time constant of the amplitude: 0.001 to 30.
    pub mean_tau_s: f64,
}

impl Default for Sky {
    fn default() -> Self {
        Self { rate_factor: 1.0, level_offset_db: 0.0, mean_tau_s: USUAL_TAU_S }
    }
}

impl Sky {
    /// The trails that `seed` gives, in order from time 0: without end, unless the rate is zero.
    pub fn trails(&self, seed: u64) -> impl Iterator<Item = Trail> + Send + Sync + use<> {
        let (sky, mut random, mut start_s) = (*self, Random::new(seed, Stream::Trails), 0.0);
        let per_s = sky.rate_factor
            * TRAILS_PER_S_ABOVE_10_DB
            * power_ratio(RATE_EXPONENT * (10.0 - WEAKEST_DB));
        std::iter::from_fn(move || {
            start_s += random.exponential() / per_s;
            // A power law in power is an exponential law in decibels.
            let excess_db = random.exponential() * 10.0 / (RATE_EXPONENT * LN_10);
            let peak_db = (WEAKEST_DB + excess_db).min(STRONGEST_DB) + sky.level_offset_db;
            let spread = libm::exp(TAU_SIGMA * (random.normal() - TAU_SIGMA / 2.0));
            (per_s > 0.0).then(|| Trail {
                phase_deg: random.within(180.0),
                doppler_hz: random.within(MAX_DOPPLER_HZ),
                delay_s: random.uniform() * MAX_DELAY_S,
                ..Trail::underdense(start_s, peak_db, sky.mean_tau_s * spread)
            })
        })
    }

    /// How many trails a second peak above `level_db`, between the weakest peak and the cap.
    pub fn trails_per_s_above(&self, level_db: f64) -> f64 {
        let level_db = (level_db - self.level_offset_db).max(WEAKEST_DB);
        self.rate_factor * TRAILS_PER_S_ABOVE_10_DB * power_ratio(RATE_EXPONENT * (10.0 - level_db))
    }

    /// The time constant that half of the trails exceed.
    pub fn median_tau_s(&self) -> f64 {
        self.mean_tau_s * libm::exp(-TAU_SIGMA * TAU_SIGMA / 2.0)
    }

    pub(crate) fn validate(&self) -> Result<(), ChannelError> {
        check("rate_factor", self.rate_factor, 0.0..=1000.0)?;
        check("level_offset_db", self.level_offset_db, -60.0..=60.0)?;
        check("mean_tau_s", self.mean_tau_s, 0.001..=30.0)
    }
}
