use meteorgram_protocol::coded::{CLASSES, CODED_SYMBOLS, Class, TAGS, pilots, symbols};
use meteorgram_protocol::{AirMode, BitRate, Body, Flag, Frame, Profile, Thresholds, hex};

const PAGE: &str = include_str!("../../../../docs/air-interface.md");

fn frame(flag: Flag, body: Vec<u8>) -> Frame {
    Frame::in_mode(AirMode::Coded, BitRate::R1200, flag, Body::from_bytes(body).unwrap()).unwrap()
}

/// The page's vectors come from a second implementation.
#[test]
fn the_vectors_of_the_page_hold() {
    for (flag, body) in [
        (Flag::DEFAULT, vec![0x00, 0x07]),
        (Flag::DEFAULT, vec![0x41, 0x8D, 0x32, 0x7C, 0xF8, 0x80]),
        (Flag::new(0x06DA_DCE1).unwrap(), vec![0x22, 0xF1, 0x2E, 0xC3, 0xDA]),
        (Flag::DEFAULT, [0x83].into_iter().chain(0..118).collect()),
    ] {
        let frame = frame(flag, body);
        let (bytes, symbols) = (frame.bytes(), symbols(flag, frame.body()).unwrap());
        let first_symbols = symbols[..64].iter().fold(0u64, |word, &it| word << 1 | u64::from(it));
        let crc = crc::Crc::<u32>::new(&crc::CRC_32_BZIP2).checksum(bytes);
        let (first, last) = (hex(&bytes[..8]), hex(&bytes[636..]));
        let row = format!("| `{first_symbols:016x}` | `{first}` | `{last}` | `{crc:08x}` |");
        assert!(PAGE.contains(&row), "{row}");
    }
}

#[test]
fn the_page_lists_the_classes() {
    let row = |value: fn(Class) -> usize| CLASSES.map(|it| format!(" {} |", value(it))).concat();
    assert!(PAGE.contains(&row(|class| class.bytes)) && PAGE.contains(&row(|class| class.stride)));
}

#[test]
fn a_period_holds_every_step_of_every_class_under_every_generator() {
    for class in CLASSES {
        let mut seen = vec![[false; 4]; class.steps()];
        (0..CODED_SYMBOLS).for_each(|n| seen[n * class.stride % class.steps()][n % 4] = true);
        assert!(seen.as_flattened().iter().all(|&it| it), "{class:?}");
    }
}

#[test]
fn keys_of_other_tags_and_of_the_nearest_flags_agree_by_chance_alone() {
    let key = |flag, tag| pilots(flag, tag).into_iter().skip(1).step_by(2).collect::<Vec<_>>();
    let near = (0..31).filter_map(|place| Flag::new(Flag::DEFAULT.word() ^ 3 << place).ok());
    let others = near.map(|flag| (flag, 0)).chain((1..TAGS).map(|tag| (Flag::DEFAULT, tag)));
    for (flag, tag) in others {
        let same = key(Flag::DEFAULT, 0).into_iter().zip(key(flag, tag)).filter(|(a, b)| a == b);
        // Four standard deviations about half of 512.
        assert!((211..=301).contains(&same.count()), "{flag}, {tag}");
    }
}

#[test]
fn no_payload_is_refused_but_one_that_is_too_long() {
    let standard = Body::from_bytes(vec![0, 7]).unwrap();
    let standard = Frame::new(Profile::Standard, BitRate::R1200, Flag::DEFAULT, standard).unwrap();
    let wrapped = frame(Flag::DEFAULT, [&[0x80], standard.bytes()].concat());
    assert_eq!(wrapped.check(&[], Thresholds::default()), Ok(()));
    let long = Body::from_bytes(vec![0; 121]).unwrap();
    let error = Frame::in_mode(AirMode::Coded, BitRate::R3600, Flag::DEFAULT, long).unwrap_err();
    assert!(error.to_string().contains("2 more than the 118"), "{error}");
}
