//! How one lock rule fares on preambles and on noise.

use super::one_frame::{Cut, FIELD_BITS, RATE, receive};
use super::scale::Scale;
use crate::{Estimate, StudyError};
use meteorgram_channel::{Air, Channel, Transmission};
use meteorgram_model::blocks::Demodulator;
use meteorgram_model::parameters::SAMPLES_PER_BIT;
use meteorgram_model::{MatchedFilter, Sample, Subclocks, Synchronizer};
use meteorgram_protocol::{Flag, LockRule, Profile, Thresholds};
use num_complex::Complex64;
use rayon::prelude::*;
use std::f64::consts::TAU;

pub(super) const PREAMBLES: usize = 6000;
pub(super) const NOISE_BITS: usize = 500_000;
/// A period is judged once the next has ended, so a lock is reported this late.
const LATENCY_BITS: f64 = 2.0;
/// A lock further than this from the middle of the eye is mistimed.
const TOLERANCE_BITS: f64 = 0.25;
const PERIOD: f64 = SAMPLES_PER_BIT as f64;

/// The discriminator's values for noise, a preamble and F.
struct Preamble {
    values: Vec<i8>,
    /// When the preamble begins, in values.
    start: f64,
}

/// The same input for every rule.
pub(super) struct Bench {
    preambles: Vec<Preamble>,
    /// The values from the start of a bit to the best moment to decide it, less whole periods.
    eye: f64,
    noise: Vec<i8>,
}

#[derive(Clone, Debug)]
pub(super) struct Score {
    pub rule: LockRule,
    /// For the hybrid rules.
    pub threshold: Option<u8>,
    /// In noise, for each length of a preamble.
    pub false_locks: f64,
    /// The share of preambles without a lock.
    pub no_lock: f64,
    /// The share without a lock, or whose first lock is mistimed.
    pub failed: Estimate,
    /// From the start of the preamble to the first lock.
    pub bits_to_lock: Option<Estimate>,
    /// The share whose F is then missed, when the synchronizer may lock again and again.
    pub flag_missed: Estimate,
}

fn discriminate(samples: &[Sample]) -> Vec<i8> {
    let mut demodulator = Demodulator::<1>::default();
    samples.iter().filter_map(|&sample| demodulator.push(sample)).map(|it| it.im).collect()
}

impl Preamble {
    /// Points to the moment at which the sums over a bit are largest.
    fn eye(&self) -> Complex64 {
        let first = self.start as usize + 2 * SAMPLES_PER_BIT;
        let ends = first..first + (FIELD_BITS - 4) * SAMPLES_PER_BIT;
        let pointer = |end: usize| {
            let sum: f64 = self.values[..=end]
                .iter()
                .rev()
                .take(SAMPLES_PER_BIT)
                .map(|&it| f64::from(it))
                .sum();
            Complex64::from_polar(sum * sum, TAU * (end as f64 - self.start) / PERIOD)
        };
        ends.map(pointer).sum()
    }
}

impl Bench {
    pub fn new(eb_n0_db: f64, scale: Scale) -> Result<Self, StudyError> {
        let cut = Cut { before: 0, bits: 2 * FIELD_BITS + 4, noise: 0 };
        let reception = |number| receive(Profile::Paper, eb_n0_db, cut, (scale.seed, number));
        let preambles = (0..scale.of(PREAMBLES)).into_par_iter().map(|number| {
            reception(number)
                .map(|it| Preamble { values: discriminate(&it.samples), start: it.start })
        });
        let preambles: Vec<Preamble> = preambles.collect::<Result<_, _>>()?;
        let eye = preambles.iter().map(Preamble::eye).sum::<Complex64>().arg() / TAU * PERIOD;

        let (unsent, rate_hz) = (
            Transmission::endless(reception(0)?.frame),
            f64::from(RATE.bits_per_second()) * PERIOD,
        );
        let mut noise = vec![[0; 2]; scale.of(NOISE_BITS) * SAMPLES_PER_BIT];
        Air::new(&Channel::noise_only(), &unsent, rate_hz, scale.seed)?.fill(&mut noise);
        Ok(Self { preambles, eye, noise: discriminate(&noise) })
    }

    pub fn false_locks(&self, rule: LockRule, threshold: u8) -> f64 {
        let mut synchronizer = Synchronizer::new(Subclocks::default(), rule, threshold);
        let locks = self.noise.iter().filter_map(|&value| synchronizer.push(value, false).locked);
        (locks.count() * FIELD_BITS * SAMPLES_PER_BIT) as f64 / self.noise.len() as f64
    }

    pub fn score(&self, rule: LockRule, threshold: Option<u8>) -> Score {
        let fresh = Synchronizer::new(Subclocks::default(), rule, threshold.unwrap_or(0));
        let (mut times, mut well_timed, mut flags) = (Vec::new(), 0, 0);
        for preamble in &self.preambles {
            let (mut synchronizer, mut filter) = (fresh.clone(), MatchedFilter::default());
            let (mut first, mut found) = (None, false);
            for (at, &value) in preamble.values.iter().enumerate() {
                let step = synchronizer.push(value, false);
                let bits = (at as f64 - preamble.start) / PERIOD;
                if (0.0..=FIELD_BITS as f64).contains(&(bits - LATENCY_BITS)) {
                    first = first.or(step.locked.map(|interval| (bits, interval)));
                }
                let flag =
                    |bit| filter.push(bit, Flag::DEFAULT.word(), Thresholds::default()).start;
                found |= step.bit.is_some_and(flag);
            }
            flags += u64::from(found);
            if let Some((bits, interval)) = first {
                let late = (interval as f64 - preamble.start - self.eye) / PERIOD;
                well_timed += u64::from((late - late.round()).abs() <= TOLERANCE_BITS);
                times.push(bits);
            }
        }
        let tries = self.preambles.len() as u64;
        Score {
            rule,
            threshold,
            false_locks: self.false_locks(rule, threshold.unwrap_or(0)),
            no_lock: 1.0 - times.len() as f64 / tries as f64,
            failed: Estimate::proportion(tries - well_timed, tries),
            bits_to_lock: Estimate::mean(&times),
            flag_missed: Estimate::proportion(tries - flags, tries),
        }
    }
}
