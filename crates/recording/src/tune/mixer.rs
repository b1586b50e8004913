//! Shifts a signal in frequency.

use std::f64::consts::TAU;

use crate::signal::Planes;
use crate::simd::vectorized;

/// The oscillator is a table of this many samples, turned to the exact phase at each pass.
const SPAN: usize = 512;

pub(super) struct Mixer {
    cos: Vec<f32>,
    sin: Vec<f32>,
    turns_per_span: f64,
    /// The phase at the table's start.
    turns: f64,
    index: usize,
}

impl Mixer {
    /// Nothing, if there is no shift to make.
    pub fn new(shift_hz: f64, sample_rate: f64) -> Option<Self> {
        let step = shift_hz / sample_rate;
        (step != 0.0).then(|| {
            let (sin, cos) = (0..SPAN).map(|n| phasor(step * n as f64)).unzip();
            Self { cos, sin, turns_per_span: (step * SPAN as f64).fract(), turns: 0.0, index: 0 }
        })
    }

    /// Shifts complex samples in place.
    pub fn shift(&mut self, planes: &mut Planes) {
        let mut done = 0;
        while done < planes.len() {
            let count = (SPAN - self.index).min(planes.len() - done);
            let samples = planes.i[done..done + count].iter_mut().zip(&mut planes.q[done..]);
            let table = self.cos[self.index..].iter().zip(&self.sin[self.index..]);
            let (base_sin, base_cos) = phasor(self.turns);
            vectorized(
                #[inline(always)]
                move || {
                    for ((i, q), (cos, sin)) in samples.zip(table) {
                        let (cos, sin) =
                            (cos * base_cos - sin * base_sin, sin * base_cos + cos * base_sin);
                        (*i, *q) = (*i * cos - *q * sin, *i * sin + *q * cos);
                    }
                },
            );
            done += count;
            self.index = (self.index + count) % SPAN;
            if self.index == 0 {
                self.turns = (self.turns + self.turns_per_span).fract();
            }
        }
    }
}

fn phasor(turns: f64) -> (f32, f32) {
    let (sin, cos) = (TAU * turns).sin_cos();
    (sin as f32, cos as f32)
}
