//! Any body decodes or is kept whole, and any text that is accepted reads back unchanged.

#![no_main]

use libfuzzer_sys::fuzz_target;
use meteorgram_protocol::{Body, Message, Sequence, terminal_safe};

fn reads_back(message: Message, capacity: usize) {
    let shown = message.to_string();
    assert_eq!(terminal_safe(&shown), shown);
    for encode in [Message::to_body, Message::to_compressed_body] {
        match encode(&message, Sequence::default(), capacity) {
            Ok(body) => {
                assert!(body.payload().len() <= capacity);
                assert_eq!(Message::from_body(&body).as_ref(), Ok(&message));
            }
            Err(refusal) => assert!(!refusal.to_string().contains(char::is_control)),
        }
    }
}

fuzz_target!(|bytes: &[u8]| {
    let Ok(body) = Body::from_bytes(bytes.to_vec()) else { return };
    match Message::from_body(&body) {
        Ok(message) => reads_back(message, body.payload().len()),
        Err(undecoded) => assert_eq!(undecoded.body, body),
    }
    if let Ok(text) = str::from_utf8(body.payload()) {
        let (number, fields) = (bytes[0], text.split(',').map(String::from).collect());
        reads_back(Message::Text(text.into()), number.into());
        reads_back(Message::Numeric(text.into()), number.into());
        reads_back(Message::Template { number, fields }, number.into());
    }
});
