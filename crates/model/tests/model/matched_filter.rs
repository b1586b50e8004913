//! The filter's sums and comparators.

use meteorgram_model::{Match, MatchedFilter};
use meteorgram_protocol::Thresholds;

const FLAG: u32 = 0x46B2_13E7;

fn send(filter: &mut MatchedFilter, word: u32) -> Vec<Match> {
    let push = |place: u32| filter.push(word >> place & 1 == 1, FLAG, Thresholds::default());
    (0..32).rev().map(push).collect()
}

#[test]
fn each_wrong_bit_costs_two_and_the_paper_allows_three_in_f_and_two_in_its_complement() {
    for (word, sum, start, end) in [
        (FLAG, 32, true, false),
        (FLAG ^ 0x8001_0001, 26, true, false),
        (FLAG ^ 0x8001_0003, 24, false, false),
        (0, 0, false, false),
        (u32::MAX, 0, false, false),
        (!FLAG ^ 0x0000_0700, -26, false, false),
        (!FLAG ^ 0x0000_0300, -28, false, true),
        (!FLAG, -32, false, true),
    ] {
        let found = send(&mut MatchedFilter::default(), word)[31];
        assert_eq!((found.sum, found.start, found.end), (sum, start, end), "{word:#x}");
    }
}

#[test]
fn bits_leave_32_places_later() {
    let mut filter = MatchedFilter::default();
    let left =
        |found: Vec<Match>| found.iter().fold(0, |word, it| word << 1 | u32::from(it.delayed));
    assert_eq!(left(send(&mut filter, 0xDEAD_BEEF)), 0);
    assert_eq!(left(send(&mut filter, 0)), 0xDEAD_BEEF);
}
