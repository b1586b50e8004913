//! The paper's majority voter.

use crate::meteor::common::vote_memory::VoteMemory;
use crate::meteor::parameters::{HARD_LIMIT, MAX_FRAGMENTS, VOTE_PLACES};

/// Bits to try against the checksum.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// T, INF and CS.
    pub bits: Vec<bool>,
    /// The copies behind them, counted up to 15.
    pub copies: u8,
}

/// Votes over copies of a frame.
///
/// - A tie takes the newest copy's bit.
/// - A count stops at +7 or -7.
/// - A copy of another length or tag starts the vote again.
/// - So does one that contradicts the vote in more than a quarter of its bits: the message changed.
#[derive(Clone, Debug)]
pub struct Voter {
    votes: VoteMemory,
    length_and_tag: (usize, u8),
    copies: u8,
}

impl Default for Voter {
    fn default() -> Self {
        Self { votes: VoteMemory::new(HARD_LIMIT), length_and_tag: (0, 0), copies: 0 }
    }
}

impl Voter {
    /// Adds a copy of up to 1024 bits. Gives the copy alone and then, from the third on, the majority.
    pub fn push(&mut self, copy: &[bool], tag: u8) -> Vec<Candidate> {
        let copy = &copy[..copy.len().min(VOTE_PLACES)];
        let against = |(&bit, &sum): (&bool, &i8)| sum != 0 && (sum > 0) != bit;
        let contradicted = copy.iter().zip(self.votes.sums()).filter(|&pair| against(pair)).count();
        if self.length_and_tag != (copy.len(), tag) || 4 * contradicted > copy.len() {
            self.clear();
        }
        self.length_and_tag = (copy.len(), tag);
        self.copies = (self.copies + 1).min(MAX_FRAGMENTS);
        self.votes.add(copy.iter().map(|&bit| if bit { 1 } else { -1 }));

        let mut candidates = vec![Candidate { bits: copy.to_vec(), copies: 1 }];
        if self.copies >= 3 {
            let majority = copy.iter().zip(self.votes.sums()).map(|pair| pair.0 ^ against(pair));
            candidates.push(Candidate { bits: majority.collect(), copies: self.copies });
        }
        candidates
    }

    /// Drops every vote.
    pub fn clear(&mut self) {
        self.votes.clear();
        self.copies = 0;
    }
}
