//! Format 7. Its first bits say what it holds, and most of their values are still free.

use super::{Defect, Message};
use crate::cap::CapAlert;
use crate::compression::{Decoder, Encoder, Quote, TextTable};

/// The shares of the first byte's 256 values, in order: free, text, free, a CAP alert, the rest.
const KINDS: [u32; 5] = [64, 64, 64, 32, 32];
const TEXT: usize = 1;
const CAP: usize = 3;

/// The first byte of a heartbeat, which is not coded, so that gateware can tell it.
const HEARTBEAT: u8 = 0xE0;

pub(super) fn pack_heartbeat(number: u16) -> Vec<u8> {
    [&[HEARTBEAT], &number.to_be_bytes()[..]].concat()
}

fn packed(kind: usize, write: impl FnOnce(&mut Encoder)) -> Vec<u8> {
    let mut encoder = Encoder::new();
    encoder.choice(kind, &KINDS);
    write(&mut encoder);
    encoder.finish()
}

impl TextTable {
    /// INF for a compressed text, if this were the table on the air.
    pub fn pack_text(&self, text: &str) -> Vec<u8> {
        packed(TEXT, |encoder| self.write_text(encoder, text, Quote::default()))
    }

    /// The same for an alert.
    pub fn pack_alert(&self, alert: &CapAlert) -> Vec<u8> {
        packed(CAP, |encoder| alert.write(encoder, self))
    }
}

/// Nearly any bytes decode to something, so only those that a sender would write for it count.
pub(super) fn unpack(payload: &[u8]) -> Result<Message, Defect> {
    if let [HEARTBEAT, high, low] = *payload {
        return Ok(Message::Heartbeat(u16::from_be_bytes([high, low])));
    }
    let (table, mut decoder) = (TextTable::first, Decoder::new(payload));
    let message = match decoder.choice(&KINDS) {
        Some(TEXT) => table()
            .read_text(&mut decoder, Quote::default())
            .filter(|text| !text.is_empty() && table().pack_text(text) == payload)
            .map(Message::Text),
        Some(CAP) => CapAlert::read(&mut decoder, table())
            .filter(|alert| table().pack_alert(alert) == payload)
            .map(|alert| Message::Cap(alert.into())),
        _ => return Err(Defect::Reserved),
    };
    message.ok_or(Defect::Coding)
}
