//! Raising each message once, however often a receiver delivers it.

use meteorgram_protocol::{Body, Flag};
use std::collections::VecDeque;
use std::time::Duration;

/// A host's memory of messages. Times count from any fixed moment.
///
/// A receiver holds only its last few messages. It says nothing of which of those it hears again,
/// and delivers the others each time that they come round.
#[derive(Clone, Debug)]
pub struct RepeatFilter {
    /// The latest delivered first.
    messages: VecDeque<Remembered>,
    held_by_receiver: usize,
}

#[derive(Clone, Debug)]
struct Remembered {
    flag: Flag,
    body: Body,
    heard: Duration,
    /// Until then it may have been on the air, while the receiver held it.
    maybe_heard: Duration,
}

impl RepeatFilter {
    /// The most messages that it remembers.
    pub const CAPACITY: usize = 4096;

    /// A message that goes unheard for this long has left the air, and is new when it returns.
    pub const LIFE: Duration = Duration::from_secs(3600);

    /// A filter behind a receiver that holds this many messages.
    pub fn new(held_by_receiver: usize) -> Self {
        Self { messages: VecDeque::new(), held_by_receiver }
    }

    /// Takes a delivery, and says whether to raise it.
    pub fn is_new(&mut self, flag: Flag, body: &Body, now: Duration) -> bool {
        let place = self.messages.iter().position(|it| it.flag == flag && it.body == *body);
        let known = place.and_then(|place| self.messages.remove(place));
        let body = body.clone();
        self.messages.push_front(Remembered { flag, body, heard: now, maybe_heard: now });
        if let Some(released) = self.messages.get_mut(self.held_by_receiver) {
            released.heard = released.maybe_heard;
        }
        self.messages.truncate(Self::CAPACITY);
        known.is_none_or(|known| now.saturating_sub(known.heard) >= Self::LIFE)
    }

    /// The receiver has heard one of the messages that it holds.
    pub fn repeat_heard(&mut self, now: Duration) {
        self.flag_heard(now);
        self.receiver_restarted();
    }

    /// The receiver has found a flag, which may be that of a message that it holds.
    pub fn flag_heard(&mut self, now: Duration) {
        let on_air = self.held().filter(|it| now.saturating_sub(it.maybe_heard) < Self::LIFE);
        on_air.for_each(|it| it.maybe_heard = now);
    }

    /// The receiver has forgotten its messages, and will deliver those that are still on the air.
    pub fn receiver_restarted(&mut self) {
        self.held().for_each(|it| it.heard = it.maybe_heard);
    }

    fn held(&mut self) -> impl Iterator<Item = &mut Remembered> {
        self.messages.iter_mut().take(self.held_by_receiver)
    }
}
