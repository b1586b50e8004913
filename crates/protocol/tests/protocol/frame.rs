use meteorgram_protocol::*;

fn bytes(hex: &str) -> Vec<u8> {
    let digits = hex.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

#[test]
fn frames_match_the_air_interface_vectors() {
    for (profile, body, checksum) in [
        (Profile::Paper, "00 07", "07"),
        (Profile::Standard, "00 07", "7d8ec3d7"),
        (Profile::Standard, "22 f12ec3da", "ff2016a1"),
        (Profile::Standard, "41 8d327cf880", "08982db2"),
        (Profile::Paper, "41 a7222cca916900", "da"),
    ] {
        let framed = Body::from_bytes(bytes(body)).unwrap();
        let frame = Frame::new(profile, BitRate::R2400, Flag::DEFAULT, framed).unwrap();
        assert_eq!(frame.bytes(), bytes(&format!("aaaaaaaa 46b213e7 {body} {checksum} b94dec18")));
        assert!(frame.bits()[0] && !frame.bits()[1]);
    }
}

#[test]
fn the_longest_frame_lasts_300_ms_and_one_more_byte_is_refused() {
    for (profile, limits) in [(Profile::Paper, [31, 76, 121]), (Profile::Standard, [28, 73, 118])] {
        for (rate, limit) in BitRate::ALL.into_iter().zip(limits) {
            let frame = |length| {
                let body = Body::new(Status(0x80), &vec![1; length]).unwrap();
                Frame::new(profile, rate, Flag::DEFAULT, body)
            };
            assert_eq!(frame(limit).unwrap().air_time().as_millis(), 300);
            assert!(frame(limit + 1).unwrap_err().to_string().contains("1 more than"));
        }
    }
}

#[test]
fn a_body_needs_a_payload() {
    assert_eq!(Body::new(Status(0), &[]), Err(BodyError));
}
