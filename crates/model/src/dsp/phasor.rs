//! The unit circle as a table, for oscillators and transforms.

use std::f64::consts::TAU;
use std::sync::LazyLock;

/// The table has two to this power entries for a turn, so its error is 55 dB down.
pub const PHASOR_BITS: usize = 10;
/// Entries have this many fraction bits.
pub const PHASOR_SHIFT: usize = 15;

/// The cosine and the sine at each step of a turn.
pub static PHASORS: LazyLock<[[i16; 2]; 1 << PHASOR_BITS]> = LazyLock::new(|| {
    std::array::from_fn(|step| {
        let (sine, cosine) = (TAU * step as f64 / f64::from(1 << PHASOR_BITS)).sin_cos();
        [cosine, sine].map(|part| (f64::from(i16::MAX) * part).round() as i16)
    })
});
