//! Scales to 16 bits by a power of two that changes as rarely as it can.
//!
//! Levels here are in dB of the output's full scale.

use std::collections::VecDeque;

use crate::Block;
use crate::signal::Planes;
use crate::simd::{sum_of, vectorized};

const FULL_SCALE: f32 = 32768.0;
const DB_PER_STEP: f32 = 6.0206;
/// The opening may be noise, a signal or carriers. Here noise has room for bursts, and the noise
/// under the other two lies well above the last bit.
const TARGET_DB: f32 = -34.0;
/// The receiver takes noise between these levels.
const LOWEST_DB: f32 = -70.0;
const HIGHEST_DB: f32 = -20.0;
/// Once a burst has overloaded the output, noise is kept as low as is safe.
const WARY_TARGET_DB: f32 = -61.0;

const STEPS_PER_S: u32 = 100;
const OPENING_STEPS: usize = 8;
const STEPS_PER_REVIEW: usize = 25;
/// No trail lasts through this many reviews, so what stays loud for longer may be noise.
const LOUD_REVIEWS: u32 = 20;
/// Fewer clipped samples in a step are an impulse, which is left to clip.
const OVERLOAD_SAMPLES: u32 = 8;
const REMEMBERED_GAINS: usize = 64;

pub(super) struct Leveller {
    step_len: usize,
    /// Whether the input is 16-bit samples that must stay as they are, if the receiver can use them.
    exact: bool,
    /// The gain's exponent; nothing until the opening has been heard.
    exponent: Option<i32>,
    /// The opening, and later the samples of the current step.
    held: Planes,
    /// The input's level in the steps since the last review, silence left out.
    levels: Vec<f32>,
    latest_db: Option<f32>,
    clipped: u32,
    loud_reviews: u32,
    wary: bool,
    made: u64,
    /// The latest gains, each with the index of the first step that began with it.
    gains: VecDeque<(u64, f32)>,
}

impl Leveller {
    pub fn new(output_rate: u32, exact: bool) -> Self {
        Self {
            step_len: (output_rate / STEPS_PER_S) as usize,
            exact,
            exponent: None,
            held: Planes::default(),
            levels: Vec::new(),
            latest_db: None,
            clipped: 0,
            loud_reviews: 0,
            wary: false,
            made: 0,
            gains: VecDeque::new(),
        }
    }

    pub fn gain(&self) -> f32 {
        2f32.powi(self.exponent.unwrap_or(0))
    }

    pub fn gain_at(&self, index: u64) -> f32 {
        let then = self.gains.iter().rfind(|&&(from, _)| from <= index).or(self.gains.front());
        then.map_or(self.gain(), |&(_, gain)| gain)
    }

    pub fn gain_changes(&self) -> impl Iterator<Item = (u64, f32)> {
        self.gains.iter().copied()
    }

    /// The input's power in the last step, unless that was silent.
    pub fn latest_power(&self) -> Option<f32> {
        self.latest_db.map(|db| 10f32.powf(db / 10.0))
    }

    fn note_gain(&mut self) {
        if self.gains.back().is_none_or(|&(_, gain)| gain != self.gain()) {
            self.gains.drain(..self.gains.len().saturating_sub(REMEMBERED_GAINS));
            self.gains.push_back((self.made, self.gain()));
        }
    }

    pub fn process(&mut self, mut block: Block<'_>, out: &mut Vec<[i16; 2]>) {
        if self.exponent.is_some() {
            return self.scale(block, out);
        }
        if self.held.len() == 0 {
            let silence =
                block.take(block.samples().take_while(|&sample| sample == [0.0; 2]).count());
            out.resize(out.len() + silence.len(), [0; 2]);
            self.made += silence.len() as u64;
        }
        self.held.append(block, crate::Kind::Iq);
        if self.held.len() >= OPENING_STEPS * self.step_len {
            self.release(out);
        }
    }

    /// Sets the gain by the opening and lets it through, if it is still held.
    pub fn release(&mut self, out: &mut Vec<[i16; 2]>) {
        if self.exponent.is_some() || self.held.len() == 0 {
            return;
        }
        let opening = std::mem::take(&mut self.held);
        let mut rest = opening.block();
        let mut levels: Vec<f32> =
            (0..OPENING_STEPS).filter_map(|_| level_db(rest.take(self.step_len))).collect();
        let level = median(&mut levels).unwrap_or(TARGET_DB);
        self.exponent = Some(0);
        if !self.exact || level < LOWEST_DB {
            self.aim(level, TARGET_DB);
        }
        self.scale(opening.block(), out);
    }

    fn aim(&mut self, input_db: f32, output_db: f32) {
        let lowest = if self.exact { 0 } else { -80 };
        self.exponent =
            Some((((output_db - input_db) / DB_PER_STEP).round() as i32).clamp(lowest, 80));
    }

    fn scale(&mut self, mut block: Block<'_>, out: &mut Vec<[i16; 2]>) {
        while !block.is_empty() {
            let part = block.take(self.step_len - self.held.len());
            if self.held.len() == 0 {
                self.note_gain();
            }
            self.made += part.len() as u64;
            let start = out.len();
            out.resize(start + part.len(), [0; 2]);
            if !quantize(part, self.gain() * FULL_SCALE, &mut out[start..]) {
                for (out, sample) in out[start..].iter_mut().zip(part.samples()) {
                    *out = self.limit(sample);
                }
            }
            self.held.append(part, crate::Kind::Iq);
            if self.held.len() == self.step_len {
                self.latest_db = level_db(self.held.block());
                self.levels.extend(self.latest_db);
                self.held.clear();
                self.clipped = 0;
                if self.levels.len() == STEPS_PER_REVIEW {
                    self.review();
                }
            }
        }
    }

    /// The slow path, for a stretch in which something clips. Clipping keeps the phase.
    fn limit(&mut self, [i, q]: [f32; 2]) -> [i16; 2] {
        let peak = i.abs().max(q.abs());
        self.clipped += u32::from(peak * self.gain() > 1.0);
        if self.clipped == OVERLOAD_SAMPLES {
            self.aim(20.0 * peak.log10(), -9.0);
            self.levels.clear();
            (self.clipped, self.wary) = (0, true);
        }
        let scale = FULL_SCALE * if peak * self.gain() > 1.0 { 1.0 / peak } else { self.gain() };
        [i, q].map(|part| round(part * scale))
    }

    fn review(&mut self) {
        let Some(input_db) = median(&mut self.levels) else { return };
        self.levels.clear();
        let output_db = input_db + self.exponent.unwrap_or(0) as f32 * DB_PER_STEP;
        self.loud_reviews = if output_db > HIGHEST_DB { self.loud_reviews + 1 } else { 0 };
        if output_db < LOWEST_DB {
            self.aim(input_db, if self.wary { WARY_TARGET_DB } else { TARGET_DB });
        } else if self.loud_reviews == LOUD_REVIEWS {
            self.aim(input_db, HIGHEST_DB - DB_PER_STEP);
            self.loud_reviews = 0;
        }
    }
}

fn level_db(block: Block<'_>) -> Option<f32> {
    let energy = vectorized(
        #[inline(always)]
        || sum_of(block.i, |x| x * x) + sum_of(block.q, |x| x * x),
    );
    (energy > 0.0).then(|| 10.0 * (energy / block.len() as f32).log10())
}

fn median(levels: &mut [f32]) -> Option<f32> {
    levels.sort_unstable_by(f32::total_cmp);
    levels.get(levels.len() / 2).copied()
}

/// Rounds to the nearest and saturates, in a form that vectorizes: adding 1.5 * 2^23 leaves the
/// integer in the low bits.
#[inline(always)]
fn round(value: f32) -> i16 {
    (value.clamp(-FULL_SCALE, FULL_SCALE - 1.0) + 12_582_912.0).to_bits() as i16
}

/// Returns whether every sample fitted.
fn quantize(block: Block<'_>, scale: f32, out: &mut [[i16; 2]]) -> bool {
    vectorized(
        #[inline(always)]
        move || {
            let mut fits = true;
            for ((out, i), q) in out.iter_mut().zip(block.i).zip(block.q) {
                let (i, q) = (i * scale, q * scale);
                fits &= (i.abs() <= FULL_SCALE) & (q.abs() <= FULL_SCALE);
                *out = [round(i), round(q)];
            }
            fits
        },
    )
}
