use crate::message::seeded;
use meteorgram_protocol::*;
use proptest::prelude::*;

pub fn paper_frame(flag: Flag, body: &[u8]) -> Frame {
    let body = Body::from_bytes(body.to_vec()).unwrap();
    Frame::new(Profile::Paper, BitRate::R2400, flag, body).unwrap()
}

/// The paper's receiver's framing without noise: each address and content that it cuts from two repeats.
pub fn frames_heard(frame: &Frame, listening: &[Flag]) -> Vec<(Flag, Vec<bool>)> {
    let (mut window, mut open, mut heard) = (0_u32, None::<(Flag, Vec<bool>)>, Vec::new());
    for bit in frame.bits().repeat(2) {
        window = window << 1 | u32::from(bit);
        let wrong_bits = |word: u32| (window ^ word).count_ones();
        if let Some((_, bits)) = &mut open {
            bits.push(bit);
        }
        if let Some(&flag) = listening.iter().find(|flag| wrong_bits(flag.word()) <= 3) {
            open = Some((flag, Vec::new()));
        } else {
            heard.extend(open.take_if(|(flag, _)| wrong_bits(flag.end_word()) <= 2));
        }
    }
    heard
}

fn hiding(word: u32, shift: u32) -> Vec<u8> {
    [&[0x80, 0x00][..], &(u64::from(word) << (32 - shift)).to_be_bytes()].concat()
}

fn check(body: &[u8], network: &[Flag]) -> Result<(), Hazard> {
    paper_frame(Flag::DEFAULT, body).check(network, Thresholds::default())
}

#[test]
fn a_false_flag_is_refused_with_its_position() {
    let refusal = check(&hiding(Flag::DEFAULT.word() ^ 0x0700, 3), &[]).unwrap_err();
    assert!(matches!(refusal, Hazard::FalseStart(FalseFlag { bit: 83, sum: 26, .. })));
    assert!(refusal.to_string().contains("frame bit 83 (in payload byte 2)"), "{refusal}");
    let refusal = check(&hiding(Flag::DEFAULT.end_word() ^ 0x0300, 0), &[]);
    assert!(matches!(refusal, Err(Hazard::FalseEnd(FalseFlag { bit: 80, sum: -28, .. }))));
}

#[test]
fn another_address_matters_only_as_a_start() {
    let other = BookMethod::Bch.generate(1, 1).unwrap()[0];
    assert_eq!(check(&hiding(other.word(), 5), &[]), Ok(()));
    assert!(matches!(check(&hiding(other.word(), 5), &[other]), Err(Hazard::FalseStart(_))));
    assert_eq!(check(&hiding(other.end_word(), 5), &[other]), Ok(()));
}

#[test]
fn a_start_between_frames_matters_only_with_an_end() {
    let straddling = Flag::new(0xAAAA_46B2 ^ 1).unwrap();
    assert_eq!(check(&[0, 7], &[straddling]), Ok(()));
    let refusal = check(&hiding(straddling.end_word(), 0), &[straddling]);
    assert!(matches!(refusal, Err(Hazard::FalseFrame(..))));
}

#[test]
fn a_body_like_an_inverted_preamble_is_refused() {
    // Each wrong bit of the body shows again in the checksum.
    assert_eq!(check(&[0x45, 0x55, 0x54], &[]), Err(Hazard::InvertedPreamble));
    assert_eq!(check(&[0x45, 0x57, 0x54], &[]), Ok(()));
    assert_eq!(check(&[0x55; 4], &[]), Ok(()));
}

#[test]
fn the_standard_profile_carries_flags_but_no_shorter_frame() {
    let frame = |flag, body: &[u8]| {
        let body = Body::from_bytes(body.to_vec()).unwrap();
        Frame::new(Profile::Standard, BitRate::R2400, flag, body).unwrap()
    };
    let check = |body: &[u8], network: &[Flag]| {
        frame(Flag::DEFAULT, body).check(network, Thresholds::default())
    };
    assert_eq!(check(&hiding(Flag::DEFAULT.word(), 0), &[]), Ok(()));
    let embedded = |flag, bit| Err(Hazard::EmbeddedFrame { flag, bit });
    let inner = frame(Flag::DEFAULT, &[0x80, 7]);
    assert_eq!(check(&inner.bytes()[8..], &[]), embedded(Flag::DEFAULT, 32));
    let mut shifted = inner.bits().to_bitvec();
    shifted.shift_end(3);
    assert_eq!(check(shifted.as_raw_slice(), &[]), embedded(Flag::DEFAULT, 99));
    assert_eq!(check((!shifted).as_raw_slice(), &[]), embedded(Flag::DEFAULT, 99));
    let other = BookMethod::Bch.generate(1, 1).unwrap()[0];
    let forwarded = frame(other, &[0x80, 7]);
    assert_eq!(check(forwarded.bytes(), &[]), Ok(()));
    assert_eq!(check(forwarded.bytes(), &[other]), embedded(other, 96));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_frame_passes_exactly_when_the_receiver_hears_it_whole(
        inverted: bool,
        shift in 0..=32_u32,
        errors in proptest::collection::vec(0..32_u32, 0..7),
    ) {
        let word = if inverted { Flag::DEFAULT.end_word() } else { Flag::DEFAULT.word() };
        let body = hiding(errors.iter().fold(word, |word, bit| word ^ 1 << bit), shift);
        let frame = paper_frame(Flag::DEFAULT, &body);
        let whole = (Flag::DEFAULT, frame.bits()[64..].iter().by_vals().collect());
        let heard_whole = frames_heard(&frame, &[Flag::DEFAULT]) == [whole.clone(), whole];
        prop_assert_eq!(check(&body, &[]).is_ok(), heard_whole);
    }
}
