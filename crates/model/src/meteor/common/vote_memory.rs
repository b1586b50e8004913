//! Saturating sums of votes, one for each place in a frame. Hard bits vote +1 or -1.

use crate::meteor::parameters::VOTE_PLACES;

#[derive(Clone, Debug)]
pub struct VoteMemory {
    limit: i8,
    sums: Box<[i8; VOTE_PLACES]>,
}

impl VoteMemory {
    pub fn new(limit: i8) -> Self {
        Self { limit, sums: Box::new([0; VOTE_PLACES]) }
    }

    pub fn sums(&self) -> &[i8; VOTE_PLACES] {
        &self.sums
    }

    /// Adds `votes` from place 0 on.
    pub fn add(&mut self, votes: impl IntoIterator<Item = i8>) {
        for (sum, vote) in self.sums.iter_mut().zip(votes) {
            *sum = sum.saturating_add(vote).clamp(-self.limit, self.limit);
        }
    }

    pub fn clear(&mut self) {
        self.sums.fill(0);
    }
}
