//! A polyphase low-pass filter that changes the rate by any ratio, with no shift in time.

use std::f64::consts::{PI, TAU};

use crate::Kind;
use crate::signal::Planes;
use crate::simd::{LANES, total, vectorized};

/// The design's stop-band depth, with a margin over the 60 dB that the tuner promises.
const ATTENUATION_DB: f64 = 70.0;
/// A ratio that needs more phases uses the one nearest, whose error is 60 dB down at any frequency.
const MAX_PHASES: u64 = 1024;
const FRACTION_BITS: u32 = 40;
const BATCH: usize = 64;

/// The edges of a low-pass filter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edges {
    pub pass_hz: f64,
    pub stop_hz: f64,
}

/// Input samples for each output sample, as a fraction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    numerator: u64,
    denominator: u64,
}

impl Step {
    pub fn new(ratio: f64) -> Self {
        let is_exact = |&denominator: &u64| {
            let numerator = ratio * denominator as f64;
            (numerator - numerator.round()).abs() < 1e-14 * numerator
        };
        let denominator = (1..=MAX_PHASES).find(is_exact).unwrap_or(1 << FRACTION_BITS);
        Self { numerator: (ratio * denominator as f64).round() as u64, denominator }
    }
}

pub(super) struct Resampler {
    /// One row of `groups` for each phase.
    taps: Vec<[f32; LANES]>,
    groups: usize,
    step: Step,
    /// How far the fraction shifts down to give a row.
    shift: u32,
    fraction: u64,
    history: Planes,
}

impl Resampler {
    pub fn new(sample_rate: f64, step: Step, edges: Edges) -> Self {
        // Kaiser's formulas for the length and the window.
        let width = TAU * (edges.stop_hz - edges.pass_hz) / sample_rate;
        let groups =
            (((ATTENUATION_DB - 8.0) / (2.285 * width) + 2.0) / LANES as f64).ceil() as usize;
        let beta = 0.1102 * (ATTENUATION_DB - 8.7);
        let bandwidth = (edges.pass_hz + edges.stop_hz) / sample_rate;
        let half = groups * LANES / 2;
        let phases = step.denominator.min(MAX_PHASES);
        let shift = (step.denominator / phases).ilog2();
        let middle_of_phase = if shift > 0 { 0.5 } else { 0.0 };
        let scale = bandwidth / bessel_i0(beta);
        let tap = |phase: u64, index: usize| {
            let time =
                index as f64 - (half - 1) as f64 - (phase as f64 + middle_of_phase) / phases as f64;
            let angle = PI * bandwidth * time;
            let sinc = if angle == 0.0 { 1.0 } else { angle.sin() / angle };
            let window = bessel_i0(beta * (1.0 - (time / half as f64).powi(2)).max(0.0).sqrt());
            (scale * sinc * window) as f32
        };
        let taps = (0..phases)
            .flat_map(|phase| {
                (0..groups)
                    .map(move |group| std::array::from_fn(|lane| tap(phase, group * LANES + lane)))
            })
            .collect();
        let history = Planes { i: vec![0.0; half - 1], q: vec![0.0; half - 1] };
        Self { taps, groups, step, shift, fraction: 0, history }
    }

    /// How many input samples past its own time an output sample needs.
    pub fn look_ahead(&self) -> usize {
        self.groups * LANES / 2
    }

    /// Replaces `planes` with the output that they complete.
    pub fn process(&mut self, planes: &mut Planes) {
        self.history.append(planes.block(), Kind::Iq);
        planes.clear();
        let start = vectorized(
            #[inline(always)]
            || self.filter(planes),
        );
        // The filter is longer than the step, so `start` is never past the history's end.
        self.history.drop_first(start);
    }

    /// Returns where in the history the next output begins.
    #[inline(always)]
    fn filter(&mut self, out: &mut Planes) -> usize {
        let Step { numerator, denominator } = self.step;
        let (whole, part) = ((numerator / denominator) as usize, numerator % denominator);
        let (groups, len, shift) = (self.groups, self.groups * LANES, self.shift);
        let (taps, i, q) = (&self.taps[..], &self.history.i[..], &self.history.q[..]);
        let (mut start, mut fraction) = (0, self.fraction);
        // Adding up the lanes of a whole batch afterwards is much faster than one output at a time.
        let (mut sums_i, mut sums_q) = ([[0.0; LANES]; BATCH], [[0.0; LANES]; BATCH]);
        let mut count = BATCH;
        while count == BATCH {
            count = 0;
            while count < BATCH && start + len <= i.len() {
                let row = &taps[(fraction >> shift) as usize * groups..][..groups];
                [sums_i[count], sums_q[count]] =
                    dot(row, &i[start..start + len], &q[start..start + len]);
                count += 1;
                fraction += part;
                let carry = fraction >= denominator;
                fraction -= if carry { denominator } else { 0 };
                start += whole + usize::from(carry);
            }
            for (plane, sums) in [(&mut out.i, &sums_i), (&mut out.q, &sums_q)] {
                let filled = plane.len();
                plane.resize(filled + count, 0.0);
                for (value, &lanes) in plane[filled..].iter_mut().zip(sums) {
                    *value = total(lanes);
                }
            }
        }
        self.fraction = fraction;
        start
    }
}

#[inline(always)]
fn dot(taps: &[[f32; LANES]], i: &[f32], q: &[f32]) -> [[f32; LANES]; 2] {
    let mut sums = [[0.0; LANES]; 2];
    for ((taps, i), q) in taps.iter().zip(i.as_chunks::<LANES>().0).zip(q.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            sums[0][lane] += taps[lane] * i[lane];
        }
        for lane in 0..LANES {
            sums[1][lane] += taps[lane] * q[lane];
        }
    }
    sums
}

fn bessel_i0(x: f64) -> f64 {
    (1..20).rev().fold(1.0, |sum, k| 1.0 + sum * (x * x / f64::from(4 * k * k)))
}
