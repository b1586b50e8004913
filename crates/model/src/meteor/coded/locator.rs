//! Finds where in the period the window lies: by the flag's pilots first, then by the key's.

use super::parameters::*;
use super::pilots::{PAIRS, Pilots};
use super::projector::Projection;
use meteorgram_protocol::coded::{GROUP_SYMBOLS, TAGS};

const FLAG_BITS: usize = 32;

/// A signal's place in its period.
#[derive(Clone, Copy, Debug, Default)]
pub struct Position {
    pub address: usize,
    pub tag: usize,
    /// The first pair in the window starts at this symbol of it, and has this number in the period.
    pub start: usize,
    pub pair: usize,
    /// An inverted spectrum negates every second symbol, and so one kind of pilot.
    pub inverted: bool,
}

impl Position {
    /// Whether `self` follows from `last`, within a drift of about ten symbols.
    fn follows(self, last: Self) -> bool {
        (self.address, self.tag) == (last.address, last.tag)
            && (self.pair + PAIRS + 1 - last.pair) % PAIRS <= 2
    }
}

/// The search of one hop, over all addresses.
pub struct Locator<'a> {
    projection: &'a Projection,
    /// The last position found, in this hop or before.
    position: Position,
    /// That position is still being demodulated.
    is_tracking: bool,
    /// Its score, if it is of this hop.
    best: Option<i32>,
}

impl<'a> Locator<'a> {
    pub fn new(projection: &'a Projection, last: Position, is_tracking: bool) -> Self {
        Self { projection, position: last, is_tracking, best: None }
    }

    pub fn search(&mut self, address: usize, pilots: &Pilots) {
        let mut candidates = 0;
        for start in 0..PAIR_SYMBOLS {
            let [flag_symbols, key_symbols] = [start, start + GROUP_SYMBOLS].map(|first| {
                std::array::from_fn(|pair| {
                    self.projection.symbols[first + pair * PAIR_SYMBOLS].into()
                })
            });
            for shift in 0..FLAG_BITS {
                let flag_sum = correlate(&flag_symbols, &pilots.of_flag[shift..]);
                if !self.passes(size(flag_sum), FLAG_BAR) {
                    continue;
                }
                for pair in (shift..PAIRS).step_by(FLAG_BITS) {
                    for tag in 0..TAGS {
                        let key_sum = correlate(&key_symbols, &pilots.of_key[tag][pair..]);
                        let inverted = (flag_sum < 0) != (key_sum < 0);
                        let position = Position { address, tag, start, pair, inverted };
                        self.consider(position, size(flag_sum) + size(key_sum));
                    }
                }
                candidates += 1;
                if candidates == MAX_CANDIDATES {
                    return;
                }
            }
        }
    }

    /// The best position, and whether it is sure.
    pub fn found(&self) -> Option<(Position, bool)> {
        self.best.map(|score| (self.position, self.passes(score, SURE_BAR)))
    }

    fn consider(&mut self, position: Position, score: i32) {
        let bar = if position.follows(self.position) {
            EXPECTED_BAR
        } else if self.is_tracking {
            SURE_BAR
        } else {
            NEW_BAR
        };
        if self.passes(score, bar) && score > self.best.unwrap_or(0) {
            (self.position, self.best) = (position, Some(score));
        }
    }

    fn passes(&self, score: i32, bar: i32) -> bool {
        (score * score) >> (ENERGY_SHIFT - 3) > bar * self.projection.energy
    }
}

#[inline]
fn correlate(symbols: &[i16; WINDOW_PAIRS], signs: &[i16]) -> i32 {
    symbols
        .iter()
        .zip(&signs[..WINDOW_PAIRS])
        .map(|(symbol, sign)| symbol * sign)
        .sum::<i16>()
        .into()
}

/// One short for a negative sum, as the gateware has it.
fn size(sum: i32) -> i32 {
    if sum < 0 { !sum } else { sum }
}
