//! Scales samples to the noise floor, limits them and blanks impulses.
//!
//! The gain follows the noise and not the signal, so a strong trail counts for more than a weak one.
//! Whatever the gain, the phase survives: a wrong gain only makes this a hard limiter.

use crate::dsp::polar::Polar;
use crate::meteor::parameters::*;

/// Two running medians of the level: a fast one, and the slow noise floor.
#[derive(Clone, Debug)]
pub struct GainControl {
    level: i32,
    floor: i32,
    warmed: u32,
}

impl Default for GainControl {
    /// Starts high, so that the first samples are not taken for impulses.
    fn default() -> Self {
        Self { level: MAX_LEVEL, floor: MAX_LEVEL << FLOOR_FRACTION_BITS, warmed: 0 }
    }
}

impl GainControl {
    /// The sample as stored: three bits of magnitude over five of phase.
    #[inline]
    pub fn push(&mut self, sample: Option<Polar>) -> u8 {
        // A squelch writes zeros, which say nothing about the noise.
        let Some(Polar { level, phase }) = sample else { return 0 };
        let (level, floor) = (i32::from(level), self.floor >> FLOOR_FRACTION_BITS);
        let magnitude = if level > self.level + IMPULSE_MARGIN {
            0
        } else {
            ((level - floor + MAGNITUDE_OFFSET) >> 2).clamp(1, 7) as u8
        };

        if self.warmed < WARM_UP_SAMPLES {
            self.warmed += 1;
            self.floor = self.level << FLOOR_FRACTION_BITS;
        } else if floor > self.level + FLOOR_HEADROOM {
            self.floor -= 1 << FLOOR_FRACTION_BITS;
        } else {
            self.floor += if level >= floor { 1 } else { -1 };
        }
        self.level += if level >= self.level { 1 } else { -1 };
        magnitude << 5 | phase
    }

    /// The fast median, or zero until it has come down from where it starts.
    pub fn warm_level(&self) -> u8 {
        if self.warmed == WARM_UP_SAMPLES { self.level() } else { 0 }
    }

    /// The fast median.
    pub fn level(&self) -> u8 {
        self.level as u8
    }
}
