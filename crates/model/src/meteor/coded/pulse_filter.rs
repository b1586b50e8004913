//! The filter matched to MSK's pulse, which also scales its output to the noise.

use super::parameters::*;
use crate::meteor::demodulator::correlator::{CARTESIAN, unpack};
use std::sync::LazyLock;

static POLAR: LazyLock<[(u8, u8); 1024]> = LazyLock::new(|| std::array::from_fn(filtered_entry));

#[derive(Clone, Debug, Default)]
pub struct PulseFilter {
    /// The sums of the last one, two and more terms, with I and Q packed.
    short: [i32; FILTER_SUMS[0]],
    long: [i32; FILTER_SUMS[1]],
    excess: Excess<EXCESS_FRACTION_BITS>,
    fast: Excess<FAST_FRACTION_BITS>,
    /// The samples since reset, until it has settled.
    age: usize,
}

/// How far the median level is above that of white noise, over `FRACTION` bits.
#[derive(Clone, Copy, Debug, Default)]
struct Excess<const FRACTION: usize>(i32);

impl<const FRACTION: usize> Excess<FRACTION> {
    fn levels(self) -> i32 {
        self.0 >> FRACTION
    }

    /// Moves one step towards `level`.
    #[inline(always)]
    fn follow(&mut self, level: i32) {
        let moved = Self(self.0 + if level - self.levels() >= NOISE_LEVEL { 1 } else { -1 });
        if (0..=MAX_EXCESS).contains(&moved.levels()) {
            *self = moved;
        }
    }
}

/// Adds `term` to a row of running sums, and gives the longest.
#[inline(always)]
fn slide<const N: usize>(sums: &mut [i32; N], term: i32) -> i32 {
    *sums = std::array::from_fn(|length| term + if length == 0 { 0 } else { sums[length - 1] });
    sums[N - 1]
}

impl PulseFilter {
    /// A stored sample in and one out: three bits of magnitude over five of phase.
    #[inline]
    pub fn push(&mut self, stored: u8) -> u8 {
        let short = slide(&mut self.short, CARTESIAN[usize::from(stored)]);
        let sum = unpack(slide(&mut self.long, short));
        let top = |part: i32| (part >> FILTER_SHIFT) as usize & 31;
        let (level, phase) = POLAR[top(sum.y) << 5 | top(sum.x)];
        let scaled = (i32::from(level) - self.excess.levels()).max(0);
        let is_settling = self.age < SETTLING_SAMPLES;
        self.age += usize::from(is_settling);
        if is_settling || self.excess.levels() >= self.fast.levels() + STALE_SURPLUS {
            self.excess = Excess(self.fast.0 << (EXCESS_FRACTION_BITS - FAST_FRACTION_BITS));
        } else {
            self.excess.follow(level.into());
        }
        self.fast.follow(level.into());
        ((scaled >> 2) as u8) << 5 | phase
    }
}
