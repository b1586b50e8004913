//! Checks candidates, and lets each message through once.

use super::checksum::Checksum;
use super::timeout::Timeout;
use crate::meteor::parameters::REMEMBERED_MESSAGES;
use crate::{Config, Delivery, Event};
use meteorgram_protocol::{Body, Flag};
use std::collections::VecDeque;

/// What became of a candidate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Failed,
    Repeat,
    New(Body),
}

impl Verdict {
    pub fn passed(&self) -> bool {
        *self != Self::Failed
    }

    pub fn into_event(self, deliver: impl FnOnce(Body) -> Delivery) -> Event {
        match self {
            Self::Failed => Event::ChecksumFailed,
            Self::Repeat => Event::Repeat,
            Self::New(body) => Event::Message(deliver(body)),
        }
    }
}

/// Remembers the last few messages whole, so that no new one is mistaken for a repeat.
#[derive(Clone, Debug)]
pub struct Reporter {
    checksum: Checksum,
    remembered: VecDeque<(usize, Vec<u8>)>,
    silence: Timeout,
}

impl Reporter {
    pub fn new(config: &Config) -> Self {
        Self {
            checksum: Checksum(config.profile()),
            remembered: VecDeque::new(),
            silence: Timeout::new(config.message_life_ticks()),
        }
    }

    #[inline]
    pub fn tick(&mut self) {
        if self.silence.tick() {
            self.remembered.clear();
        }
    }

    /// Judges T, INF and CS, received for `flag` at position `address`.
    pub fn judge(&mut self, address: usize, flag: Flag, bits: &[bool]) -> Verdict {
        let pack = |byte: &[bool]| byte.iter().fold(0, |packed, &bit| packed << 1 | u8::from(bit));
        let content: Vec<u8> = bits.chunks(8).map(pack).collect();
        let checked = self.checksum.verify(flag, &content);
        let Some(Ok(body)) = checked.map(|body| Body::from_bytes(body.to_vec())) else {
            return Verdict::Failed;
        };
        self.silence.restart();
        let message = (address, content);
        if self.remembered.contains(&message) {
            return Verdict::Repeat;
        }
        self.remembered.push_front(message);
        self.remembered.truncate(REMEMBERED_MESSAGES);
        Verdict::New(body)
    }
}
