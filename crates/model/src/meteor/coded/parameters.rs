//! The constants and tables that the coded receiver's model and gateware share.

use crate::meteor::parameters::SAMPLES_PER_BIT;
use meteorgram_protocol::BitRate;
use meteorgram_protocol::coded::{CLASSES, GROUP_SYMBOLS};
use std::f64::consts::TAU;

/// The matched filter is a sum of three samples and a sum of five such sums, which is close to the
/// half cosine of MSK.
pub const FILTER_SUMS: [usize; 2] = [3, 5];
/// Its I and Q lose this many bits, which leaves five.
pub const FILTER_SHIFT: usize = 5;
/// Fraction bits of the filtered noise's excess, which so moves 0.9 dB/s at 2400 bit/s.
pub const EXCESS_FRACTION_BITS: usize = 13;
/// Those of a second median, which follows within 0.2 s.
pub const FAST_FRACTION_BITS: usize = 6;
/// The first takes its value if it is so many levels higher, as after a long signal.
pub const STALE_SURPLUS: i32 = 4;
/// It also does for so many samples after reset.
pub const SETTLING_SAMPLES: usize = 1024;
/// Noise that a radio has filtered comes through stronger than white noise, by up to this many levels.
pub const MAX_EXCESS: i32 = 15;
/// The median level of filtered white noise, in eighths of an octave. Four levels make a step of
/// magnitude, and so it starts step 3.
pub const NOISE_LEVEL: i32 = 12;

/// The samples in the ring.
pub const RING_SAMPLES: usize = 8192;
/// The symbols by which the window moves on.
pub const HOP: usize = 240;
/// The symbols in which a signal is looked for.
pub const WINDOW: usize = 2 * HOP;
/// The symbols from the window's start that must have come before a hop begins.
pub const WINDOW_REACH: usize = 512;
/// A pair of groups has one pilot from the flag and one from the key.
pub const PAIR_SYMBOLS: usize = 2 * GROUP_SYMBOLS;
/// The pairs in the window.
pub const WINDOW_PAIRS: usize = WINDOW / PAIR_SYMBOLS;

/// The oscillator counts 2048 to a turn, so frequencies are in 1/2048 of the bit rate.
pub const TURN: i32 = 2048;
/// The oscillator's step for a carrier on tune: MSK's symbols turn a quarter each.
pub const ON_TUNE: i32 = TURN / 4;
/// Phases count 64 to a turn.
pub const PHASE_STEPS: i32 = 64;
/// The carrier's phase is tried at this step, over half a turn.
pub const PHASE_STRIDE: i32 = 4;
/// The magnitude of a symbol's square, for each of its own. Strong ones are limited.
pub const SQUARED_MAGNITUDES: [u8; 8] = [0, 0, 1, 3, 5, 6, 7, 7];
/// Bits dropped from the power of a line.
pub const LINE_SHIFT: usize = 11;
/// The least sum of squares, at the best frequency, timing and phase, that may be a signal.
pub const LINE_BAR: i32 = 760;

/// The symbols by which the level that weights a symbol runs ahead of it.
pub const LOOKAHEAD: usize = 16;
/// That level loses this power of two of itself with each symbol.
pub const LEVEL_SHIFT: usize = 4;
/// The greatest size of a symbol before it is weighted.
pub const PROJECTION_LIMIT: i32 = 15;
/// Taken off the level, so that noise counts for little beside a short trail.
pub const WEIGHT_OFFSET: i32 = 48;
/// Bits dropped from a weighted symbol.
pub const WEIGHT_SHIFT: usize = 5;
/// The weighted symbols: the window from each of a pair's places.
pub const PROJECTED: usize = WINDOW + PAIR_SYMBOLS;
/// Bits dropped from their energy; a score's square loses three fewer.
pub const ENERGY_SHIFT: usize = 8;
/// A score passes if its square is at least so many eighths of the energy. Noise gives 0.8 for the
/// flag's pilots alone, and 1.6 for all.
pub const FLAG_BAR: i32 = 4;
/// The bar for a position that follows from the last one found.
pub const EXPECTED_BAR: i32 = 20;
/// The bar for any other position, between trails.
pub const NEW_BAR: i32 = 34;
/// The bar for one that breaks off a track, or at once makes the receiver drop what it has gathered.
pub const SURE_BAR: i32 = 46;
/// The most finds of another tag, each below that bar, that the sums of a tag outlast.
pub const MAX_TRUST: u8 = 3;
/// The positions of the flag at which the key is tried, for one address in one hop.
pub const MAX_CANDIDATES: usize = 16;

/// The hops for which a signal is demodulated after it was last found. The segment lies just
/// before the window, so these cover the window and one hop on each side of it.
pub const TRACK_LIFE: u8 = 4;
/// The fewest pilots on each side of a group from which its carrier is estimated.
pub const MIN_PILOTS: usize = 4;
/// The most.
pub const MAX_PILOTS: usize = 32;
/// The power that the pilots of each side must reach with all of them, and that of both sides.
pub const SIDE_BAR: i32 = 1 << 12;
/// See [`SIDE_BAR`].
pub const BOTH_BAR: i32 = 1 << 15;
/// Bits dropped from a symbol times its carrier. What is left counts in quarters of a nat.
pub const VOTE_SHIFT: usize = 8;

/// The hops from one round of decoding to the next, so that the gateware keeps up at 12 MHz.
pub const DECODING_HOPS: u8 = 3;
/// The symbols from the end of a signal until all of it has been decoded.
pub const FLUSH_SYMBOLS: usize = WINDOW_REACH + DECODING_HOPS as usize * HOP + PAIR_SYMBOLS;

/// The ends of the frequency search: at least 270 Hz.
pub const fn search_range(rate: BitRate) -> i32 {
    (270 * TURN as u32).div_ceil(rate.bits_per_second()) as i32
}

/// The most zero bytes before a message of class `number`. With more, a shorter class would hold it.
pub const fn padding(number: usize) -> usize {
    if number == 0 { 0 } else { CLASSES[number].bytes - CLASSES[number - 1].bytes - 1 }
}

/// The level and the phase (32nds of a turn) of a filtered sample: five signed bits of Q over five of I.
pub fn filtered_entry(index: usize) -> (u8, u8) {
    let middle = |bits: usize| f64::from((bits << 3) as i8 >> 3) + 0.5;
    let (i, q) = (middle(index & 31), middle(index >> 5));
    // The diagonals lie exactly on boundaries; the nudge settles them on every platform.
    let phase = (q.atan2(i) / TAU * 32.0 + 1e-6).floor().rem_euclid(32.0);
    let level = (8.0 * (i.hypot(q) / WHITE_MEDIAN).log2()).round() + f64::from(NOISE_LEVEL);
    (level.clamp(0.0, 31.0) as u8, phase as u8)
}

/// The median size of filtered white noise, once the gain control has scaled and limited it.
const WHITE_MEDIAN: f64 = 2.5;

const _: () = assert!(PROJECTED + LOOKAHEAD <= WINDOW_REACH);
const _: () = assert!(RING_SAMPLES / SAMPLES_PER_BIT == TURN as usize);
