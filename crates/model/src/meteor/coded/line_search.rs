//! Finds the carrier. Squaring takes the symbols off, and leaves a line at twice its frequency.

use super::parameters::*;
use super::ring::{Carrier, Ring};
use crate::meteor::demodulator::correlator::correlate;
use crate::meteor::demodulator::sum::{self, Sum};
use crate::meteor::parameters::SAMPLES_PER_BIT;
use std::ops::Range;

/// Half a symbol apart, so that their powers add up to the same at any timing.
const SEARCHED_LANES: [usize; 2] = [0, SAMPLES_PER_BIT / 2];

#[derive(Clone, Debug)]
pub struct LineSearch {
    lowest_step: i32,
    /// For each step and searched lane, the sum over the first half of the window. It is the
    /// second half of the last window; the gateware adds it up again.
    first_half: Vec<[Sum; SEARCHED_LANES.len()]>,
}

/// Squares in a row, the first of which has the number `first`, and then silence.
struct Squares<const N: usize> {
    first: usize,
    stored: [u8; N],
}

impl<const N: usize> Squares<N> {
    fn read(ring: &Ring, indices: Range<usize>, lane: usize) -> Self {
        let (first, mut stored) = (ring.number(indices.start as isize), [0; N]);
        stored
            .iter_mut()
            .zip(indices)
            .for_each(|(it, index)| *it = ring.square(index as isize, lane));
        Self { first, stored }
    }

    /// A square turns twice as far as its symbol.
    fn sum(&self, Carrier { step, phase, .. }: Carrier) -> Sum {
        let at_first = step * (self.first % TURN as usize) as i32 + phase * (TURN / PHASE_STEPS);
        correlate(&self.stored, sum::Carrier { phase: 2 * at_first, frequency: 2 * step })
    }
}

impl LineSearch {
    pub fn new(range: i32) -> Self {
        Self {
            lowest_step: ON_TUNE - range,
            first_half: vec![Default::default(); 2 * range as usize + 1],
        }
    }

    /// The best carrier in the window, if it may be a signal's. It must be called at every hop.
    pub fn run(&mut self, ring: &Ring) -> Option<Carrier> {
        let step = self.strongest_step(ring);
        let mut best = (0, Carrier::default());
        for lane in 0..SAMPLES_PER_BIT {
            let squares = Squares::<WINDOW>::read(ring, 0..WINDOW, lane);
            for phase in (0..PHASE_STEPS / 2).step_by(PHASE_STRIDE as usize) {
                let carrier = Carrier { lane, step, phase };
                let in_phase = squares.sum(carrier).x;
                if in_phase >= best.0 {
                    best = (in_phase, carrier);
                }
            }
        }
        (best.0 >= LINE_BAR).then_some(best.1)
    }

    fn strongest_step(&mut self, ring: &Ring) -> i32 {
        let lanes = SEARCHED_LANES
            .map(|lane| Squares::<{ HOP.next_multiple_of(32) }>::read(ring, HOP..WINDOW, lane));
        let mut best = (0, 0);
        for (step, first_half) in (self.lowest_step..).zip(&mut self.first_half) {
            let mut power = 0;
            for (squares, first_half) in lanes.iter().zip(first_half) {
                let second_half = squares.sum(Carrier { step, ..Carrier::default() });
                let sum = std::mem::replace(first_half, second_half) + second_half;
                power += sum.dot(sum) >> LINE_SHIFT;
            }
            if power >= best.0 {
                best = (power, step);
            }
        }
        best.1
    }
}
