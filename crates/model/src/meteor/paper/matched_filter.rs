//! The paper's 32-bit programmable matched filter.

use meteorgram_protocol::Thresholds;

/// The filter's answer to one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// Agreements less disagreements between the last 32 bits and the address.
    pub sum: i8,
    /// The sum says F.
    pub start: bool,
    /// The sum says F*.
    pub end: bool,
    /// The bit that left the filter: the one 32 bits before the newest.
    pub delayed: bool,
}

/// Compares the last 32 bits with an address. After reset they are zeros.
#[derive(Clone, Debug, Default)]
pub struct MatchedFilter {
    recent: u32,
}

impl MatchedFilter {
    /// Shifts in `bit` and compares.
    pub fn push(&mut self, bit: bool, address: u32, thresholds: Thresholds) -> Match {
        let delayed = self.recent >> 31 == 1;
        self.recent = self.recent << 1 | u32::from(bit);
        let sum = 32 - 2 * (self.recent ^ address).count_ones() as i8;
        Match { sum, start: sum >= thresholds.start(), end: sum <= thresholds.end(), delayed }
    }
}
