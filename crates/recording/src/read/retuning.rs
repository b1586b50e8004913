//! Undoes a change of the radio's frequency, so that a signal stays where it was in the first capture.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use rustfft::num_complex::Complex64;

use super::header::Retune;
use super::warning::{Warning, Warnings};
use crate::signal::Planes;
use crate::{Kind, Signal};

/// The time over which the radio's own offset is averaged.
const OFFSET_TIME_S: f64 = 1.0;

#[derive(Default)]
pub(super) struct Retuning {
    coming: VecDeque<Retune>,
    shift: Option<Shift>,
}

struct Shift {
    step: Complex64,
    phasor: Complex64,
    /// Shifted, the radio's offset would be a carrier, so it is taken out first.
    offset: Complex64,
    averaged: f64,
}

impl Retuning {
    pub fn new(retunes: &[Retune]) -> Self {
        Self { coming: retunes.iter().copied().collect(), shift: None }
    }

    /// Takes the samples that begin at number `first`.
    pub fn undo(
        &mut self,
        planes: &mut Planes,
        first: u64,
        signal: Signal,
        warnings: &mut Warnings,
    ) {
        let (rate, mut done) = (signal.sample_rate(), 0);
        while done < planes.len() {
            let position = first + done as u64;
            while let Some(Retune { sample, by_hz }) =
                self.coming.pop_front_if(|it| it.sample <= position)
            {
                // Bands that do not overlap have no signal in common.
                let followed = signal.kind() == Kind::Iq && by_hz.abs() < rate;
                self.shift = (followed && by_hz != 0.0).then(|| Shift::new(by_hz / rate));
                warnings.add(Warning::Retuned { sample, by_hz: by_hz.round() as i64, followed });
            }
            let next = self.coming.front().map_or(u64::MAX, |it| it.sample - first);
            let end = next.min(planes.len() as u64) as usize;
            if let Some(shift) = &mut self.shift {
                shift.apply(&mut planes.i[done..end], &mut planes.q[done..end], rate);
            }
            done = end;
        }
    }
}

impl Shift {
    fn new(turns_per_sample: f64) -> Self {
        let step = Complex64::cis(TAU * turns_per_sample);
        Self { step, phasor: Complex64::ONE, offset: Complex64::ZERO, averaged: 0.0 }
    }

    fn apply(&mut self, i: &mut [f32], q: &mut [f32], sample_rate: f64) {
        for (i, q) in i.iter_mut().zip(q) {
            let sample = Complex64::new((*i).into(), (*q).into());
            self.averaged = (self.averaged + 1.0).min(OFFSET_TIME_S * sample_rate);
            self.offset += (sample - self.offset) / self.averaged;
            let shifted = (sample - self.offset) * self.phasor;
            (*i, *q) = (shifted.re as f32, shifted.im as f32);
            self.phasor *= self.step;
        }
        self.phasor /= self.phasor.norm();
    }
}
