//! The lock rules, on sums that are chosen period by period.

use meteorgram_model::{Subclocks, Synchronizer};

const THRESHOLD: u8 = 20;

/// The periods whose win brings a lock. Each letter of `winners` is a period: `a` to `d` name its
/// winning interval, and a capital wins with a sum over the threshold.
fn locks(rule: &str, winners: &str, hold: bool) -> Vec<(usize, char)> {
    let mut synchronizer =
        Synchronizer::new(Subclocks::default(), rule.parse().unwrap(), THRESHOLD);
    let (mut values, mut found) = ([0i16; 4], Vec::new());
    // A win counts only between two periods of the other sign, so two more periods frame the script.
    for (period, letter) in format!("d{winners}d").bytes().enumerate() {
        let peak = i16::from(THRESHOLD) + i16::from(letter.is_ascii_uppercase());
        for interval in 0..4 {
            let size =
                if interval == usize::from(letter.to_ascii_lowercase() - b'a') { peak } else { 19 };
            let sum = if period % 2 == 0 { size } else { -size };
            values[interval] += sum - values.iter().sum::<i16>();
            let step = synchronizer.push(values[interval].try_into().unwrap(), hold);
            found.extend(
                step.locked.map(|interval| (period - 1, char::from(b'a' + interval as u8))),
            );
        }
    }
    found
}

#[test]
fn count_needs_p_wins_within_32_periods() {
    assert_eq!(locks("count:3", "abacba", false), [(6, 'a')]);
    let apart = |gap: usize| locks("count:2", &format!("a{}a", "b".repeat(gap)), false);
    assert!(!apart(2).contains(&(4, 'a')), "the lock to b empties the record");
    let spread = |gap: usize| format!("{}{}a", "a".repeat(15), &"bcd".repeat(9)[..gap]);
    assert_eq!(locks("count:16", &spread(16), false), [(32, 'a')]);
    assert_eq!(locks("count:16", &spread(17), false), []);
}

#[test]
fn in_a_row_starts_again_at_another_winner_and_after_a_lock() {
    assert_eq!(locks("in-a-row:3", "aabaacccccc", false), [(8, 'c'), (11, 'c')]);
}

#[test]
fn k_of_n_looks_back_n_periods() {
    assert_eq!(locks("3-of-4", "abaa", false), [(4, 'a')]);
    assert_eq!(locks("3-of-4", "abcaa", false), []);
}

#[test]
fn the_first_hybrid_needs_the_second_win_strong() {
    assert_eq!(locks("hybrid-in-a-row", "aA", false), [(2, 'a')]);
    assert_eq!(locks("hybrid-in-a-row", "AabAB", false), []);
}

#[test]
fn the_second_hybrid_needs_either_win_strong() {
    assert_eq!(locks("hybrid-2-of-3", "Aba", false), [(3, 'a')]);
    assert_eq!(locks("hybrid-2-of-3", "abA", false), [(3, 'a')]);
    assert_eq!(locks("hybrid-2-of-3", "aBacdA", false), []);
}

#[test]
fn nothing_locks_inside_a_frame() {
    assert_eq!(locks("count:1", "aaaa", true), []);
}

#[test]
fn a_preamble_gives_the_timing_for_every_n_and_offset() {
    let data = [1, 1, 1, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 1].map(|bit| bit == 1);
    let bits: Vec<bool> = (0..32).map(|n| n % 2 == 0).chain(data).collect();
    for (n, offset) in (2..=16).flat_map(|n| (0..n).map(move |offset| (n, offset))) {
        let mut synchronizer = Synchronizer::new(Subclocks::new(n).unwrap(), Default::default(), 0);
        let values = bits.iter().flat_map(|&bit| vec![if bit { 9 } else { -9 }; n]).skip(offset);
        let steps: Vec<_> = values.map(|value| synchronizer.push(value, false)).collect();
        assert_eq!(steps.iter().find_map(|step| step.locked), Some(n - 1 - offset));
        let decided: Vec<bool> = steps.iter().filter_map(|step| step.bit).collect();
        assert!(decided.ends_with(&bits[16..]), "N = {n}, offset {offset}");
    }
}
