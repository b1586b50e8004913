//! The pilots of one address, as signs.

use super::parameters::WINDOW_PAIRS;
use meteorgram_protocol::Flag;
use meteorgram_protocol::coded::{GROUPS, TAGS, pilots};

/// The pairs of groups in a period.
pub const PAIRS: usize = GROUPS / 2;

/// The signs of one kind of pilot through a period, and on for one window more.
type Signs = [i16; PAIRS + WINDOW_PAIRS];

#[derive(Clone, Debug)]
pub struct Pilots {
    pub flag: Flag,
    pub of_flag: Signs,
    pub of_key: [Signs; TAGS],
}

impl Pilots {
    pub fn new(flag: Flag) -> Self {
        let signs = |tag: usize, parity: usize| {
            let pilots = pilots(flag, tag);
            std::array::from_fn(|pair| if pilots[pair % PAIRS * 2 + parity] { 1 } else { -1 })
        };
        Self { flag, of_flag: signs(0, 0), of_key: std::array::from_fn(|tag| signs(tag, 1)) }
    }

    /// Whether the pilot of `group`, which may lie outside the period, is a one.
    pub fn is_one(&self, tag: usize, group: usize) -> bool {
        let signs = if group.is_multiple_of(2) { &self.of_flag } else { &self.of_key[tag] };
        signs[group / 2 % PAIRS] > 0
    }
}
