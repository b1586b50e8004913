//! The MSK demodulator: gain control, channel filter and differential product.

pub mod correlator;
pub mod gain_control;
pub mod sum;
#[cfg(target_arch = "x86_64")]
mod wide_sum;

use crate::Sample;
use crate::dsp::polar::to_polar;
use crate::meteor::parameters::PRODUCT_SHIFT;
use correlator::{ChannelFilter, Correlator};
use gain_control::GainControl;
use sum::Sum;

/// A filtered sample times the conjugate of an earlier one. Its angle is the phase gained between.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Product {
    pub re: i8,
    /// Positive for the higher tone.
    pub im: i8,
}

/// Gives a product every `STRIDE` samples, against the filtered sample `STRIDE` products back.
///
/// With 1 that is a frequency discriminator; with 2 it is the phase gained over one bit.
#[derive(Clone, Debug)]
pub struct Demodulator<const STRIDE: usize> {
    gain: GainControl,
    history: Correlator,
    filter: ChannelFilter,
    earlier: [Sum; STRIDE],
}

impl<const STRIDE: usize> Default for Demodulator<STRIDE> {
    fn default() -> Self {
        Self {
            gain: GainControl::default(),
            history: Correlator::default(),
            filter: ChannelFilter::default(),
            earlier: [Sum::default(); STRIDE],
        }
    }
}

impl<const STRIDE: usize> Demodulator<STRIDE> {
    /// Takes one sample.
    #[inline]
    pub fn push(&mut self, sample: Sample) -> Option<Product> {
        let stored = self.gain.push(to_polar(sample));
        self.history.push(stored, self.gain.level());
        self.filter.push(stored);
        let cursor = self.history.cursor();
        if !cursor.is_multiple_of(STRIDE) {
            return None;
        }
        let now = self.filter.sum();
        let then = std::mem::replace(&mut self.earlier[cursor / STRIDE % STRIDE], now);
        let scale = |part: i32| (part >> PRODUCT_SHIFT).clamp(-127, 127) as i8;
        Some(Product { re: scale(now.dot(then)), im: scale(now.y * then.x - now.x * then.y) })
    }

    pub(crate) fn history(&self) -> &Correlator {
        &self.history
    }
}
