//! Turns the segment before the window into votes, each group by the carrier of the pilots near it.
//!
//! Only pilots tell the carrier, so its phase cannot slip by half a turn in a fade.

use super::locator::Position;
use super::parameters::*;
use super::pilots::Pilots;
use super::ring::{Carrier, Ring};
use crate::meteor::demodulator::sum::Sum;
use meteorgram_protocol::coded::{CODED_IN_GROUP, GROUP_SYMBOLS, GROUPS};

const SEGMENT_GROUPS: usize = HOP / GROUP_SYMBOLS;

/// Gives `vote` the number in the period of each coded symbol that has a carrier, and the symbol
/// times that carrier.
pub fn demap(
    ring: &Ring,
    carrier: Carrier,
    position: Position,
    pilots: &Pilots,
    mut vote: impl FnMut(usize, i32),
) {
    let step = carrier.step + if position.inverted { TURN / 2 } else { 0 };
    // Groups count from the window's first pair.
    let symbol = |group: isize, place: usize| {
        let index = group * GROUP_SYMBOLS as isize + (position.start + place) as isize;
        ring.symbol(index, Carrier { step, phase: 0, ..carrier })
    };
    let in_period = |group: isize| (2 * position.pair).wrapping_add_signed(group) % GROUPS;
    let first = -(SEGMENT_GROUPS as isize);
    let plain: [Sum; SEGMENT_GROUPS + 2 * MAX_PILOTS - 1] = std::array::from_fn(|place| {
        let group = first + 1 - MAX_PILOTS as isize + place as isize;
        symbol(group, 0).times(if pilots.is_one(position.tag, in_period(group)) { 1 } else { -1 })
    });
    for (group, around) in (first..).zip(plain.array_windows()) {
        let Some(reference) = estimate(around) else { continue };
        for place in 0..CODED_IN_GROUP {
            vote(
                in_period(group) * CODED_IN_GROUP + place,
                symbol(group, 1 + place).dot(reference),
            );
        }
    }
}

/// The carrier in the middle of `pilots`, from the fewest that show it clearly: few follow a fast
/// fade, and many find a weak trail. Each side must show it, or noise beside a trail would vote.
fn estimate(pilots: &[Sum; 2 * MAX_PILOTS]) -> Option<Sum> {
    (MIN_PILOTS.ilog2()..=MAX_PILOTS.ilog2()).map(|power| 1 << power).find_map(|count: usize| {
        // Fewer pilots are each counted several times, so that the scale stays the same.
        let repeats = (MAX_PILOTS / count) as i32;
        let side = |first: usize| {
            pilots[first..][..count].iter().fold(Sum::default(), |sum, &it| sum + it).times(repeats)
        };
        let (before, after) = (side(MAX_PILOTS - count), side(MAX_PILOTS));
        let both = before + after;
        let reaches = |sum: Sum, bar: i32| sum.dot(sum) >= bar * repeats;
        (reaches(before, SIDE_BAR) && reaches(after, SIDE_BAR) && reaches(both, BOTH_BAR))
            .then_some(both)
    })
}
