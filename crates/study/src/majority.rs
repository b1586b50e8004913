//! The golden model's voter, over a given set of copies.

use meteorgram_model::Voter;

/// The numbers of copies that reports compare.
pub(crate) const COPIES: [usize; 4] = [1, 3, 5, 7];

/// What the voter offers last, after each copy in turn: the majority once it has one.
pub(crate) fn votes(
    copies: impl IntoIterator<Item = Vec<bool>>,
) -> impl Iterator<Item = Vec<bool>> {
    let mut voter = Voter::default();
    copies.into_iter().map(move |copy| voter.push(&copy, 0).pop().map_or(copy, |last| last.bits))
}
