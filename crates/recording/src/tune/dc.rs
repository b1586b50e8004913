//! Removes a constant offset without eating into the signal.
//!
//! A sample that is exactly zero is squelch or damage: it stays zero, and is no evidence.

use crate::signal::Planes;
use crate::simd::{sum_of, vectorized};
use crate::{Block, Kind, Signal};

/// The first estimate looks this far ahead of the first sound.
const OPENING_S: f64 = 0.1;
const MAX_OPENING: f64 = (1 << 20) as f64;
/// After that the estimate moves once a step.
const STEP_S: f64 = 0.01;
const MAX_STEP: f64 = (1 << 16) as f64;
const TIME_CONSTANT_S: f64 = 1.0;
/// A mean with this much more power than the rest is an offset for sure. The preamble, the most
/// one-sided stretch of MSK, reaches 6.
const SURE_RATIO: f64 = 16.0;

pub(super) struct DcRemover {
    kind: Kind,
    opening_len: usize,
    step_len: usize,
    /// The share of the evidence that is forgotten at each step.
    leak: f64,
    /// Nothing until the opening has been heard.
    offset: Option<[f64; 2]>,
    /// The evidence so far: samples over their variance.
    weight: f64,
    /// The opening, and later the corrected samples of the current step.
    held: Planes,
    /// How many of the current step's samples are not zero.
    sounding: usize,
    pub non_finite: u64,
}

impl DcRemover {
    pub fn new(signal: Signal) -> Self {
        let rate = signal.sample_rate();
        let step_len = (rate * STEP_S).min(MAX_STEP) as usize;
        Self {
            kind: signal.kind(),
            opening_len: (rate * OPENING_S).min(MAX_OPENING) as usize,
            step_len,
            leak: step_len as f64 / (rate * TIME_CONSTANT_S),
            offset: None,
            weight: 0.0,
            held: Planes::default(),
            sounding: 0,
            non_finite: 0,
        }
    }

    /// Replaces `out` with corrected samples. Q is filled with zeros for audio.
    pub fn process(&mut self, block: Block<'_>, out: &mut Planes) {
        out.clear();
        self.non_finite += out.append_finite(block, self.kind);
        if self.offset.is_some() {
            self.correct(out);
        } else {
            let silent = if self.held.len() == 0 {
                out.block().samples().take_while(|&sample| sample == [0.0; 2]).count()
            } else {
                0
            };
            self.held.append(out.block().slice(silent..out.len()), self.kind);
            out.i.truncate(silent);
            out.q.truncate(silent);
            if self.held.len() >= self.opening_len {
                self.release(out);
            }
        }
        out.q.resize(out.i.len(), 0.0);
    }

    /// Appends the opening to `out`, if it is still held.
    pub fn release(&mut self, out: &mut Planes) {
        if self.offset.is_none() && self.held.len() > 0 {
            let mut opening = std::mem::take(&mut self.held);
            self.estimate(opening.block().take(self.opening_len));
            self.correct(&mut opening);
            out.append(opening.block(), Kind::Iq);
        }
    }

    fn estimate(&mut self, opening: Block<'_>) {
        let sound = opening
            .samples()
            .filter(|&sample| sample != [0.0; 2])
            .map(|sample| sample.map(f64::from));
        let count = sound.clone().count() as f64;
        let mean = [0, 1].map(|part| sound.clone().map(|sample| sample[part]).sum::<f64>() / count);
        // The mean and the variance of the power about a centre.
        let power_about = |center: [f64; 2]| {
            let powers = sound.clone().map(|[i, q]| power([i - center[0], q - center[1]]));
            let (sum, squares) = powers
                .fold((0.0, 0.0), |(sum, squares), power| (sum + power, squares + power * power));
            (sum / count, squares / count - (sum / count).powi(2))
        };
        let (variance, ripple) = power_about(mean);
        // A short frame has a mean of its own. Taking away a true offset steadies the envelope,
        // and taking away the frame's mean does the opposite.
        let is_offset = self.kind == Kind::Audio
            || power(mean) > SURE_RATIO * variance
            || ripple < power_about([0.0; 2]).1;
        let samples = if is_offset { count } else { self.step_len as f64 / self.leak };
        self.offset = Some(if is_offset { mean } else { [0.0; 2] });
        self.weight = samples / floored(variance, mean);
    }

    fn correct(&mut self, planes: &mut Planes) {
        let mut done = 0;
        while done < planes.len() {
            let range = done..planes.len().min(done + self.step_len - self.held.len());
            let offset = self.offset.unwrap_or_default().map(|part| part as f32);
            let q = planes.q.get_mut(range.clone()).unwrap_or_default();
            self.sounding += subtract(&mut planes.i[range.clone()], q, offset);
            done = range.end;
            self.held.append(planes.block().slice(range), self.kind);
            if self.held.len() == self.step_len {
                self.track();
                self.held.clear();
                self.sounding = 0;
            }
        }
    }

    /// Weighs each step by how quiet it is, so that a strong burst leaves no offset behind.
    fn track(&mut self) {
        let Some(offset) = self.offset.as_mut().filter(|_| self.sounding >= self.step_len / 4)
        else {
            return;
        };
        let count = self.sounding as f64;
        let (i, q) = (&self.held.i[..], &self.held.q[..]);
        let (sums, squares) = vectorized(
            #[inline(always)]
            || ([sum_of(i, |x| x), sum_of(q, |x| x)], sum_of(i, |x| x * x) + sum_of(q, |x| x * x)),
        );
        let error = sums.map(|sum| f64::from(sum) / count);
        let variance = floored(f64::from(squares) / count - power(error), error);
        let weight = count / variance;
        let jumped = power(error) > SURE_RATIO * variance;
        // The cap lets the estimate move again within seconds after a stretch with no noise at all.
        let earlier = if jumped {
            0.0
        } else {
            (self.weight * (1.0 - self.leak)).min(1e3 * weight / self.leak)
        };
        self.weight = earlier + weight;
        for (offset, error) in offset.iter_mut().zip(error) {
            *offset += error * weight / self.weight;
        }
    }
}

fn power([i, q]: [f64; 2]) -> f64 {
    i * i + q * q
}

/// Keeps a variance above its own rounding error.
fn floored(variance: f64, mean: [f64; 2]) -> f64 {
    variance.max(1e-6 * power(mean)).max(1e-60)
}

/// Returns the number of samples that are not zero.
fn subtract(i: &mut [f32], q: &mut [f32], [offset_i, offset_q]: [f32; 2]) -> usize {
    // Subtracting a zero that the compiler can see becomes a masked store, which is slow on some processors.
    let none = std::hint::black_box(0.0);
    vectorized(
        #[inline(always)]
        move || {
            let mut sounding = 0u32;
            if q.is_empty() {
                for i in i {
                    sounding = sounding.wrapping_add(u32::from(*i != 0.0));
                    *i -= if *i != 0.0 { offset_i } else { none };
                }
            } else {
                for (i, q) in i.iter_mut().zip(q) {
                    let sounds = (*i != 0.0) | (*q != 0.0);
                    sounding = sounding.wrapping_add(u32::from(sounds));
                    *i -= if sounds { offset_i } else { none };
                    *q -= if sounds { offset_q } else { none };
                }
            }
            sounding as usize
        },
    )
}
