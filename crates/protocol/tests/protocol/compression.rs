use crate::message::seeded;
use meteorgram_protocol::compression::TextTable;
use meteorgram_protocol::*;
use proptest::{collection::vec, prelude::*};

fn compressed(text: &str, capacity: usize) -> Result<Body, MessageError> {
    Message::Text(text.into()).to_compressed_body(Sequence::default(), capacity)
}

fn decode(payload: &[u8]) -> Result<Message, Undecoded> {
    Message::from_body(&Body::new(Status(0xE0), payload).unwrap())
}

#[test]
fn table_1_and_the_vectors_of_the_air_interface_never_change() {
    let file = include_bytes!("../../text/table-1.bin");
    assert_eq!(crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(file), 0xC93F_4615);
    assert!(TextTable::first().to_bytes() == file);

    let page = include_str!("../../../../docs/air-interface.md");
    for text in ["FLOOD", "FLOOD: go to high ground", "Паводок 🌊"] {
        let body = compressed(text, 73).unwrap();
        assert!(page.contains(&format!("| `{text}` | `{}` |", hex(body.payload()))), "{text}");
        assert_eq!(Message::from_body(&body), Ok(Message::Text(text.into())));
    }
    let row = page.lines().find(|line| line.starts_with("| [flood.xml]")).unwrap();
    let digits = row.split('`').nth(1).unwrap();
    let byte = |place| u8::from_str_radix(&digits[place..place + 2], 16).unwrap();
    assert_eq!(
        decode(&Vec::from_iter((0..digits.len()).step_by(2).map(byte))).unwrap().to_string(),
        "Alert: Flash flood warning for the lower valley (response Evacuate; severity Extreme; \
         urgency Immediate; certainty Observed; area 46.099,7.009 to 46.318,7.537; \
         until 2099-03-14 16:01 UTC; category Met; language en-GB; sent 2026-03-14 04:12 UTC; \
         identifier meteorgram-7ca969)"
    );
}

#[test]
fn a_script_that_the_table_lacks_still_shrinks_to_half() {
    for text in ["ជំនន់ សូមចេញពីភូមិឥឡូវនេះ ទៅកាន់ទីខ្ពស់", "వరద హెచ్చరిక వెంటనే ఎత్తైన ప్రదేశానికి వెళ్ళండి"]
    {
        assert!(2 * compressed(text, 118).unwrap().payload().len() <= text.len(), "{text}");
    }
}

#[test]
fn a_text_that_does_not_fit_is_refused_with_its_excess() {
    let text = "The river is rising, so leave the valley and go to the school on the hill";
    let bytes = compressed(text, 73).unwrap().payload().len();
    assert!(compressed(text, bytes - 2).unwrap_err().to_string().contains("2 bytes too long"));
    assert!(compressed(&"a".repeat(1001), 118).unwrap_err().to_string().contains("at most 1000"));
    assert_eq!(compressed("", 118), Err(MessageError::Empty));
}

#[test]
fn most_first_bytes_are_still_free() {
    let is_free =
        |&first: &u8| decode(&[first, 0x55]).is_err_and(|it| it.defect == Defect::Reserved);
    let free = Vec::from_iter((0..=255).filter(is_free));
    assert_eq!(free, Vec::from_iter((0..0x40).chain(0x80..0xC0).chain(0xE0..=0xFF)));
}

fn texts() -> impl Strategy<Value = String> {
    let words = "((Flood|WARNING|river|Über|ПАВОДОК|水|İ|ſ|ς|…|[0-9]{1,3})[ ,.\n]{0,2}){1,8}";
    prop_oneof![vec(any::<char>(), 1..25).prop_map(String::from_iter), words]
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_text_round_trips_and_never_grows(text in texts()) {
        let message = Message::Text(text.clone());
        let (plain, body) = (message.to_body(Sequence::default(), 121).unwrap(), compressed(&text, 121).unwrap());
        prop_assert!(body.payload().len() < plain.payload().len() || body == plain);
        prop_assert_eq!(Message::from_body(&body), Ok(message.clone()));
        // Also where the sender prefers the plain form.
        prop_assert_eq!(decode(&TextTable::first().pack_text(&text)), Ok(message));
    }

    #[test]
    fn only_what_a_sender_writes_is_unpacked(
        first in prop_oneof![0x40..0x80_u8, 0xC0..0xE0_u8], rest in vec(any::<u8>(), 0..40)
    ) {
        let payload = [&[first], &rest[..]].concat();
        match decode(&payload) {
            Ok(Message::Text(text)) => prop_assert_eq!(TextTable::first().pack_text(&text), payload),
            Ok(alert) => {
                let body = alert.to_body(Sequence::default(), 121).unwrap();
                prop_assert_eq!(body.payload(), payload);
            }
            Err(raw) => prop_assert_eq!((raw.body.payload(), raw.defect), (&payload[..], Defect::Coding)),
        }
    }
}
