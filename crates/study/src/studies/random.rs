//! Seeded random bits.

use rand_xoshiro::rand_core::{RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

pub(super) struct Random(Xoshiro256PlusPlus);

impl Random {
    /// Stream number `stream` under `seed`.
    pub fn new(seed: u64, stream: usize) -> Self {
        let seed = SplitMix64::seed_from_u64(seed).next_u64() ^ stream as u64;
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// From 0 up to 1.
    pub fn uniform(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }
}
