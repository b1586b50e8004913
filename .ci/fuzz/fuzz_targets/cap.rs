//! Any file is refused or gives an alert that fits, reads back, and is written as XML that reads again.

#![no_main]

use libfuzzer_sys::fuzz_target;
use meteorgram_cap::{Choice, Document, to_xml};
use meteorgram_protocol::{Message, Sequence};

fuzz_target!(|bytes: &[u8]| {
    let Ok(document) = Document::from_bytes("fuzz".as_ref(), bytes) else { return };
    let (mut choice, capacity) = (Choice::default(), 20 + bytes.len() % 99);
    choice.with_instruction = bytes.len() % 2 == 1;
    let Ok(compact) = document.compact(&choice, capacity) else { return };
    Document::from_bytes("written".as_ref(), to_xml(&compact.alert).as_bytes()).unwrap();
    let message = Message::Cap(compact.alert.into());
    let body = message.to_body(Sequence::default(), capacity).unwrap();
    assert_eq!(Message::from_body(&body), Ok(message));
});
