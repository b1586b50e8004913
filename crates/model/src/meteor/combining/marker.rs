//! The marker: F*, the preamble and F, the 96 known bits between one copy's content and the next.

use crate::meteor::parameters::MARKER_BITS;
use meteorgram_protocol::{Flag, PREAMBLE};

/// The marker's bits, in the order that a pass meets them.
pub fn marker_bits(flag: Flag, backward: bool) -> [bool; MARKER_BITS] {
    let words = [flag.end_word(), PREAMBLE, flag.word()];
    let mut bits = std::array::from_fn(|n| words[n / 32] >> (31 - n % 32) & 1 == 1);
    if backward {
        bits.reverse();
    }
    bits
}
