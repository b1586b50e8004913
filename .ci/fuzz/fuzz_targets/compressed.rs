//! Any INF of format 7 unpacks to what can be shown and written, or is kept raw. Any text comes back.

#![no_main]

use libfuzzer_sys::fuzz_target;
use meteorgram_cap::{Document, fields, to_xml};
use meteorgram_protocol::compression::TextTable;
use meteorgram_protocol::{Body, Message, Status, terminal_safe};

fn unpack(payload: &[u8]) -> Option<Message> {
    Message::from_body(&Body::new(Status(0xE0), payload).ok()?).ok()
}

fuzz_target!(|bytes: &[u8]| {
    let payload = &bytes[..bytes.len().min(121)];
    // An alert must end just where its bytes do, which chance seldom arranges.
    for message in [payload.len(), 12, 13, 16, 20, 24, 32].iter().filter_map(|&end| unpack(payload.get(..end)?)) {
        let shown = message.to_string();
        assert_eq!(terminal_safe(&shown), shown);
        if let Message::Cap(alert) = message {
            assert!(fields(&alert).contains_key("sent"));
            Document::from_bytes("written".as_ref(), to_xml(&alert).as_bytes()).unwrap();
        }
    }
    let text = String::from_utf8_lossy(payload).into_owned();
    if !text.is_empty() {
        assert_eq!(unpack(&TextTable::first().pack_text(&text)), Some(Message::Text(text)));
    }
});
