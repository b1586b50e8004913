//! The paper's receiver, ideal, simulated bit by bit.
//!
//! It errs on a bit with probability exp(-SNR / 2) / 2, has perfect timing after half a preamble,
//! needs F and F* of one copy at the paper's thresholds, and tries each copy alone and then the
//! majority of all copies so far.

use crate::{
    Channel, Offsets,
    deliveries::Outcome,
    propagation::{Echo, Propagation},
    random::{Random, Stream},
};
use meteorgram_protocol::{Frame, Thresholds};
use num_complex::Complex64;
use std::ops::Range;

/// The length of PBS, F and F* alike.
const MARKER_BITS: usize = 32;
const START_FLAG: Range<usize> = MARKER_BITS..2 * MARKER_BITS;
const TIMING_BITS: usize = MARKER_BITS / 2;

/// One copy of the frame on its way through the echoes.
struct Reception<'a> {
    echoes: &'a [Echo],
    start_s: f64,
    bit_s: f64,
    /// Turns a level into the SNR of a bit.
    snr_per_level: f64,
    random: &'a mut Random,
}

impl Reception<'_> {
    fn time_s(&self, bit: usize) -> f64 {
        self.start_s + bit as f64 * self.bit_s
    }

    fn gains(&self, bit: usize) -> impl Iterator<Item = (&Echo, Complex64)> {
        let time_s = self.time_s(bit) + self.bit_s / 2.0;
        let alive = self.echoes.iter().filter(move |it| (it.start_s..it.end_s).contains(&time_s));
        alive.map(move |echo| (echo, echo.gain(time_s)))
    }

    /// Whether the echo that carries F has also carried half a preamble.
    fn has_timing(&self) -> bool {
        let strongest =
            self.gains(START_FLAG.start).max_by(|a, b| a.1.norm_sqr().total_cmp(&b.1.norm_sqr()));
        strongest
            .is_some_and(|(echo, _)| echo.start_s <= self.time_s(START_FLAG.start - TIMING_BITS))
    }

    fn errs(&mut self, bit: usize) -> bool {
        let level = self.gains(bit).map(|(_, gain)| gain).sum::<Complex64>().norm_sqr();
        self.random.uniform() < libm::exp(-level * self.snr_per_level / 2.0) / 2.0
    }

    /// Whether the matched filter's sum over `bits` reaches `threshold` in size.
    fn finds_flag(&mut self, bits: Range<usize>, threshold: i8) -> bool {
        let allowed = (MARKER_BITS - usize::from(threshold.unsigned_abs())) / 2;
        bits.filter(|&bit| self.errs(bit)).nth(allowed).is_none()
    }

    /// Which bits of T, INF and CS are wrong, if the copy is found at all.
    fn errors(&mut self, frame_bits: usize) -> Option<Vec<bool>> {
        let (thresholds, end_flag) = (Thresholds::default(), frame_bits - MARKER_BITS);
        let found = self.has_timing()
            && self.finds_flag(START_FLAG, thresholds.start())
            && self.finds_flag(end_flag..frame_bits, thresholds.end());
        found.then(|| (START_FLAG.end..end_flag).map(|bit| self.errs(bit)).collect())
    }
}

/// Whether T, INF and CS pass the checksum with these bits wrong.
fn passes(frame: &Frame, errors: &[bool]) -> bool {
    let sent = frame.bytes().iter().skip(START_FLAG.end / 8);
    let mask = |errors: &[bool]| errors.iter().fold(0, |mask, &wrong| mask << 1 | u8::from(wrong));
    let heard: Vec<u8> = sent.zip(errors.chunks(8)).map(|(byte, it)| byte ^ mask(it)).collect();
    let (body, checksum) = heard.split_at(frame.body().as_bytes().len());
    frame.profile().checksum(frame.flag(), body) == checksum
}

/// Listens to endless copies of `frame` until it delivers the right message or time is up.
pub(crate) fn receive(channel: &Channel, frame: &Frame, seed: u64, time_limit_s: f64) -> Outcome {
    let offsets = Offsets::draw(channel, seed);
    let mut propagation = Propagation::new(&channel.path, 0.0, seed);
    let mut random = Random::new(seed, Stream::BitErrors);
    let bit_rate = f64::from(frame.bit_rate().bits_per_second());
    let snr_per_level = channel.path.level_bit_rate(frame.bit_rate()) / bit_rate;
    let snr_per_level = if channel.noise { snr_per_level } else { f64::MAX };
    let (frame_bits, bit_s) = (frame.bits().len(), 1.0 / (bit_rate * offsets.clock_ratio()));
    let frame_s = frame_bits as f64 * bit_s;

    // For each bit, the votes for the wrong value less those for the right one.
    let mut votes = vec![0i64; frame_bits - 3 * MARKER_BITS];
    let mut outcome = Outcome::default();
    for number in 0u32.. {
        let start_s = (f64::from(number) - offsets.start_position) * frame_s;
        let end_s = start_s + frame_s;
        if outcome.time_s.is_some() || end_s > time_limit_s {
            break;
        }
        let echoes = propagation.during(start_s, end_s);
        let mut copy = Reception { echoes, start_s, bit_s, snr_per_level, random: &mut random };
        let Some(alone) = copy.errors(frame_bits) else { continue };
        let vote = |(votes, &wrong): (&mut i64, &bool)| {
            *votes += if wrong { 1 } else { -1 };
            // The newest copy settles a tie.
            *votes > 0 || (*votes == 0 && wrong)
        };
        let majority = votes.iter_mut().zip(&alone).map(vote).collect();
        if let Some(errors) = [alone, majority].iter().find(|errors| passes(frame, errors)) {
            outcome.record(!errors.contains(&true), end_s);
        }
    }
    outcome
}
