//! The voter's rules, on copies of eight bits.

use meteorgram_model::Voter;

/// Each candidate as a byte, with its count of copies.
fn push(voter: &mut Voter, byte: u8, tag: u8) -> Vec<(u8, u8)> {
    let bits: Vec<bool> = (0..8).rev().map(|place| byte >> place & 1 == 1).collect();
    let pack = |bits: &[bool]| bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
    voter.push(&bits, tag).iter().map(|it| (pack(&it.bits), it.copies)).collect()
}

/// The candidates after the last copy.
fn vote(copies: &[u8]) -> Vec<(u8, u8)> {
    let mut voter = Voter::default();
    copies.iter().fold(Vec::new(), |_, &copy| push(&mut voter, copy, 0))
}

#[test]
fn each_copy_is_tried_alone_and_the_majority_from_the_third_on() {
    assert_eq!(vote(&[0x01]), [(0x01, 1)]);
    assert_eq!(vote(&[0x01, 0x02]), [(0x02, 1)]);
    assert_eq!(vote(&[0x01, 0x02, 0x04]), [(0x04, 1), (0x00, 3)]);
}

#[test]
fn a_tie_takes_the_newest_bit() {
    assert_eq!(vote(&[0, 0, 1, 1])[1], (1, 4));
    assert_eq!(vote(&[1, 1, 0, 0])[1], (0, 4));
}

#[test]
fn counts_stop_at_seven_and_copies_at_fifteen() {
    for (old, new) in [(0, 1), (1, 0)] {
        let after = |contrary| vote(&[vec![old; 200], vec![new; contrary]].concat())[1];
        assert_eq!((after(6), after(7)), ((old, 15), (new, 15)));
    }
}

#[test]
fn more_than_a_quarter_of_contrary_bits_is_a_new_message() {
    assert_eq!(vote(&[0, 0, 0, 0b011]), [(0b011, 1), (0, 4)]);
    assert_eq!(vote(&[0, 0, 0, 0b111]), [(0b111, 1)]);
    assert_eq!(vote(&[0, 0, 0, 0b111, 0b111, 0b110])[1], (0b111, 3));
}

#[test]
fn another_length_or_tag_or_a_clear_starts_again() {
    let interruptions: [fn(&mut Voter); 3] = [
        |voter| assert_eq!(voter.push(&[false; 16], 0).len(), 1),
        |voter| assert_eq!(push(voter, 0, 1).len(), 1),
        Voter::clear,
    ];
    for interrupt in interruptions {
        let mut voter = Voter::default();
        (0..5).for_each(|_| drop(push(&mut voter, 0, 0)));
        interrupt(&mut voter);
        let after = [1, 1, 0].map(|copy| push(&mut voter, copy, 0));
        assert_eq!(after, [vec![(1, 1)], vec![(1, 1)], vec![(0, 1), (1, 3)]]);
    }
}
