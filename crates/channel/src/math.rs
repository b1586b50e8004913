//! Functions that give the same bits on every machine, which those of `std` do not promise.

use num_complex::{Complex32, Complex64};
use std::f64::consts::{LN_10, TAU};

/// Decibels in one neper: what an amplitude loses in one time constant.
pub(crate) const DB_PER_NEPER: f64 = 20.0 / LN_10;

pub(crate) fn power_ratio(db: f64) -> f64 {
    libm::exp10(db / 10.0)
}

pub(crate) fn amplitude_ratio(db: f64) -> f64 {
    libm::exp10(db / 20.0)
}

/// The point `turns` of the way round the unit circle.
pub(crate) fn phasor(turns: f64) -> Complex64 {
    let (sin, cos) = libm::sincos(TAU * (turns - libm::floor(turns)));
    Complex64::new(cos, sin)
}

/// Adding this to a small `f32` leaves the nearest integer in the low bits. Unlike `round`, the
/// addition becomes a vector instruction on every processor.
pub(crate) const ROUNDER: f32 = 12_582_912.0;

/// [`phasor`] to within 1e-6 for a few turns, without branches.
#[inline]
pub(crate) fn quick_phasor(turns: f32) -> Complex32 {
    // Taylor series at half the angle, where they converge fast, and then a squaring.
    let half = std::f32::consts::PI * (turns - ((turns + ROUNDER) - ROUNDER));
    let square = half * half;
    let series = |divisors: [f32; 5]| {
        divisors.iter().fold(1.0, |sum, divisor| 1.0 - square * (1.0 / divisor) * sum)
    };
    let sin = half * series([110.0, 72.0, 42.0, 20.0, 6.0]);
    let cos = 1.0 - 0.5 * square * series([132.0, 90.0, 56.0, 30.0, 12.0]);
    Complex32::new(cos * cos - sin * sin, 2.0 * sin * cos)
}

#[inline]
pub(crate) fn narrow(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_phasor_is_within_a_millionth() {
        for step in -40_000..40_000 {
            let turns = step as f32 / 10_000.0;
            let error = (quick_phasor(turns) - narrow(phasor(turns.into()))).norm();
            assert!(error < 1e-6, "{error} at {turns}");
        }
    }
}
