//! I and Q to level and phase. From here on gain is a subtraction, and so is a rotation.

use crate::Sample;
use crate::meteor::parameters::polar_entry;
use std::sync::LazyLock;

static QUADRANT: LazyLock<[(u8, u8); 256]> =
    LazyLock::new(|| std::array::from_fn(|index| polar_entry(index as u8)));

/// A sample that is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Polar {
    /// Eighths of an octave above one least significant bit.
    pub level: u8,
    /// 32nds of a turn, rounded down.
    pub phase: u8,
}

/// Converts a sample; zero has neither level nor phase.
#[inline]
pub fn to_polar([i, q]: Sample) -> Option<Polar> {
    let (across, up) = (i.unsigned_abs(), q.unsigned_abs());
    let octave = (across | up).checked_ilog2()?;
    let nibble = |size: u16| (size << (15 - octave) >> 12) as u8;
    let (angle, above_octave) = QUADRANT[usize::from(nibble(across) << 4 | nibble(up))];
    let upper_half = if i < 0 { 15 - angle } else { angle };
    let phase = if q < 0 { 31 - upper_half } else { upper_half };
    Some(Polar { level: 8 * octave as u8 + above_octave, phase })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn stays_within_its_quantization_of_floating_point() {
        // Four bits leave each part within 0.5 of at least 8: 0.71 / 8 rad is 0.45 phase steps and
        // 1.03 level steps. Rounding to the output adds half a step to each.
        for radius in [40.0, 333.0, 5000.0, 32767.0f64] {
            for degrees in 0..360 {
                let (sine, cosine) = f64::from(degrees).to_radians().sin_cos();
                let sample = [(radius * cosine) as i16, (radius * sine) as i16];
                let [i, q] = sample.map(f64::from);
                let polar = to_polar(sample).unwrap();
                let turn = f64::from(polar.phase) + 0.5 - q.atan2(i) / TAU * 32.0;
                assert!(((turn + 16.0).rem_euclid(32.0) - 16.0).abs() <= 0.95, "{sample:?}");
                assert!(
                    (f64::from(polar.level) - 8.0 * i.hypot(q).log2()).abs() <= 1.53,
                    "{sample:?}"
                );
            }
        }
        assert_eq!(to_polar([0, 0]), None);
        assert_eq!(to_polar([i16::MIN, i16::MIN]).unwrap().level, 125);
    }
}
