//! Finds trails by their power alone, whether or not a receiver makes anything of them.
//!
//! A trail is measured only if it begins in quiet, and the rest of the time is counted as busy.
//! Trails come independently, so their rate in the quiet time is their rate in all of it.

use super::block::BLOCK_BITS;
use super::trail_fit::{self, Fit};
use crate::plan::{COUNTED_DB, trail_level_db};
use crate::statistics::gamma_quantile;
use meteorgram_model::parameters::SAMPLES_PER_BIT;
use meteorgram_model::{Modulator, Sample, Tuning};
use meteorgram_protocol::Frame;
use num_complex::Complex32;
use std::collections::VecDeque;

/// Its noise bandwidth is the bit rate, so it stays inside any filter that passes the signal.
const TAPS: [f32; 5] = [1.0 / 12.0, 3.0 / 12.0, 4.0 / 12.0, 3.0 / 12.0, 1.0 / 12.0];
const BLOCK: usize = BLOCK_BITS * SAMPLES_PER_BIT;
/// The independent samples in a block: its length over the sum of the noise's squared correlations.
const BLOCK_FREEDOM: f64 = 34.0;

const FLOOR_BLOCKS: usize = 6000;
const FLOOR_UPDATE_BLOCKS: usize = 100;
/// The noise is judged by a low quantile of the blocks, which trails hardly move, and its deviate.
const FLOOR_QUANTILE: (f64, f64) = (0.2, -0.8416);
/// Under this power the input is squelched or silent, and levels have no scale.
const LEAST_NOISE: f64 = 0.05;

/// The Eb/N0, as a ratio, at which a burst begins, and that at which it is over.
const ON: f64 = 2.5;
const OFF: f64 = 1.0;
const OFF_BLOCKS: usize = 3;
/// A trail may rise, or fade and come back, for this many blocks.
const PATIENCE_BLOCKS: usize = 10;
const LONGEST_BLOCKS: usize = 6000;

/// What one block brought.
#[derive(Debug)]
pub(super) struct Block {
    pub busy: bool,
    pub ended: Option<Burst>,
}

#[derive(Debug)]
pub(super) struct Burst {
    pub peak_db: f64,
    pub above_10_db_s: f64,
    pub tau_s: Option<f64>,
    /// Whether it carries the trial's frame.
    pub ours: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Quiet,
    Measuring,
    /// The first trail of a burst is measured, but the burst goes on.
    Waiting,
}

#[derive(Clone, Debug)]
pub(super) struct Detector {
    bit_rate: f64,
    /// The share of the signal's power that the filter passes.
    passed: f64,
    filter: Filter,
    /// Of the samples that are coming in. Powers are kept as they were before it.
    gain: f64,
    /// Filtered: the block in progress, after those of the trail being measured.
    samples: Vec<Complex32>,
    powers: VecDeque<f64>,
    blocks: usize,
    noise: f64,
    state: State,
    /// The Eb/N0 of each block of that trail.
    levels: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
struct Filter([Complex32; TAPS.len()]);

impl Filter {
    fn push(&mut self, [i, q]: Sample) -> Complex32 {
        let [a, b, c, d, _] = self.0;
        self.0 = [Complex32::new(i.into(), q.into()), a, b, c, d];
        self.0.iter().zip(TAPS).map(|(sample, tap)| sample * tap).sum()
    }
}

fn passed_share(frame: &Frame, bit_rate: f64) -> f64 {
    let tuning = Tuning::new(frame.bit_rate(), bit_rate * SAMPLES_PER_BIT as f64, 0.0);
    let mut modulator = Modulator::new(tuning.expect("four samples a bit hold the signal"));
    let (mut filter, mut sent, mut passed) = (Filter::default(), 0.0, 0.0);
    for bit in frame.bits().iter().by_vals() {
        modulator.push(bit, |sample| {
            sent += sample.map(|part| f64::from(part).powi(2)).iter().sum::<f64>();
            passed += f64::from(filter.push(sample).norm_sqr());
        });
    }
    passed / sent
}

impl Detector {
    pub fn new(frame: &Frame) -> Self {
        let bit_rate = frame.bit_rate().bits_per_second().into();
        Self {
            bit_rate,
            passed: passed_share(frame, bit_rate),
            filter: Filter::default(),
            gain: 1.0,
            samples: Vec::new(),
            powers: VecDeque::new(),
            blocks: 0,
            noise: 0.0,
            state: State::Waiting,
            levels: Vec::new(),
        }
    }

    pub fn set_gain(&mut self, gain: f32) {
        self.gain = gain.into();
    }

    fn hears_noise(&self) -> bool {
        self.noise * self.gain * self.gain >= LEAST_NOISE
    }

    pub fn block_s(&self) -> f64 {
        BLOCK_BITS as f64 / self.bit_rate
    }

    /// The noise in a bandwidth of the bit rate, against a full-scale tone.
    pub fn noise_dbfs(&self) -> Option<f64> {
        let full_scale = f64::from(i16::MAX).powi(2);
        self.hears_noise().then(|| 10.0 * libm::log10(self.noise / full_scale))
    }

    /// Takes samples while `frame` is on the air, and gives each block with the place of its end.
    pub fn push(&mut self, samples: &[Sample], frame: &Frame, mut emit: impl FnMut(usize, Block)) {
        let mut taken = 0;
        while taken < samples.len() {
            let count = (BLOCK - self.samples.len() % BLOCK).min(samples.len() - taken);
            let filtered = samples[taken..][..count].iter().map(|&it| self.filter.push(it));
            self.samples.extend(filtered);
            taken += count;
            if self.samples.len().is_multiple_of(BLOCK) {
                emit(taken, self.close_block(frame));
            }
        }
    }

    fn close_block(&mut self, frame: &Frame) -> Block {
        let block = &self.samples[self.samples.len() - BLOCK..];
        let energy = f64::from(block.iter().map(Complex32::norm_sqr).sum::<f32>());
        self.note_power(energy / BLOCK as f64 / (self.gain * self.gain));
        let level_over = |blocks: usize| {
            let power = self.powers.iter().take(blocks).sum::<f64>() / blocks as f64;
            (power / self.noise - 1.0) / self.passed
        };
        let (level, is_over) = (level_over(1), level_over(OFF_BLOCKS) < OFF);
        let (busy, mut ended) = (self.state != State::Quiet, None);
        match self.state {
            _ if !self.hears_noise() => self.state = State::Waiting,
            State::Quiet if level > ON => {
                self.state = State::Measuring;
                self.levels.push(level);
            }
            State::Measuring if is_over || self.trail_ends_before(level) => {
                ended = self.measure(frame);
                self.state = State::Waiting;
            }
            State::Measuring => self.levels.push(level),
            State::Waiting if is_over => self.state = State::Quiet,
            State::Waiting | State::Quiet => {}
        }
        if self.state != State::Measuring {
            self.samples.clear();
            self.levels.clear();
        }
        Block { busy, ended }
    }

    fn note_power(&mut self, power: f64) {
        self.powers.truncate(FLOOR_BLOCKS - 1);
        self.powers.push_front(power);
        self.blocks += 1;
        if self.blocks.is_multiple_of(FLOOR_UPDATE_BLOCKS) {
            let mut powers: Vec<f64> = self.powers.iter().copied().collect();
            let (share, deviate) = FLOOR_QUANTILE;
            let rank = (share * powers.len() as f64) as usize;
            let quantile = *powers.select_nth_unstable_by(rank, f64::total_cmp).1;
            self.noise = quantile * BLOCK_FREEDOM / gamma_quantile(BLOCK_FREEDOM, deviate);
        }
    }

    /// 10 dB on the scale of trails, as a ratio at this bit rate.
    fn counted_level(&self) -> f64 {
        libm::exp10((COUNTED_DB - trail_level_db(0.0, self.bit_rate)) / 10.0)
    }

    /// Whether the trail has faded for good, or a stronger one has begun.
    fn trail_ends_before(&self, level: f64) -> bool {
        let Some(older) = self.levels.len().checked_sub(PATIENCE_BLOCKS) else { return false };
        let highest = |levels: &[f64]| levels.iter().copied().fold(0.0, f64::max);
        // A new trail's first block is only partly filled, so the last block may belong to it.
        let peak = highest(&self.levels[..self.levels.len() - 1]);
        let counted = self.counted_level();
        let faded = peak >= counted && highest(&self.levels[older..]) < counted / 2.0;
        faded || level > 2.0 * peak || self.levels.len() >= LONGEST_BLOCKS
    }

    fn measure(&self, frame: &Frame) -> Option<Burst> {
        let Fit { peak, tau_blocks, strong } = trail_fit::fit(&self.levels)?;
        let counted = self.counted_level();
        let above = self.levels.iter().filter(|&&level| level >= counted).count();
        Some(Burst {
            peak_db: trail_level_db(10.0 * libm::log10(peak), self.bit_rate),
            above_10_db_s: above as f64 * self.block_s(),
            tau_s: tau_blocks.map(|blocks| blocks * self.block_s()),
            ours: trail_fit::carries(
                &self.samples[strong.start * BLOCK..strong.end * BLOCK],
                frame,
            ),
        })
    }
}

#[cfg(test)]
mod tests;
