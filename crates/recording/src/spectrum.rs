//! Power spectra, for the survey and the picture.

use std::f32::consts::PI;
use std::sync::Arc;

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::simd::vectorized;
use crate::{Block, Kind, Signal};

/// A Hann-windowed transform whose bins run from the lowest frequency to the highest.
pub(crate) struct Spectrum {
    signal: Signal,
    fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    values: Vec<Complex32>,
    scratch: Vec<Complex32>,
    powers: Vec<f32>,
}

impl Spectrum {
    /// `len` is a power of two.
    pub fn new(signal: Signal, len: usize) -> Self {
        let fft = FftPlanner::new().plan_fft_forward(len);
        // Alternating signs move 0 Hz to the middle.
        let sign = |n: usize| if signal.kind() == Kind::Iq && n % 2 == 1 { -1.0 } else { 1.0 };
        let window = (0..len)
            .map(|n| {
                sign(n) * (PI * (n as f32 + 0.5) / len as f32).sin().powi(2) * 2.0 / len as f32
            })
            .collect();
        Self {
            signal,
            window,
            values: vec![Complex32::ZERO; len],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            powers: vec![0.0; if signal.kind() == Kind::Iq { len } else { len / 2 }],
            fft,
        }
    }

    /// The samples in one transform.
    pub fn len(&self) -> usize {
        self.window.len()
    }

    pub fn bins(&self) -> usize {
        self.powers.len()
    }

    pub fn bin_width_hz(&self) -> f64 {
        self.signal.sample_rate() / self.len() as f64
    }

    pub fn frequency_hz(&self, bin: f64) -> f64 {
        let lowest =
            if self.signal.kind() == Kind::Iq { -self.signal.sample_rate() / 2.0 } else { 0.0 };
        lowest + bin * self.bin_width_hz()
    }

    /// The powers of the first `len` samples of `block`, less `offset`. A shorter block is padded with zeros.
    pub fn powers(&mut self, block: Block<'_>, [offset_i, offset_q]: [f32; 2]) -> &[f32] {
        let slots = self.values.iter_mut().zip(&self.window).zip(block.i);
        vectorized(
            #[inline(always)]
            move || {
                if block.q.is_empty() {
                    for ((value, weight), i) in slots {
                        *value = Complex32::new((i - offset_i) * weight, 0.0);
                    }
                } else {
                    for (((value, weight), i), q) in slots.zip(block.q) {
                        *value = Complex32::new(i - offset_i, q - offset_q) * weight;
                    }
                }
            },
        );
        self.values.get_mut(block.len()..).unwrap_or_default().fill(Complex32::ZERO);
        self.fft.process_with_scratch(&mut self.values, &mut self.scratch);
        for (power, value) in self.powers.iter_mut().zip(&self.values) {
            *power = value.norm_sqr();
        }
        &self.powers
    }
}

/// The value that `share` of `values` lie below, or 0 if there are none. Reorders them.
pub(crate) fn quantile(values: &mut [f32], share: f64) -> f32 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f64 * share).round() as usize, f32::total_cmp).1
}
