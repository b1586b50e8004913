//! The Viterbi block's bit errors at rate 1/2, beside those of an ideal decoder on the same noise.

use super::link::{Dice, trials};
use meteorgram_model::viterbi::{SOFT_LIMIT, STATES};
use meteorgram_model::{Code, Viterbi};
use meteorgram_protocol::coded::{CODE_MEMORY, parity};

/// Four times the block's memory, so that it decides most bits before the end.
const BLOCK_BITS: usize = 4096;
/// A symbol without noise, in the block's units.
const AMPLITUDE: f64 = 10.0;

fn gaussian(dice: &mut Dice) -> f64 {
    let (radius, angle) = (1.0 - dice.between(0.0, 1.0), dice.between(0.0, std::f64::consts::TAU));
    (-2.0 * radius.ln()).sqrt() * angle.cos()
}

/// The most likely bits, from values in floating point and the whole block at once.
fn ideal(code: &Code, values: &[f64]) -> Vec<bool> {
    let mut metrics: [f64; STATES] =
        std::array::from_fn(|state| if state == 0 { 0.0 } else { f64::MIN });
    let mut history = Vec::new();
    for step in values.chunks(code.generators().len()) {
        let survivors: [(f64, usize); STATES] = std::array::from_fn(|state| {
            let [even, odd] = [2 * state, 2 * state + 1].map(|register| {
                let term = |(&taps, &value): (&u8, &f64)| {
                    if parity(register as u8, taps) { value } else { -value }
                };
                let branch: f64 = code.generators().iter().zip(step).map(term).sum();
                (metrics[register % STATES] + branch, register % STATES)
            });
            if odd.0 > even.0 { odd } else { even }
        });
        metrics = survivors.map(|survivor| survivor.0);
        history.push(survivors.map(|survivor| survivor.1));
    }
    let (mut state, mut bits) = (0, vec![false; history.len()]);
    for (bit, predecessors) in bits.iter_mut().zip(history).rev() {
        (*bit, state) = (state >> (CODE_MEMORY - 1) == 1, predecessors[state]);
    }
    bits
}

fn fixed_point(code: &Code, values: &[f64]) -> Vec<bool> {
    let limit = f64::from(SOFT_LIMIT);
    let soft: Vec<i8> =
        values.iter().map(|value| (AMPLITUDE * value).round().clamp(-limit, limit) as i8).collect();
    let (mut decoder, mut bits, steps) = (Viterbi::new(code), Vec::new(), soft.len() / 2);
    for (count, step) in (1..).zip(soft.chunks(2)) {
        decoder.push(step, count == steps, &mut bits);
    }
    bits
}

/// The bit error rate of the block at `eb_n0_db`, and that of the ideal decoder with `handicap_db` less.
pub fn error_rates(blocks: usize, eb_n0_db: f64, handicap_db: f64) -> [f64; 2] {
    let errors = trials(blocks, |dice| {
        let (code, sent) =
            (Code::default(), Vec::from_iter((0..BLOCK_BITS).map(|_| dice.below(2) == 1)));
        let heard: Vec<(f64, f64)> = code
            .encode(&sent)
            .into_iter()
            .map(|one| (if one { 1.0 } else { -1.0 }, gaussian(dice)))
            .collect();
        // At rate 1/2 the noise's variance in a symbol is N0 over Eb.
        let at = |level_db: f64| -> Vec<f64> {
            heard
                .iter()
                .map(|(symbol, noise)| symbol + noise * 10f64.powf(-level_db / 20.0))
                .collect()
        };
        [fixed_point(&code, &at(eb_n0_db)), ideal(&code, &at(eb_n0_db - handicap_db))]
            .map(|bits| (0..BLOCK_BITS).filter(|&place| bits[place] != sent[place]).count())
    });
    [0, 1].map(|which| {
        errors.iter().map(|it| it[which]).sum::<usize>() as f64 / (blocks * BLOCK_BITS) as f64
    })
}
