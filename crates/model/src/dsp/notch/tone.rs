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

/// What is left of a block, and the same turned a quarter back.
pub struct Residue<'a> {
    upright: &'a [Sample; BLOCK_LEN],
    turned: [Sample; BLOCK_LEN],
}

impl<'a> Residue<'a> {
    /// No part of `samples` may be the most negative word.
    pub fn new(samples: &'a [Sample; BLOCK_LEN]) -> Self {
        Self { upright: samples, turned: samples.map(|[i, q]| [q, -i]) }
    }
}

#[derive(Clone, Debug)]
pub struct Tone {
    /// The cosine and the sine at each sample of the block.
    wave: [[i16; 2]; BLOCK_LEN],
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
        let mut tone = Self {
            wave: [[0; 2]; BLOCK_LEN],
            phase: 0,
            frequency: i32::from(line) << 16,
            drift: 0,
            amplitude: 0,
            gear: FASTEST_GEAR,
            lag: 0,
            calm: 0,
            is_carrier: false,
            age: 0,
            run: 0,
        };
        tone.unroll();
        tone
    }

    /// In steps of a sample.
    pub fn amplitude(&self) -> i32 {
        self.amplitude >> AMPLITUDE_SHIFT
    }

    /// Works out the oscillator for the block that begins.
    fn unroll(&mut self) {
        let (table, mut phase) = (&*PHASORS, self.phase);
        for phasor in &mut self.wave {
            *phasor = table[phase as u32 as usize >> (32 - PHASOR_BITS)];
            phase = phase.wrapping_add(self.frequency);
        }
    }

    /// Adds the tone to `sums`, which begin at sample `first` of the block.
    pub fn add_to(&self, first: usize, sums: &mut [[i32; 2]]) {
        add_scaled(
            self.wave[first..].as_flattened(),
            self.amplitude() as i16,
            sums.as_flattened_mut(),
        );
    }

    /// The mean real part of `samples` times the oscillator's conjugate.
    #[inline(never)]
    fn correlate(&self, samples: &[Sample; BLOCK_LEN]) -> i32 {
        let product = |a: i16, b: i16| i32::from(a) * i32::from(b);
        let terms = samples.iter().zip(&self.wave);
        let sum: i32 = terms
            .map(|(&[i, q], &[cosine, sine])| (product(i, cosine) + product(q, sine)) >> TERM_SHIFT)
            .sum();
        sum >> BLOCK_BITS
    }

    /// Ends a block. Returns false if the tone is let go.
    pub fn review(&mut self, residue: &Residue, around: Surroundings) -> bool {
        let (along, across) = (self.correlate(residue.upright), self.correlate(&residue.turned));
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
        self.unroll();
        self.age != patience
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

    pub fn rescale(&mut self, factor: f64) {
        self.amplitude = ((f64::from(self.amplitude) * factor) as i32).min(MAX_AMPLITUDE);
        self.lag = 0;
    }

    /// Becomes the tone in the conjugate of the samples before sample `next`, taken backward.
    pub fn turn_back(&mut self, next: usize) {
        let last = self.phase.wrapping_add(self.frequency.wrapping_mul(next as i32 - 1));
        // A block's frequency is that at its middle, and the new block ends where this one has got to.
        let samples_back = (BLOCK_LEN - next) as i32;
        let change = (self.drift >> (DRIFT_BITS + BLOCK_BITS as u32)) * samples_back;
        self.frequency = self.frequency.wrapping_sub(change);
        (self.phase, self.drift) = (last.wrapping_neg(), self.drift.wrapping_neg());
        self.unroll();
    }
}

/// Apart from its caller, the compiler sees that these are quick products of 16-bit words.
#[inline(never)]
fn add_scaled(parts: &[i16], amplitude: i16, sums: &mut [i32]) {
    for (sum, &part) in sums.iter_mut().zip(parts) {
        *sum += (i32::from(amplitude) * i32::from(part)) >> TERM_SHIFT;
    }
}
