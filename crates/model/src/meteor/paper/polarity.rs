//! Tells what lies between two frames of an inverted signal from a frame.
//!
//! Inversion swaps F and F*, so all from one frame's end to the next one's start looks like a frame,
//! and may pass the XOR. Such a copy ends like an inverted preamble, and has no preamble before it.

use meteorgram_protocol::PREAMBLE;

/// An ending with no more wrong bits than this may be an inverted preamble.
pub const SUSPECT_ERRORS: u32 = 10;
/// Random bits come this near to a preamble once in 285 times.
pub const PREAMBLE_ERRORS: u32 = 8;

#[derive(Clone, Debug, Default)]
pub struct PolarityGuard {
    /// The 32 bits before those in the matched filter.
    before_flag: u32,
    had_preamble: bool,
}

impl PolarityGuard {
    /// Takes the bit that left the matched filter, and whether a copy `started` with this bit.
    /// Returns whether a copy that ends here is suspect.
    pub fn push(&mut self, delayed: bool, started: bool) -> bool {
        self.before_flag = self.before_flag << 1 | u32::from(delayed);
        if started {
            self.had_preamble = (self.before_flag ^ PREAMBLE).count_ones() <= PREAMBLE_ERRORS;
        }
        !self.had_preamble && (self.before_flag ^ !PREAMBLE).count_ones() <= SUSPECT_ERRORS
    }
}
