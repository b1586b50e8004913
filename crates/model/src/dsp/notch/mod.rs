//! Takes steady carriers and hum out of a signal, by subtracting a copy of each.
//!
//! A finder points out lines in the spectrum, and an oscillator locks to each. A tone counts as a
//! carrier once it has been there in every block for longer than a signal holds any tone. Until
//! one does, the output is the input.

mod finder;
pub mod parameters;
mod tone;

use crate::Sample;
use finder::Finder;
use parameters::*;
use tone::{Residue, Surroundings, Tone};

/// The constants of a notch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    /// The blocks in a row in which a tone must be there.
    pub trial_blocks: u8,
}

impl Plan {
    /// For signals that break off any tone, for three blocks or so, within this many samples.
    pub fn sparing(samples: usize) -> Self {
        let most = usize::from(TRIAL_PATIENCE / (PLAIN_CREDIT + 1));
        Self { trial_blocks: (samples.div_ceil(BLOCK_LEN) + 2).min(most) as u8 }
    }
}

/// A carrier that is being removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Carrier {
    /// In 2^-16 of the sample rate.
    pub frequency: i16,
    /// In steps of a sample.
    pub amplitude: i32,
}

impl Carrier {
    /// How far it is above the centre.
    pub fn frequency_hz(self, sample_rate_hz: f64) -> f64 {
        f64::from(self.frequency) * sample_rate_hz / 65536.0
    }
}

/// The golden model of the notch, as after reset.
#[derive(Clone, Debug)]
pub struct Notch {
    plan: Plan,
    finder: Box<Finder>,
    tones: [Option<Box<Tone>>; TONES],
    /// The input less all tones, those on trial too, clipped to `limit`.
    residue: [Sample; BLOCK_LEN],
    filled: usize,
    /// Keeps impulses from the loops.
    limit: i16,
    /// The sum of |I| + |Q| of this block's output, clipped likewise.
    output_sum: i32,
    /// A leaky count of the samples of that output that have under half of its size.
    dips: u32,
    heard: bool,
}

impl Notch {
    /// A notch that knows of no carrier.
    pub fn new(plan: Plan) -> Self {
        Self {
            plan,
            finder: Box::default(),
            tones: [const { None }; TONES],
            residue: [[0; 2]; BLOCK_LEN],
            filled: 0,
            limit: i16::MAX,
            output_sum: 0,
            dips: 0,
            heard: false,
        }
    }

    /// Cleans any number of samples in place, with no delay. A zero is a squelch's, and stays.
    pub fn clean(&mut self, mut samples: &mut [Sample]) {
        while !samples.is_empty() {
            let (part, rest) = samples.split_at_mut(samples.len().min(BLOCK_LEN - self.filled));
            self.subtract(part);
            self.filled += part.len();
            if self.filled == BLOCK_LEN {
                self.end_block();
            }
            samples = rest;
        }
    }

    /// The carriers that are being removed. The gateware lists the last [`LISTED`].
    pub fn carriers(&self) -> impl Iterator<Item = Carrier> {
        self.tones.iter().flatten().filter(|tone| tone.is_carrier).map(|tone| Carrier {
            frequency: (tone.frequency >> 16) as i16,
            amplitude: tone.amplitude(),
        })
    }

    /// Makes ready for the conjugates of the samples so far, the last first. In those every carrier
    /// goes on at its own frequency, so a host can clean what came before a carrier was known.
    pub fn turn_back(&mut self) {
        self.tones.iter_mut().flatten().for_each(|tone| tone.turn_back(self.filled));
        self.finder.restart();
        (self.filled, self.output_sum) = (0, 0);
    }

    /// Makes ready for samples that are `factor` times as large, so that a host can change its gain.
    pub fn rescale(&mut self, factor: f64) {
        self.tones.iter_mut().flatten().for_each(|tone| tone.rescale(factor));
        let scaled = |part: i16| (f64::from(part) * factor) as i16;
        self.residue = self.residue.map(|sample| sample.map(scaled));
        self.limit = scaled(self.limit).max(CLIP_FLOOR as i16);
        self.finder.restart();
    }

    fn subtract(&mut self, samples: &mut [Sample]) {
        self.residue[self.filled..][..samples.len()].copy_from_slice(samples);
        self.heard = self.heard || samples.iter().any(|&sample| sample != [0; 2]);
        if self.tones.iter().any(Option::is_some) {
            let mut sums = [[1 << (FRACTION_BITS - 1); 2]; BLOCK_LEN];
            let sums = &mut sums[..samples.len()];
            // The carriers leave the output, and those on trial then leave the residue as well.
            let input = &{ self.residue }[self.filled..];
            for is_carrier in [true, false] {
                let tones = self.tones.iter().flatten().filter(|it| it.is_carrier == is_carrier);
                tones.for_each(|tone| tone.add_to(self.filled, sums));
                let left =
                    if is_carrier { &mut *samples } else { &mut self.residue[self.filled..] };
                for ((left, &input), sum) in left.iter_mut().zip(input).zip(&*sums) {
                    let less = |part: usize| {
                        let exact = i32::from(input[part]) - (sum[part] >> FRACTION_BITS);
                        exact.clamp(i16::MIN.into(), i16::MAX.into()) as i16
                    };
                    *left = if input == [0; 2] { input } else { [less(0), less(1)] };
                }
            }
        }
        let (limit, dip) = (self.limit, i32::from(self.limit >> (CLIP_SHIFT + 1)));
        let lengths = samples.iter().map(|&sample| clipped_length(sample, limit));
        let (sum, dips) = lengths
            .fold((0, 0), |(sum, dips), length| (sum + length, dips + u32::from(length < dip)));
        (self.output_sum, self.dips) = (self.output_sum + sum, self.dips + dips);
    }

    fn end_block(&mut self) {
        let limit = self.limit;
        self.residue
            .as_flattened_mut()
            .iter_mut()
            .for_each(|it| *it = (*it).min(limit).max(-limit));
        let sum: i32 = self.residue.iter().map(|&sample| clipped_length(sample, limit)).sum();
        let around = Surroundings {
            size: sum >> (BLOCK_BITS - FRACTION_BITS),
            heard: self.heard,
            is_noisy: self.dips >= NOISE_DIPS,
            trial_blocks: self.plan.trial_blocks,
        };
        let is_idle = self.tones.iter().all(Option::is_none);
        if !is_idle {
            let residue = Residue::new(&self.residue);
            for place in &mut self.tones {
                place.take_if(|tone| !tone.review(&residue, around));
            }
        }
        if let Some(line) = self.finder.push(&self.residue, around.size, is_idle) {
            self.adopt(line);
        }
        let limit = (self.output_sum >> (BLOCK_BITS - CLIP_SHIFT)) + CLIP_FLOOR;
        self.limit = limit.min(i16::MAX.into()) as i16;
        self.dips -= self.dips >> DIPS_SHIFT;
        (self.filled, self.output_sum, self.heard) = (0, 0, false);
    }

    fn adopt(&mut self, line: i16) {
        if !self.tones.iter().flatten().any(|tone| tone.accounts_for(line))
            && let Some(free) = self.tones.iter_mut().find(|place| place.is_none())
        {
            *free = Some(Box::new(Tone::new(line)));
        }
    }
}

/// |I| + |Q|, each within `limit`.
fn clipped_length(sample: Sample, limit: i16) -> i32 {
    let size = |part: i16| i32::from(part.max(-limit).abs().min(limit));
    size(sample[0]) + size(sample[1])
}

/// The length of a vector from the sizes of its parts, up to 12% too long.
fn length(across: i32, up: i32) -> i32 {
    across.max(up) + (across.min(up) >> 1)
}
