//! What a matched filter sees between two frames: F*, the preamble and F.

use crate::correlation::{correlation, windows};
use crate::{Flag, PREAMBLE, Trial};

/// The shift at which the filter holds F. At shift 0 it holds F*.
pub(super) const LAST_SHIFT: usize = 64;

/// The largest sidelobe that a generated flag has in its own context.
const OWN_LIMIT: u8 = 16;

/// The largest sum that a generated flag has anywhere in a trial's fill.
const FILL_LIMIT: u8 = 22;

/// The 96 bits that lie between the contents of two frames to one address.
pub(super) struct Context {
    flag: Flag,
    bits: u128,
}

impl Context {
    pub(super) fn new(flag: Flag) -> Self {
        let fields = [flag.end_word(), PREAMBLE, flag.word()];
        Self { flag, bits: fields.iter().fold(0, |bits, &word| bits << 32 | u128::from(word)) }
    }

    pub(super) fn flag(&self) -> Flag {
        self.flag
    }

    /// Each shift and the sum there of a filter set to `listener`, without the two true peaks.
    pub(super) fn sidelobes(&self, listener: Flag) -> impl Iterator<Item = (usize, i8)> {
        let peaks = usize::from(listener == self.flag);
        (peaks..=LAST_SHIFT - peaks).map(move |shift| {
            (shift, correlation((self.bits >> (LAST_SHIFT - shift)) as u32, listener.word()))
        })
    }

    fn within(&self, listener: Flag, limit: u8) -> bool {
        self.sidelobes(listener).all(|(_, sum)| sum.unsigned_abs() <= limit)
    }

    /// Whether the flag is new to `book`, and no sum between it and a member exceeds `limit`.
    pub(super) fn fits(&self, book: &[Self], limit: u8) -> bool {
        book.iter().all(|other| {
            other.flag != self.flag
                && self.within(other.flag, limit)
                && other.within(self.flag, limit)
        })
    }
}

/// The tests that a flag must pass by itself.
pub(super) struct Screen {
    /// The fill never changes, so a flag hidden in it would bar a `paper` network from every trial.
    fill: Vec<u32>,
}

impl Screen {
    pub(super) fn new() -> Self {
        let longest = Trial::filling(0, usize::MAX).fill_bytes;
        Self { fill: windows(Trial::fill().take(longest.into())).collect() }
    }

    pub(super) fn admit(&self, word: u32) -> Option<Context> {
        let context = Context::new(Flag::new(word).ok()?);
        let clear = |&window: &u32| correlation(window, word).unsigned_abs() <= FILL_LIMIT;
        (context.within(context.flag, OWN_LIMIT) && self.fill.iter().all(clear)).then_some(context)
    }
}
