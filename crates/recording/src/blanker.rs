//! Zeroes impulses ahead of a filter, which would make each ring for longer than a bit.

use crate::signal::Planes;
use crate::simd::{LANES, sum_of, total, vectorized};
use crate::{Block, Kind};

const STEP_S: f64 = 0.001;
const LEAST_STEP: usize = 32;
const MOST_STEP: usize = 4096;
/// If more than this share of a step passes the limit, the level has risen.
const LONGEST_SHARE: f32 = 0.3;
/// The usual power is a mean over this time, so that it does not sink where hum crosses zero.
const MEAN_S: f64 = 0.03;
/// It moves this share of the way at once while a step's power is off by more than `CHANGE_RATIO`:
/// higher, or lower for longer than hum stays low.
const QUICK_SHARE: f32 = 0.25;
const CHANGE_RATIO: f32 = 2.0;
const LONGEST_LULL_S: f64 = 0.015;
/// The limit over the usual power. Noise passes it once in 3000 samples of I/Q, or 200 of audio.
const KEEN_LIMIT: f32 = 8.0;
/// In audio, five tones that beat reach ten times their mean. So audio gets this limit, but for
/// `SPARKS_S` after a sample has passed `SPARK_LIMIT`.
const AUDIO_LIMIT: f32 = 13.0;
const SPARK_LIMIT: f32 = 20.0;
const SPARKS_S: f64 = 2.0;
/// A hole in a strong neighbour splatters as an impulse does, so its own peaks must not pass this.
const WARY_LIMIT: f32 = 100.0;
/// The input is mostly such neighbours if it has this many times the power that the band explains.
const NEIGHBOUR_RATIO: f32 = 4.0;

pub(crate) struct Blanker {
    kind: Kind,
    step_len: usize,
    /// The input's bandwidth over that of the band that is kept.
    widths: f32,
    /// The power of the band that is kept.
    pub band_power: f32,
    usual_power: f32,
    step_s: f64,
    /// How long the power has been well under the usual.
    lull_s: f64,
    since_spark_s: f64,
    /// The start of the next step.
    held: Planes,
    powers: Vec<f32>,
    pub non_finite: u64,
}

impl Blanker {
    pub fn new(kind: Kind, sample_rate: f64, band_hz: f64) -> Self {
        let step_len = ((sample_rate * STEP_S) as usize).clamp(LEAST_STEP, MOST_STEP);
        let step_len = step_len.next_multiple_of(LANES);
        Self {
            kind,
            step_len,
            widths: (sample_rate / band_hz) as f32,
            band_power: f32::INFINITY,
            usual_power: 0.0,
            step_s: step_len as f64 / sample_rate,
            lull_s: 0.0,
            since_spark_s: f64::INFINITY,
            held: Planes::default(),
            powers: Vec::new(),
            non_finite: 0,
        }
    }

    /// Replaces `out` with the steps that `block` completes, or with all if it is the `last`.
    pub fn process(&mut self, block: Block<'_>, last: bool, out: &mut Planes) {
        out.clear();
        out.append(self.held.block(), self.kind);
        self.non_finite += out.append_finite(block, self.kind);
        let whole = out.len() - out.len() % self.step_len;
        vectorized(
            #[inline(always)]
            || {
                for start in (0..whole).step_by(self.step_len) {
                    let step = start..start + self.step_len;
                    self.blank(&mut out.i[step.clone()], out.q.get_mut(step).unwrap_or_default());
                }
            },
        );
        self.held.clear();
        if !last {
            self.held.append(out.block().slice(whole..out.len()), self.kind);
            out.i.truncate(whole);
            out.q.truncate(whole);
        }
    }

    fn limit(&self) -> f32 {
        let ratio = if self.usual_power > NEIGHBOUR_RATIO * self.widths * self.band_power {
            WARY_LIMIT
        } else if self.kind == Kind::Audio && self.since_spark_s > SPARKS_S {
            AUDIO_LIMIT
        } else {
            KEEN_LIMIT
        };
        ratio * self.usual_power
    }

    /// Of the step's `power`, `blanked` stands for samples that passed the limit.
    fn follow(&mut self, power: f32, blanked: f32) {
        let is_low = CHANGE_RATIO * (power - blanked) < self.usual_power;
        self.lull_s = if is_low { self.lull_s + self.step_s } else { 0.0 };
        let has_changed = power > CHANGE_RATIO * self.usual_power || self.lull_s > LONGEST_LULL_S;
        let share = if has_changed { QUICK_SHARE } else { (self.step_s / MEAN_S) as f32 };
        self.usual_power += share * (power - self.usual_power);
    }

    #[inline(always)]
    fn blank(&mut self, i: &mut [f32], q: &mut [f32]) {
        self.powers.clear();
        if q.is_empty() {
            self.powers.extend(i.iter().map(|i| i * i));
        } else {
            self.powers.extend(i.iter().zip(&*q).map(|(i, q)| i * i + q * q));
        }
        self.since_spark_s += self.step_s;
        // Impulses under a wary limit must not raise the mean, which would keep them under it.
        let (limit, most) = (self.limit(), AUDIO_LIMIT * self.usual_power);
        let most = most.min(limit);
        // Zeros are a squelch, or noise under a converter's last bit.
        let [mut over, mut sounding, mut energy] = [[0.0; LANES]; 3];
        for powers in self.powers.as_chunks::<LANES>().0 {
            for (lane, &power) in powers.iter().enumerate() {
                over[lane] += if power > limit { 1.0 } else { 0.0 };
                sounding[lane] += if power > 0.0 { 1.0 } else { 0.0 };
                energy[lane] += if power > most { most } else { power };
            }
        }
        let [over, sounding, energy] = std::hint::black_box([over, sounding, energy]).map(total);
        if over > LONGEST_SHARE * sounding {
            self.usual_power = sum_of(&self.powers, |power| power) / sounding;
        } else if sounding > 0.0 {
            self.follow(energy / sounding, over * most / sounding);
            if over > 0.0 {
                if self.powers.iter().any(|&power| power > SPARK_LIMIT * self.usual_power) {
                    self.since_spark_s = 0.0;
                }
                for plane in [i, q] {
                    for (value, &power) in plane.iter_mut().zip(&self.powers) {
                        *value *= if power > limit { 0.0 } else { 1.0 };
                    }
                }
            }
        }
    }
}
