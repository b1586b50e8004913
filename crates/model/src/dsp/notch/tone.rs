//! One tone: an oscillator, the loops that hold it on a line, and the trial of whether that is steady.

use super::parameters::*;
use crate::Sample;
use crate::dsp::phasor::{PHASOR_BITS, PHASORS};

const MAX_AMPLITUDE: i32 = (1 << (15 + AMPLITUDE_SHIFT)) - 1;

/// What all tones are judged against at the end of a block.
#[derive(Clone, Copy, Debug)]
pub struct Surroundings {
    /// The size of what no tone accounts for.
    pub size: i32,
    /// Whether any sample was not zero.
    pub heard: bool,
    /// Whether the output's envelope dips as that of noise does, and a signal's does not.
    pub is_noisy: bool,
    pub trial_blocks: u8,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Tone {
    /// At the block's first sample, in 2^-32 of a turn.
    phase: i32,
    /// What the phase gains in a sample.
    pub frequency: i32,
    /// What the frequency gains in a block.
    drift: i32,
    amplitude: i32,
    gear: u32,
    /// A leaky sum of the loops' errors.
    lag: i32,
    /// The blocks since the last change of gear.
    calm: u8,
    /// Whether it has passed its trial, and is taken out of the output.
    pub is_carrier: bool,
    /// The blocks on trial or, for a carrier, those for which it has been faint.
    age: u8,
    /// The credit of the blocks in a row that speak for a change of `is_carrier`.
    run: u8,
}

impl Tone {
    pub fn new(line: i16) -> Self {
        Self { frequency: i32::from(line) << 16, gear: FASTEST_GEAR, ..Self::default() }
    }

    /// In steps of a sample.
    pub fn amplitude(&self) -> i32 {
        self.amplitude >> AMPLITUDE_SHIFT
    }

    /// The oscillator from sample `first` of the block on.
    fn phasors(&self, first: usize) -> impl Iterator<Item = [i32; 2]> {
        let (table, step) = (&*PHASORS, self.frequency);
        let mut next = self.phase.wrapping_add(step.wrapping_mul(first as i32));
        std::iter::repeat_with(move || {
            let [cosine, sine] = table[next as u32 as usize >> (32 - PHASOR_BITS)];
            next = next.wrapping_add(step);
            [cosine.into(), sine.into()]
        })
    }

    /// Adds the tone to `sums`, which begin at sample `first` of the block.
    pub fn add_to(&self, first: usize, sums: &mut [[i32; 2]]) {
        let amplitude = self.amplitude();
        for (sum, [cosine, sine]) in sums.iter_mut().zip(self.phasors(first)) {
            sum[0] += (amplitude * cosine) >> TERM_SHIFT;
            sum[1] += (amplitude * sine) >> TERM_SHIFT;
        }
    }

    /// Ends a block in which `residue` was left. None if the tone is let go.
    pub fn review(mut self, residue: &[Sample; BLOCK_LEN], around: Surroundings) -> Option<Self> {
        let (mut along, mut across) = (0, 0);
        for (&[i, q], [cosine, sine]) in residue.iter().zip(self.phasors(0)) {
            let (i, q) = (i32::from(i), i32::from(q));
            along += (i * cosine + q * sine) >> TERM_SHIFT;
            across += (q * cosine - i * sine) >> TERM_SHIFT;
        }
        let (along, across) = (along >> BLOCK_BITS, across >> BLOCK_BITS);
        let (strength, size) = (self.amplitude >> SLOWEST_GEAR, around.size);
        let miss = super::length(along.abs(), across.abs());
        // A signal's tone is missing from some block, and by more than noise would explain.
        let is_plain = miss <= strength >> 1;
        let is_there = around.heard && (is_plain || miss <= (size >> 2) + (size >> 4));

        self.phase = self.phase.wrapping_add(self.frequency << BLOCK_BITS);
        self.frequency = self.frequency.wrapping_add(self.drift >> DRIFT_BITS);
        // A carrier coasts through a block in which a signal dwells on its frequency.
        if is_there || !self.is_carrier {
            self.steer(along, across);
            self.change_gear(along + across, size);
        }

        let (credit, is_aging, patience) = if self.is_carrier {
            (
                if is_there { 0 } else { PLAIN_CREDIT },
                strength <= size >> FAINT_SHIFT,
                FADED_PATIENCE,
            )
        } else {
            // A signal that repeats has weak lines too. So only noise excuses a wide miss, and
            // makes the trial longer.
            let credit = if is_plain { PLAIN_CREDIT } else { around.is_noisy.into() };
            (
                if is_there && strength > size >> MATTERS_SHIFT { credit } else { 0 },
                true,
                TRIAL_PATIENCE,
            )
        };
        self.run = if credit > 0 { self.run + credit } else { 0 };
        self.age = if is_aging { self.age + 1 } else { 0 };
        if self.run >= PLAIN_CREDIT * around.trial_blocks {
            (self.is_carrier, self.run, self.age) = (!self.is_carrier, 0, 0);
        }
        (self.age != patience).then_some(self)
    }

    /// Whether a line at this frequency is only what the tone leaves over.
    pub fn accounts_for(&self, line: i16) -> bool {
        let is_settling = !self.is_carrier && self.age < SETTLING_BLOCKS;
        let distance = line.wrapping_sub((self.frequency >> 16) as i16).unsigned_abs();
        distance < if is_settling { SETTLING_REACH } else { SETTLED_REACH }
    }

    fn is_new(&self) -> bool {
        !self.is_carrier && self.age < PULL_IN_BLOCKS
    }

    /// The notch narrows for as long as the loops keep up, and widens when their error persists.
    fn change_gear(&mut self, error: i32, size: i32) {
        if self.lag.abs() > size {
            (self.gear, self.lag, self.calm) = ((self.gear - 1).max(FASTEST_GEAR), 0, 0);
            return;
        }
        self.lag += error - (self.lag >> LAG_SHIFT);
        if self.gear < SLOWEST_GEAR {
            self.calm += 1;
            if self.calm == CALM_BLOCKS << (self.gear - FASTEST_GEAR) {
                (self.gear, self.calm) = (self.gear + 1, 0);
            }
        }
    }

    /// A third-order loop, which follows a steady drift with no error. With p = 2^-gear its gains
    /// are 2p, 2p² and p³: Butterworth's.
    fn steer(&mut self, along: i32, across: i32) {
        let gear = self.gear;
        // Dividing by a power of two leaves the gain between 0.8 and 1.6 of what is meant.
        let octave = ((self.amplitude >> SLOWEST_GEAR) | along.abs() | across.abs() | 1).ilog2();
        let error = across.signum() * ((i64::from(across.abs()) << ERROR_BITS) >> octave) as i32;
        self.phase = self.phase.wrapping_add(error << (PHASE_GAIN - gear));
        self.frequency = self.frequency.wrapping_add(error << (FREQUENCY_GAIN - 2 * gear));
        if !self.is_new() {
            self.drift = self.drift.wrapping_add(error << (DRIFT_GAIN - 3 * gear));
        }
        self.amplitude =
            (self.amplitude + (along << (SLOWEST_GEAR - gear))).clamp(0, MAX_AMPLITUDE);
    }

    /// Becomes the tone in the conjugate of the samples before sample `next`, taken backward.
    pub fn turn_back(&mut self, next: usize) {
        let last = self.phase.wrapping_add(self.frequency.wrapping_mul(next as i32 - 1));
        // A block's frequency is that at its middle, and the new block ends where this one has got to.
        let samples_back = (BLOCK_LEN - next) as i32;
        let change = (self.drift >> (DRIFT_BITS + BLOCK_BITS as u32)) * samples_back;
        self.frequency = self.frequency.wrapping_sub(change);
        (self.phase, self.drift) = (last.wrapping_neg(), self.drift.wrapping_neg());
    }
}
