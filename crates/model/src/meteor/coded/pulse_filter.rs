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
    /// How far the median level is above that of white noise.
    excess: i32,
    /// The samples since reset, until it has settled.
    age: usize,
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
        let level = (i32::from(level) - (self.excess >> EXCESS_FRACTION_BITS)).max(0);
        let is_settling = self.age < SETTLING_SAMPLES;
        self.age += usize::from(is_settling);
        let step = if is_settling { SETTLING_STEP } else { 1 };
        let changed = self.excess + if level >= NOISE_LEVEL { step } else { -step };
        if (0..=MAX_EXCESS).contains(&(changed >> EXCESS_FRACTION_BITS)) {
            self.excess = changed;
        }
        ((level >> 2) as u8) << 5 | phase
    }
}
