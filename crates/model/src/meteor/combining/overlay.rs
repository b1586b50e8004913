//! Lays the head sums, counted from F, over the tail sums, counted back from F*.

use crate::meteor::parameters::{SOFT_LIMIT, VOTE_PLACES};
use meteorgram_protocol::Flag;

/// The symbols of a flag before its edge with the content.
const FLAG_SYMBOLS: usize = 32;

/// Both runs in the order of time, each with the known symbols of its own flag.
pub struct Overlay {
    head: Vec<i8>,
    tail: Vec<i8>,
}

impl Overlay {
    pub fn new(flag: Flag, head: &[i8; VOTE_PLACES], tail: &[i8; VOTE_PLACES]) -> Self {
        Self {
            head: known_symbols(flag.word()).chain(head[1..].iter().copied()).collect(),
            tail: tail[1..].iter().rev().copied().chain(known_symbols(flag.end_word())).collect(),
        }
    }

    /// Head and tail from the start of F to the end of F*, if the content has `bytes` bytes.
    pub fn with_flags(&self, bytes: usize) -> (&[i8], &[i8]) {
        let symbols = 8 * bytes + 2 * FLAG_SYMBOLS + 1;
        (&self.head[..symbols], &self.tail[self.tail.len() - symbols..])
    }

    /// The summed symbols at the edges of the content's bits.
    pub fn content(&self, bytes: usize, opposite: bool) -> Vec<i16> {
        let (head, tail) = self.with_flags(bytes);
        let sign = if opposite { -1 } else { 1 };
        let sums =
            head.iter().zip(tail).map(|(&head, &tail)| i16::from(head) + sign * i16::from(tail));
        sums.skip(FLAG_SYMBOLS).take(8 * bytes + 1).collect()
    }
}

/// A flag has sixteen zeros, so the symbols at both its ends are positive.
fn known_symbols(word: u32) -> impl Iterator<Item = i8> {
    (0..=FLAG_SYMBOLS).map(move |bits| {
        let zeros = (u64::from(!word) >> (FLAG_SYMBOLS - bits)).count_ones();
        if zeros.is_multiple_of(2) { SOFT_LIMIT } else { -SOFT_LIMIT }
    })
}
