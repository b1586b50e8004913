use meteorgram_protocol::*;
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

fn text(text: &str) -> Message {
    Message::Text(text.into())
}

fn encode(message: &Message, capacity: usize) -> Result<Body, MessageError> {
    message.to_body(Sequence::default(), capacity)
}

fn decode(bytes: &[u8]) -> Result<Message, Undecoded> {
    Message::from_body(&Body::from_bytes(bytes.to_vec()).unwrap())
}

#[test]
fn bodies_match_the_vectors() {
    let fields = vec!["Dee".into(), "412".into(), String::new()];
    for (message, sequence, expected) in [
        (Message::Voice(7), 0, "0007"),
        (Message::Numeric("(12) 3-".into()), 2, "22f12ec3da"),
        (text("FLOOD"), 1, "418d327cf880"),
        (text("SHELTER"), 1, "41a7222cca916900"),
        (text("é"), 0, "60c3a9"),
        (text("A\0"), 0, "604100"),
        (Message::Heartbeat(0x1234), 3, "e3e01234"),
        (Message::Data(vec![0, 255]), 15, "8f00ff"),
        (Message::Template { number: 3, fields }, 0, "a0030344656582412a00"),
        (Message::Trial(Trial::filling(1_700_000_000, 8)), 0, "c06553f100fb501be0"),
    ] {
        let body = message.to_body(Sequence::new(sequence).unwrap(), 73).unwrap();
        assert_eq!(hex(body.as_bytes()), expected);
        assert_eq!(Message::from_body(&body), Ok(message));
    }
}

#[test]
fn the_excess_is_given_in_the_formats_own_unit() {
    let refusal = |message| encode(&message, 73).unwrap_err().to_string();
    assert!(encode(&text(&"a".repeat(83)), 73).is_ok());
    assert!(refusal(text(&"a".repeat(84))).contains("1 character too long"));
    assert!(encode(&Message::Numeric("1".repeat(146)), 73).is_ok());
    assert!(refusal(Message::Numeric("1".repeat(149))).contains("3 digits too long"));
    assert!(refusal(Message::Data(vec![0; 75])).contains("2 bytes too long"));
    assert!(refusal(text(&"я".repeat(38))).contains("3 bytes too long (its last 2 characters)"));
    let template = Message::Template { number: 0, fields: vec!["x".repeat(256)] };
    assert!(refusal(template.clone()).contains("185 bytes too long"));
    assert!(encode(&template, usize::MAX).is_err());
    assert!(encode(&Message::Voice(1), 0).is_err());
}

#[test]
fn nothing_is_replaced_or_sent_empty() {
    for empty in [text(""), Message::Numeric(String::new()), Message::Data(vec![])] {
        assert_eq!(encode(&empty, 73), Err(MessageError::Empty));
    }
    for character in ['_', 'u', '.', '٣'] {
        let refusal = encode(&Message::Numeric(format!("1{character}")), 73);
        assert_eq!(refusal, Err(MessageError::NotNumeric { character, position: 2 }));
    }
    assert!("16".parse::<Sequence>().is_err());
    assert_eq!("15".parse::<Sequence>().unwrap().next().get(), 0);
}

#[test]
fn an_unreadable_body_is_kept_with_its_reason() {
    for (bytes, defect) in [
        (&[0x00, 1, 2][..], Defect::Length),
        (&[0x10, 1], Defect::Encrypted),
        (&[0x20, 0xA1], Defect::Padding),
        (&[0x20, 0xAA], Defect::Padding),
        (&[0x40, 0x00], Defect::Padding),
        (&[0x40, 0x83], Defect::Padding),
        (&[0x40, 0x01, 0x04], Defect::Padding),
        (&[0x60, 0xFF], Defect::NotUtf8),
        (&[0xA0, 1, 2, b'x'], Defect::Length),
        (&[0xC0, 1, 2, 3], Defect::Length),
        (&[0xE0, 0xAB], Defect::Reserved),
    ] {
        let undecoded = decode(bytes).unwrap_err();
        assert_eq!((undecoded.body.as_bytes(), undecoded.defect), (bytes, defect));
        assert!(undecoded.to_string().ends_with(&hex(&bytes[1..])));
    }
}

#[test]
fn a_damaged_trial_is_compared_with_what_was_sent() {
    let trial = Trial::filling(1_709_210_096, 73);
    assert_eq!(trial.to_string(), "trial sent 2024-02-29 12:34:56 UTC");
    assert_eq!(Trial::filling(u32::MAX, 4).to_string(), "trial sent 2106-02-07 06:28:15 UTC");
    let mut bytes = encode(&Message::Trial(trial), 73).unwrap().as_bytes().to_vec();
    bytes[1] ^= 0x80;
    bytes[30] ^= 0x11;
    assert_eq!(Trial::fill_errors(&bytes[1..]), BitErrors { compared: 552, wrong: 2 });
    assert_eq!(Trial::fill_errors(&bytes[1..3]), BitErrors::default());
    assert_eq!(trial.errors_in(&bytes[1..]), BitErrors { compared: 584, wrong: 3 });
    assert_eq!(decode(&bytes).unwrap_err().defect, Defect::Fill(2));
}

#[test]
fn control_characters_are_shown_and_scripts_left_alone() {
    assert_eq!(terminal_safe("a\x1b[2J\r\n\0\u{9b}"), r"a\u{1b}[2J\r\n\u{0}\u{9b}");
    assert_eq!(terminal_safe("\u{202e}\u{2066}\x7f"), r"\u{202e}\u{2066}\u{7f}");
    let plain = "Повінь \"洪水\" می\u{200c}رود C:\\x";
    assert_eq!(terminal_safe(plain), plain);
}

fn messages() -> impl Strategy<Value = Message> {
    let field = prop_oneof!["[0-9U ()-]{0,9}", "(?s).{0,5}"];
    prop_oneof![
        any::<u8>().prop_map(Message::Voice),
        "[0-9U ()-]{1,242}".prop_map(Message::Numeric),
        "[\\x01-\\x7f]{1,138}".prop_map(Message::Text),
        "[\\x00-\\x03]{1,20}".prop_map(Message::Text),
        "(?s).{1,30}".prop_map(Message::Text),
        vec(any::<u8>(), 1..=121).prop_map(Message::Data),
        (any::<u8>(), vec(field, 0..5))
            .prop_map(|(number, fields)| Message::Template { number, fields }),
        (any::<u32>(), 0..122_usize).prop_map(|(t, n)| Message::Trial(Trial::filling(t, n))),
    ]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn every_format_round_trips_and_fits_exactly(message in messages(), number in 0..16_u8) {
        let body = message.to_body(Sequence::new(number).unwrap(), 121).unwrap();
        prop_assert_eq!(body.status().sequence(), number);
        prop_assert!(encode(&message, body.payload().len()).is_ok());
        prop_assert!(encode(&message, body.payload().len() - 1).is_err());
        prop_assert_eq!(Message::from_body(&body), Ok(message));
    }

    #[test]
    fn any_bytes_decode_or_are_kept(
        bytes in prop_oneof![vec(any::<u8>(), 2..6), vec(any::<u8>(), 2..=122)]
    ) {
        match decode(&bytes) {
            Ok(message) => {
                prop_assert!(!message.to_string().contains(char::is_control));
                let body = message.to_compressed_body(Sequence::default(), 121).unwrap();
                prop_assert_eq!(Message::from_body(&body), Ok(message));
            }
            Err(undecoded) => prop_assert_eq!(undecoded.body.as_bytes(), bytes),
        }
    }
}
