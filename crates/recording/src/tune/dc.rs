//! Removes a constant offset without eating into the signal.
//!
//! A sample that is exactly zero is squelch or damage: it stays zero, and is no evidence.

use crate::signal::Planes;
use crate::simd::{sum_of, vectorized, weighted_sum};
use crate::{Block, Kind, Signal};

/// The first estimate looks this far ahead of the first sound.
const OPENING_S: f64 = 0.1;
const MAX_OPENING: f64 = (1 << 20) as f64;
/// A jump is looked for once a step.
const STEP_S: f64 = 0.01;
const MAX_STEP: f64 = (1 << 16) as f64;
/// Otherwise the estimate moves once a span. That holds whole cycles of 50 and of 60 Hz, and its
/// ends are tapered, so neither hum nor a strong carrier shakes the estimate.
const SPAN_S: f64 = 0.1;
/// The share of the evidence that is forgotten after each span: a time constant of one second.
const LEAK: f64 = 0.1;
/// A mean with this much more power than the rest is an offset for sure. The preamble, the most
/// one-sided stretch of MSK, reaches 6.
const SURE_RATIO: f64 = 16.0;
/// Over one step, the mean of hum has at most the hum's own power. A jump must have this much more.
const OVER_HUM_RATIO: f64 = 2.0;

/// Weighted sums over corrected samples that are not zero.
#[derive(Clone, Copy, Default)]
struct Stretch {
    count: f64,
    sums: [f64; 2],
    squares: f64,
}

impl Stretch {
    fn mean(self) -> [f64; 2] {
        self.sums.map(|sum| sum / self.count)
    }

    fn variance(self) -> f64 {
        floored(self.squares / self.count - power(self.mean()), self.mean())
    }
}

pub(super) struct DcRemover {
    kind: Kind,
    opening_len: usize,
    step_len: usize,
    /// Rises from 0 to 1 over a step.
    ramp: Vec<f32>,
    steps_a_span: usize,
    span: Stretch,
    span_steps: usize,
    /// That of the last span.
    variance: f64,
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
            ramp: (0..step_len).map(|place| place as f32 / step_len as f32).collect(),
            steps_a_span: (rate * SPAN_S / step_len as f64).round() as usize,
            span: Stretch::default(),
            span_steps: 0,
            variance: 0.0,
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
        let mut tapered = Stretch::default();
        for (place, [i, q]) in sound.clone().enumerate() {
            let weight = taper((place as f64 + 0.5) / count);
            tapered.sums = [tapered.sums[0] + weight * i, tapered.sums[1] + weight * q];
            tapered.count += weight;
        }
        let mean = tapered.mean();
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
        let samples = tapered.count / if is_offset { 1.0 } else { LEAK };
        self.offset = Some(if is_offset { mean } else { [0.0; 2] });
        self.variance = floored(variance, mean);
        self.weight = samples / self.variance;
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

    fn track(&mut self) {
        if self.sounding < self.step_len / 4 {
            return;
        }
        let (i, q) = (&self.held.i[..], &self.held.q[..]);
        let (sums, squares) = vectorized(
            #[inline(always)]
            || ([sum_of(i, |x| x), sum_of(q, |x| x)], sum_of(i, |x| x * x) + sum_of(q, |x| x * x)),
        );
        let step = Stretch {
            count: self.sounding as f64,
            sums: sums.map(f64::from),
            squares: squares.into(),
        };
        if power(step.mean()) > (SURE_RATIO * step.variance()).max(OVER_HUM_RATIO * self.variance) {
            self.weight = 0.0;
            return self.learn(step);
        }

        // Within a step the taper is a straight line.
        let [first, last] =
            [0, 1].map(|end| taper((self.span_steps + end) as f64 / self.steps_a_span as f64));
        let ramped = vectorized(
            #[inline(always)]
            || [weighted_sum(i, &self.ramp), weighted_sum(q, &self.ramp)],
        );
        for ((sum, whole), ramped) in self.span.sums.iter_mut().zip(step.sums).zip(ramped) {
            *sum += first * whole + (last - first) * f64::from(ramped);
        }
        self.span.count += step.count * (first + last) / 2.0;
        self.span.squares += step.squares * (first + last) / 2.0;
        self.span_steps += 1;
        if self.span_steps == self.steps_a_span {
            self.learn(self.span);
        }
    }

    /// Weighs a stretch by how quiet it is, so that a strong burst leaves no offset behind.
    fn learn(&mut self, stretch: Stretch) {
        (self.span, self.span_steps, self.variance) = (Stretch::default(), 0, stretch.variance());
        let weight = stretch.count / self.variance;
        // The cap lets the estimate move again within seconds after a stretch with no noise at all.
        self.weight = (self.weight * (1.0 - LEAK)).min(1e3 * weight / LEAK) + weight;
        for (offset, error) in self.offset.iter_mut().flatten().zip(stretch.mean()) {
            *offset += error * weight / self.weight;
        }
    }
}

/// A Hann window over 0 to 1.
fn taper(place: f64) -> f64 {
    (std::f64::consts::PI * place).sin().powi(2)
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
