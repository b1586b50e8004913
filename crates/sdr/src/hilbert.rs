//! A filter that keeps positive frequencies, between audio and the complex samples of a channel.

use num_complex::Complex32;
use std::f64::consts::PI;

const MAX_HALF_LENGTH: f64 = 2047.0;

/// A Hamming-windowed Hilbert transformer and its delayed twin, with no shift in time.
pub struct Hilbert {
    /// At offsets 1, 3, 5 and so on. The even ones are zero, and the other side is the negative.
    taps: Vec<f32>,
    held: Vec<Complex32>,
}

impl Hilbert {
    /// The filter is flat from `edge`, a share of the sample rate, to as far below half the rate.
    pub fn new(edge: f64) -> Self {
        let half = (1.0 / edge).clamp(15.0, MAX_HALF_LENGTH) as usize | 1;
        let tap = |offset: usize| {
            let window = 0.54 + 0.46 * (PI * offset as f64 / half as f64).cos();
            (window * 2.0 / (PI * offset as f64)) as f32
        };
        Self { taps: (1..=half).step_by(2).map(tap).collect(), held: vec![Complex32::ZERO; half] }
    }

    /// Replaces `samples` with the output that is ready or, at the `end`, with all the rest.
    pub fn process(&mut self, samples: &mut Vec<Complex32>, end: bool) {
        let half = 2 * self.taps.len() - 1;
        self.held.append(samples);
        self.held.resize(self.held.len() + if end { half } else { 0 }, Complex32::ZERO);
        let ready = self.held.len().saturating_sub(2 * half);
        samples.resize(ready, Complex32::ZERO);
        if ready == 0 {
            return;
        }
        for (tap, offset) in self.taps.iter().zip((1..).step_by(2)) {
            let pairs = self.held[half - offset..].iter().zip(&self.held[half + offset..]);
            for (sum, (earlier, later)) in samples.iter_mut().zip(pairs) {
                *sum += (earlier - later) * tap;
            }
        }
        for (sum, middle) in samples.iter_mut().zip(&self.held[half..]) {
            *sum = (middle + Complex32::I * *sum) / 2.0;
        }
        self.held.drain(..ready);
    }
}
