//! What has been gathered for one address: a sum of votes for each coded symbol of the period.

use super::parameters::*;
use crate::dsp::viterbi::SOFT_LIMIT;
use meteorgram_protocol::coded::{CODED_SYMBOLS, whitening};
use std::sync::LazyLock;

static WHITENING: LazyLock<[bool; CODED_SYMBOLS]> = LazyLock::new(whitening);

#[derive(Clone, Debug)]
pub struct Sums {
    pub values: Box<[i8; CODED_SYMBOLS]>,
    /// The tag of the message that they belong to.
    tag: usize,
    /// How often that tag has been found lately, less the finds of others.
    trust: u8,
    /// The trails that they come from.
    pub fragments: u8,
}

impl Default for Sums {
    fn default() -> Self {
        Self { values: Box::new([0; CODED_SYMBOLS]), tag: 0, trust: 0, fragments: 0 }
    }
}

impl Sums {
    /// Adds a symbol times its carrier, rounded. The sums saturate, so later trails can outvote a bad one.
    pub fn add(&mut self, number: usize, product: i32) {
        let halves = product >> (VOTE_SHIFT - 1);
        let vote = (if WHITENING[number] { !halves } else { halves } + 1) >> 1;
        let limit = i32::from(SOFT_LIMIT);
        self.values[number] = (i32::from(self.values[number]) + vote).clamp(-limit, limit) as i8;
    }

    /// Whether a signal of `tag` may be added. The sums start afresh if it has taken over.
    pub fn admit(&mut self, tag: usize, is_sure: bool) -> bool {
        if tag == self.tag {
            self.trust = (self.trust + 1).min(MAX_TRUST);
        } else if is_sure || self.trust == 0 {
            self.clear();
            (self.tag, self.trust) = (tag, 0);
        } else {
            self.trust -= 1;
        }
        tag == self.tag
    }

    pub fn clear(&mut self) {
        self.values.fill(0);
        self.fragments = 0;
    }
}
