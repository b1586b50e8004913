//! The MSK waveform of a transmission, at any instant.

use crate::{
    Transmission,
    math::quick_phasor,
    mixer::{BLOCK, Source},
};
use num_complex::Complex32;

/// The copies of one frame. Positions are in bits, phases in turns.
struct Run {
    start: f64,
    end: f64,
    initial_phase: f64,
    /// A whole number of quarter turns, so multiples of it are exact.
    phase_per_copy: f64,
    /// For each bit, the phase at its start and the change across it.
    bits: Vec<(f32, f32)>,
}

pub(crate) struct Msk {
    runs: Vec<Run>,
    bits_per_s: f64,
    lead_in_s: f64,
    skipped_bits: f64,
}

impl Msk {
    pub(crate) fn new(transmission: &Transmission, start_position: f64) -> Self {
        let (mut runs, mut start, mut initial_phase) = (Vec::new(), 0.0, 0.0);
        for (frame, copies) in transmission.messages.iter().filter(|it| it.1 != Some(0)) {
            let mut phase = 0f32;
            let bits: Vec<_> = (frame.bits().iter().by_vals())
                .map(|bit| {
                    let (from, change) = (phase, if bit { 0.25 } else { -0.25 });
                    phase = (phase + change).fract();
                    (from, change)
                })
                .collect();
            let end = start + copies.map_or(f64::INFINITY, f64::from) * bits.len() as f64;
            runs.push(Run { start, end, initial_phase, phase_per_copy: phase.into(), bits });
            start = end;
            initial_phase += f64::from(phase) * f64::from(copies.unwrap_or(0));
        }
        Self {
            bits_per_s: transmission.bit_rate().bits_per_second().into(),
            lead_in_s: transmission.lead_in_s,
            skipped_bits: runs.first().map_or(0.0, |run| start_position * run.bits.len() as f64),
            runs,
        }
    }

    /// Writes phases from `position` on, up to the end of that copy, and says how many. It
    /// writes none while the sender is silent.
    fn phases(&self, position: f64, step: f64, phases: &mut [f32]) -> usize {
        let run = self.runs.get(self.runs.partition_point(|run| run.end <= position));
        let Some(run) = run.filter(|_| position >= self.skipped_bits) else { return 0 };
        let length = run.bits.len() as f64;
        let copy = ((position - run.start) / length).floor();
        let copy_phase = (run.initial_phase + copy * run.phase_per_copy).fract() as f32;
        // Within a block, places in the frame are integers with 32 fractional bits: it is faster.
        let fixed = |bits: f64| (bits * (1u64 << 32) as f64) as u64;
        let mut place = fixed(position - run.start - copy * length).min(fixed(length) - 1);
        let step = fixed(step);
        for (index, phase) in phases.iter_mut().enumerate() {
            let Some((from, change)) = run.bits.get((place >> 32) as usize) else { return index };
            *phase = copy_phase + from + change * (place as u32 as f32 / (1u64 << 32) as f32);
            place += step;
        }
        phases.len()
    }
}

impl Source for Msk {
    fn render(&self, from_s: f64, step_s: f64, samples: &mut [Complex32]) {
        let first = (from_s - self.lead_in_s) * self.bits_per_s + self.skipped_bits;
        let step = step_s * self.bits_per_s;
        let mut phases = [0.0; BLOCK];
        let mut done = 0;
        while done < samples.len() {
            let count =
                self.phases(first + done as f64 * step, step, &mut phases[done..samples.len()]);
            samples[done] = Complex32::ZERO;
            for (sample, &phase) in samples[done..done + count].iter_mut().zip(&phases[done..]) {
                *sample = quick_phasor(phase);
            }
            done += count.max(1);
        }
    }
}
