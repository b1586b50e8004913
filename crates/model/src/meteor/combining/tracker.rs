//! Demodulates coherently from a marker onward, for as long as the trail lasts.
//!
//! At bit edges MSK is j^k times a real symbol, which keeps its sign over a one and turns it over a
//! zero. The tracker gives those symbols weighted by the local level, so that sums of them are
//! close to log-likelihoods.

use super::search::Estimate;
use crate::meteor::demodulator::correlator::{Correlator, Path};
use crate::meteor::demodulator::sum::{Carrier, Sum};
use crate::meteor::parameters::*;

const QUARTER_TURN: u16 = 0x4000;
/// The loop's phase has this many bits more than the oscillator's.
const PHASE_FRACTION_BITS: usize = 16 - PHASE_BITS;

/// One walk along a path.
pub struct Pass<'a> {
    pub history: &'a Correlator,
    pub path: Path,
    pub marker: &'a [bool; MARKER_BITS],
    pub estimate: Estimate,
    /// The last offset at which a pulse may start.
    pub room: usize,
    /// The most symbols to give.
    pub symbols: usize,
}

/// A second-order phase-locked loop. Its gain grows with the level, so weak trails get a narrow one.
struct CarrierLoop {
    phase: u16,
    frequency: i32,
    drift: i16,
    carried: i32,
}

impl CarrierLoop {
    fn advance(&mut self, error: i32, is_strong: bool) {
        // Alternating bits give large errors of alternating sign. Pulling over two symbols cancels them.
        let (now, later) = if is_strong { (2 * error, 2 * error) } else { (error, 0) };
        let pull = now + std::mem::replace(&mut self.carried, later);
        let step = (self.frequency << (2 + PHASE_FRACTION_BITS))
            + (pull << LOOP_SHIFT)
            + i32::from(self.drift >> LOOP_SHIFT);
        self.phase = self.phase.wrapping_add(QUARTER_TURN).wrapping_add(step as u16);
        self.drift = self.drift.wrapping_add(error as i16);
    }
}

/// Between two equal bits a timing error shows as a phase error with the sign of the tone.
#[derive(Default)]
struct TimingLoop {
    lateness: i32,
    last_bit: bool,
    last_error: i32,
    last_tone: bool,
}

impl TimingLoop {
    /// The samples to the next symbol.
    fn advance(&mut self, bit: bool, error: i32) -> usize {
        // Taking the two tones in turn cancels a true phase error, even in a long run of one.
        if bit == self.last_bit && bit != self.last_tone {
            self.last_tone = bit;
            self.lateness +=
                if bit { self.last_error } else { -self.last_error } - (self.lateness >> 4);
        }
        (self.last_bit, self.last_error) = (bit, error);
        if (-SLIP_LIMIT..SLIP_LIMIT).contains(&self.lateness) {
            return SAMPLES_PER_BIT;
        }
        if std::mem::take(&mut self.lateness) > 0 {
            SAMPLES_PER_BIT - 1
        } else {
            SAMPLES_PER_BIT + 1
        }
    }
}

/// Two running means of |x| - |y|, which grows with the level and is zero in noise or out of lock.
#[derive(Default)]
struct Quality {
    slow: i32,
    fast: i32,
}

impl Quality {
    fn advance(&mut self, Sum { x, y }: Sum) {
        self.slow += x.abs() - y.abs() - (self.slow >> 5);
        self.fast += x.abs() - y.abs() - (self.fast >> 3);
    }

    fn is_strong(&self) -> bool {
        self.slow >> 5 >= STRONG_WEIGHT
    }

    /// None once the trail has faded, or has stopped short.
    fn weight(&self) -> Option<i32> {
        let (slow, fast) = (self.slow >> 5, self.fast >> 3);
        (slow >= MIN_WEIGHT && fast + DROP_MARGIN >= slow >> 1).then_some(slow.min(63))
    }
}

impl Pass<'_> {
    /// The soft symbols from the marker's far edge on, or None if the marker is not there.
    pub fn run(&self) -> Option<Vec<i8>> {
        let Estimate { timing: mut offset, carrier: Carrier { phase, frequency } } = self.estimate;
        let phase = ((phase << PHASE_FRACTION_BITS) as u16).wrapping_add(QUARTER_TURN);
        let mut carrier = CarrierLoop { phase, frequency, drift: 0, carried: 0 };
        let (mut timing, mut quality) = (TimingLoop::default(), Quality::default());
        let (mut symbol, mut score) = (true, 0);
        let mut seen = Vec::with_capacity(MARKER_BITS + LOOKAHEAD + self.symbols);
        let mut soft = Vec::with_capacity(self.symbols);

        while offset <= self.room && soft.len() < self.symbols {
            let phase = i32::from(carrier.phase >> PHASE_FRACTION_BITS);
            let sum =
                self.history.filter(self.path, offset, PULSE_TAPS, Carrier { phase, frequency });
            let bit = match self.marker.get(seen.len()) {
                Some(&known) => known,
                None => (sum.x >= 0) == symbol,
            };
            symbol = symbol == bit;
            let error = if symbol { sum.y } else { -sum.y };
            carrier.advance(error, quality.is_strong());
            offset += timing.advance(bit, error);
            quality.advance(sum);
            seen.push(sum.x.clamp(-127, 127));

            if seen.len() <= MARKER_BITS {
                score += if (sum.x >= 0) == symbol {
                    sum.x.abs()
                } else {
                    -MARKER_MISMATCH_WEIGHT * sum.x.abs()
                };
                if seen.len() == MARKER_BITS && score <= 0 {
                    return None;
                }
            } else if seen.len() >= MARKER_BITS + LOOKAHEAD {
                let Some(weight) = quality.weight() else { break };
                soft.push(((seen[seen.len() - 1 - LOOKAHEAD] * weight + 32) >> 6) as i8);
            }
        }
        Some(soft)
    }
}
