use crate::message::seeded;
use meteorgram_protocol::serial::*;
use meteorgram_protocol::*;
use proptest::{collection::vec, prelude::*};

fn frames(line: &[u8]) -> Vec<Result<Vec<u8>, Damaged>> {
    let mut unframer = Unframer::default();
    line.iter().filter_map(|&byte| unframer.push(byte)).collect()
}

/// Heavy in the bytes that the framing reserves.
fn bytes(most: usize) -> impl Strategy<Value = Vec<u8>> {
    vec(
        prop_oneof![3 => any::<u8>(), 1 => prop::sample::select(&[0x7E, 0x7D, 0x5E, 0x5D][..])],
        0..most,
    )
}

const STATUS: [u8; 14] = [1, 0xE5, 9, 0x15, 1, 2, 0, 3, 4, 5, 6, 7, 8, 0];

#[test]
fn a_frame_has_the_documented_bytes() {
    // 0xFC891918 is the published check value of CRC-32/BZIP2.
    assert_eq!(hex(&frame(b"123456789")), "7e313233343536373839fc8919187e");
    assert_eq!(frame(&[0x7E, 0x7D])[..5], [0x7E, 0x7D, 0x5E, 0x7D, 0x5D]);
    assert_eq!(frames(&frame(&[0; 250])), [Ok(vec![0; 250])]);
    assert!(frames(&frame(&[0; 251]))[0].is_err());
}

#[test]
fn commands_have_the_documented_bytes() {
    let body = Body::from_bytes(vec![0, 7]).unwrap();
    let frame = Frame::new(Profile::Paper, BitRate::R2400, Flag::DEFAULT, body).unwrap();
    let order = Order::new(frame.clone(), Airtime::copies(&frame, 20).unwrap());
    assert_eq!(order.airtime.duration(BitRate::R2400).as_millis(), 1000);
    assert!(Airtime::copies(&order.frame, u64::MAX).is_err());
    assert_eq!(hex(&Command::Send(order).to_bytes(9)), "050900012c46b213e70007");
    let mut settings = Settings::default();
    settings.lock_threshold = 0x28;
    assert_eq!(
        hex(&Command::Configure(settings).to_bytes(1)),
        "040146b213e70000000000000000011a64082028"
    );
}

#[test]
fn a_report_has_the_documented_fields() {
    let registers = &Command::Configure(Settings::default()).to_bytes(0)[2..];
    let report = Report::from_bytes(&[&STATUS, registers, &[0x50, 2, 3, 0, 7]].concat()).unwrap();
    let Build { profile, bit_rate, combining, addresses, transmitter, commands, .. } = report.build;
    assert_eq!((profile, bit_rate, addresses), (Profile::Paper, BitRate::R2400, 3));
    assert!(!combining && transmitter && commands && report.transmitting && !report.refused);
    assert_eq!((report.tag, report.number, report.self_test), (9, 8, SelfTest::Passed));
    let Counters { flags, checksums_failed, overruns, clipped, lost, bad_commands, .. } =
        report.counters;
    assert_eq!(
        (flags, checksums_failed, [overruns, clipped, lost, bad_commands]),
        (258, 3, [4, 5, 6, 7])
    );
    let waiting = report.waiting.unwrap();
    assert_eq!(
        (waiting.flag, waiting.details, waiting.body.payload()),
        (Flag::DEFAULT, 0x03_0250, &[7][..])
    );

    let unknown_address = [&STATUS, registers, &[0, 0, 0x10, 0, 7]].concat();
    assert_eq!(Report::from_bytes(&unknown_address), Err(ReportError::Field("message")));
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn the_frame_after_any_garbage_comes_through(garbage in bytes(600), content in bytes(200)) {
        let found = frames(&[garbage, frame(&content)].concat());
        prop_assert_eq!(found.last(), Some(&Ok(content)));
    }

    #[test]
    fn a_damaged_frame_gives_no_other_content(content in bytes(200), place: prop::sample::Index, byte: u8) {
        let mut line = frame(&content);
        *place.get_mut(&mut line) = byte;
        prop_assert!(frames(&line).into_iter().flatten().all(|found| found == content));
    }

    #[test]
    fn settings_read_back_and_no_tail_upsets_the_reader(
        (start, end) in (1..=32i64, -32..=-1i64),
        (wins, spare) in (1..=16u8, 0..=16u8),
        hybrid in 0..4,
        tail in bytes(12),
        cut in 0..60usize,
    ) {
        let mut settings = Settings::from(Flag::new(Flag::DEFAULT.word().rotate_left(wins.into())).unwrap());
        settings.thresholds = Thresholds::new(start, end).unwrap();
        settings.lock_rule = match hybrid {
            0 => LockRule::HYBRID_IN_A_ROW,
            1 => LockRule::HYBRID_TWO_OF_THREE,
            _ => LockRule::k_of_n(wins, wins + spare).unwrap(),
        };
        let mut content = [&STATUS, &Command::Configure(settings.clone()).to_bytes(0)[2..], &tail].concat();
        content.truncate(cut);
        let sound = content.len() == 32 || content.len() >= 37 && content[34] < 0x10;
        prop_assert_eq!(Report::from_bytes(&content).ok().map(|report| report.settings), sound.then_some(settings));
    }
}
