//! Seeded random numbers. The distributions are written out so that a seed keeps its meaning
//! across machines and library versions.

use rand_xoshiro::{
    SplitMix64, Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};

/// Each use has its own stream, so that switching one effect on leaves the others as they were.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Offsets,
    Trails,
    Noise,
    Impulses,
    Interferer,
    Fading,
    Payload,
    BitErrors,
    Hum,
}

/// The `index`th seed under `seed`. Neighbouring seeds share none.
pub(crate) fn derive_seed(seed: u64, index: u64) -> u64 {
    let mix = |word| SplitMix64::seed_from_u64(word).next_u64();
    mix(mix(seed) ^ index)
}

#[derive(Clone, Debug)]
pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64, stream: Stream) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(derive_seed(seed, stream as u64)))
    }

    #[inline]
    pub(crate) fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform between 0 and 1, and never either.
    #[inline]
    pub(crate) fn uniform(&mut self) -> f64 {
        ((self.word() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// Uniform between `-limit` and `limit`.
    pub(crate) fn within(&mut self, limit: f64) -> f64 {
        limit * (2.0 * self.uniform() - 1.0)
    }

    /// Exponential with mean 1.
    pub(crate) fn exponential(&mut self) -> f64 {
        -libm::log(self.uniform())
    }

    /// Normal with variance 1. For noise in bulk there is a faster generator.
    pub(crate) fn normal(&mut self) -> f64 {
        (2.0 * self.exponential()).sqrt() * crate::math::phasor(self.uniform()).re
    }
}
