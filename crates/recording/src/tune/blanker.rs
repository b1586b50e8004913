//! Zeroes impulses ahead of a filter, which would make each ring for longer than a bit.

use crate::signal::Planes;
use crate::simd::{LANES, sum_of, total, vectorized};
use crate::{Block, Kind};

const STEP_S: f64 = 0.001;
const LEAST_STEP: usize = 32;
const MOST_STEP: usize = 4096;
/// If more than this share of a step passes the limit, the level has risen.
const LONGEST_SHARE: f32 = 0.3;
/// The share of the way to a step's power that the usual power moves.
const FOLLOWING: f32 = 0.25;
/// Limits over the usual power, for I/Q and for audio. Noise passes them once in 3000 samples.
const KEEN_LIMITS: [f32; 2] = [8.0, 13.0];
/// A hole in a strong neighbour splatters as an impulse does, so its own peaks must not pass this.
const WARY_LIMIT: f32 = 100.0;
/// The input is mostly such neighbours if it has this many times the power that the band explains.
const NEIGHBOUR_RATIO: f32 = 4.0;

pub(super) struct Blanker {
    kind: Kind,
    step_len: usize,
    /// The input's bandwidth over that of the band that is kept.
    widths: f32,
    /// The power of the band that is kept. At zero the blanker is always wary.
    pub band_power: f32,
    usual_power: f32,
    /// The start of the next step.
    held: Planes,
    powers: Vec<f32>,
    pub non_finite: u64,
}

impl Blanker {
    pub fn new(kind: Kind, sample_rate: f64, band_hz: f64) -> Self {
        let step_len = ((sample_rate * STEP_S) as usize).clamp(LEAST_STEP, MOST_STEP);
        Self {
            kind,
            step_len: step_len.next_multiple_of(LANES),
            widths: (sample_rate / band_hz) as f32,
            band_power: f32::INFINITY,
            usual_power: 0.0,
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

    #[inline(always)]
    fn blank(&mut self, i: &mut [f32], q: &mut [f32]) {
        self.powers.clear();
        if q.is_empty() {
            self.powers.extend(i.iter().map(|i| i * i));
        } else {
            self.powers.extend(i.iter().zip(&*q).map(|(i, q)| i * i + q * q));
        }
        let is_wary = self.usual_power > NEIGHBOUR_RATIO * self.widths * self.band_power;
        let limit = self.usual_power
            * if is_wary { WARY_LIMIT } else { KEEN_LIMITS[usize::from(q.is_empty())] };
        // Zeros are a squelch, or noise under a converter's last bit.
        let [mut over, mut sounding, mut energy] = [[0.0; LANES]; 3];
        for powers in self.powers.as_chunks::<LANES>().0 {
            for (lane, &power) in powers.iter().enumerate() {
                over[lane] += if power > limit { 1.0 } else { 0.0 };
                sounding[lane] += if power > 0.0 { 1.0 } else { 0.0 };
                energy[lane] += if power > limit { limit } else { power };
            }
        }
        let [over, sounding, energy] = std::hint::black_box([over, sounding, energy]).map(total);
        if over > LONGEST_SHARE * sounding {
            self.usual_power = sum_of(&self.powers, |power| power) / sounding;
        } else if sounding > 0.0 {
            self.usual_power += FOLLOWING * (energy / sounding - self.usual_power);
            if over > 0.0 {
                for plane in [i, q] {
                    for (value, &power) in plane.iter_mut().zip(&self.powers) {
                        *value *= if power > limit { 0.0 } else { 1.0 };
                    }
                }
            }
        }
    }
}
