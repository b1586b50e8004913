//! What a standalone station does with each message.

use meteorgram_protocol::standalone::REMEMBERED_ALERTS;
use meteorgram_protocol::{Body, Flag, Format, Message};
use std::collections::{BTreeSet, VecDeque};

/// What becomes of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has been dealt with before.
    Dropped,
    /// It goes to a host if one is there, and is not kept.
    Passed,
    /// It waits in the flash for a host, in silence.
    Kept,
    /// It waits there, and the clip with this number is played, or else the chime.
    Sounded(Option<u8>),
}

/// The rules, without the flash and the time.
#[derive(Clone, Debug, Default)]
pub struct Attendant {
    /// Whether the image accepts only protected alerts.
    pub only_protected: bool,
    spent: BTreeSet<u16>,
    latest: VecDeque<(Flag, Body)>,
}

impl Attendant {
    /// `opened` is the page and the plain body, if the station's pad authenticates the message.
    pub fn judge(&mut self, flag: Flag, body: &Body, opened: Option<(u16, &Body)>) -> Verdict {
        let (message, is_encrypted) = ((flag, body.clone()), body.status().is_encrypted());
        let is_no_alert = matches!(Message::from_body(body), Ok(Message::Heartbeat(_)))
            || !is_encrypted && Format::of(body.status()) == Format::Trial;
        let sounded = |plain: &Body| match Message::from_body(plain) {
            Ok(Message::Voice(number)) => Verdict::Sounded(Some(number)),
            _ => Verdict::Sounded(None),
        };
        let verdict = match opened {
            Some((page, plain)) if self.spent.insert(page) => sounded(plain),
            Some(_) => return Verdict::Dropped,
            None if is_no_alert || self.only_protected => return Verdict::Passed,
            None if self.latest.contains(&message) => return Verdict::Dropped,
            None if is_encrypted => Verdict::Kept,
            None => sounded(body),
        };
        self.latest.push_front(message);
        self.latest.truncate(REMEMBERED_ALERTS.into());
        verdict
    }
}
