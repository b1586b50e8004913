//! Putting an alert into the send queue, and saying beforehand what that would mean.

use super::receive::LONGEST_LIFE;
use super::{Service, locked};
use crate::entry::{Entry, Standing};
use crate::health::Cause;
use crate::{Sending, moment::Moment, priority::Priority, queue};
use meteorgram_cap::{CapError, Choice, Compact, Document};
use meteorgram_network::{PAD_OVERHEAD_BYTES, SendOptions, SendWarning};
use meteorgram_protocol::{Body, Flag, Frame, Message, Sequence};
use serde_json::{Value, json};
use std::time::Duration;

/// The turns of an alert that had expired when it was queued. Three make a loss unlikely.
const TURNS_OF_EXPIRED: u32 = 3;

/// How an alert is to be sent. What is not given follows from the alert and the service's options.
#[derive(Clone, Debug, Default)]
pub(crate) struct Posting {
    pub to: Option<Flag>,
    pub priority: Option<Priority>,
    pub lifetime: Option<Duration>,
    /// It has one turn of this length.
    pub once_s: Option<f64>,
    pub origin: String,
}

/// Why an alert is not queued.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("this station has no transmitter")]
    NoTransmitter,
    #[error("the queue is full: it holds {} alerts", queue::CAPACITY)]
    Full,
    #[error("this CAP alert has been queued before, as alert {0}")]
    Duplicate(i64),
    #[error("{0}")]
    Invalid(String),
}

impl Refusal {
    pub fn invalid(cause: impl ToString) -> Self {
        Self::Invalid(cause.to_string())
    }
}

impl Service {
    fn sending(&self) -> Result<&Sending, Refusal> {
        self.config.sending.as_ref().ok_or(Refusal::NoTransmitter)
    }

    /// The bytes that a message may take.
    pub fn capacity(&self) -> usize {
        self.config.network.capacity(self.sending().is_ok_and(|sending| sending.pad.is_some()))
    }

    /// What goes of one alert: a block in the service's language or else the first, and the others in that language that say something else.
    pub fn compacts(&self, document: &Document, number: usize) -> Result<Vec<Compact>, Refusal> {
        let (sending, mut choice) = (self.sending()?, Choice::default());
        (choice.alert, choice.language) = (Some(number.to_string()), sending.language.clone());
        choice.with_instruction = sending.with_instruction;
        let mut first = document.compact(&choice, self.capacity());
        if matches!(first, Err(CapError::Choice(_))) && choice.language.take().is_some() {
            first = document.compact(&choice, self.capacity());
        }
        let mut all = vec![first.map_err(Refusal::invalid)?];
        if all[0].other_blocks.len() >= queue::CAPACITY {
            return Err(Refusal::invalid("the alert has more info blocks than the queue holds"));
        }
        for block in all[0].other_blocks.clone() {
            choice.info = Some(block);
            let other = document.compact(&choice, self.capacity()).map_err(Refusal::invalid)?;
            if all.iter().all(|known| known.alert != other.alert) {
                all.push(other);
            }
        }
        Ok(all)
    }

    fn plain(
        &self,
        message: &Message,
        sequence: Sequence,
        capacity: usize,
    ) -> Result<Body, Refusal> {
        let body = self.sending()?.compression.body(
            message,
            self.config.network.mode(),
            sequence,
            capacity,
        );
        body.map_err(Refusal::invalid)
    }

    /// The message's size, and its delivery time once the plan has that.
    pub fn preview(&self, message: &Message) -> Result<Value, Refusal> {
        let (sending, plain) =
            (self.sending()?, self.plain(message, Sequence::default(), self.capacity())?);
        let bytes = plain.payload().len();
        let on_air = bytes + if sending.pad.is_some() { PAD_OVERHEAD_BYTES } else { 0 };
        let (timing, is_rough) = self.change(|state| {
            state.wants_plan = true;
            let turns = state.turns.as_ref();
            (turns.and_then(|it| it.timing(on_air)), turns.is_some_and(|it| it.missing().is_some()))
        });
        let alert = self.config.network.alert(
            Flag::DEFAULT,
            plain.clone(),
            plain,
            None,
            Moment::now().unix_s(),
        );
        Ok(json!({
            "bytes": bytes, "capacity": self.capacity(), "display": alert.display,
            "median_s": timing.map(|it| it.median_s), "likely_s": timing.map(|it| it.transmit_s),
            "probability": sending.link.probability, "rough": is_rough,
        }))
    }

    /// Frames the message, which spends a sequence number and a pad's page, and queues it.
    pub fn submit(&self, message: &Message, posting: &Posting) -> Result<Entry, Refusal> {
        let (sending, _alone) = (self.sending()?, locked(&self.submitting));
        let mut options = SendOptions::stepping();
        let sole = || self.config.network.sole_address().map_err(Refusal::invalid);
        let flag = posting.to.or(sending.to).map_or_else(sole, Ok)?;
        options.beside = self.admit(message, flag)?;
        (options.to, options.pad, options.compression) =
            (Some(flag), sending.pad.clone(), sending.compression);
        let outgoing = self.config.network.send(message, &options).map_err(Refusal::invalid)?;
        for warning in &outgoing.warnings {
            match warning {
                SendWarning::PadLow(_) => self.alarm(Cause::Pad, Some(warning.to_string())),
                _ => self.warn(warning.to_string()),
            }
        }
        let sequence = Sequence::wrapping(outgoing.frame.body().status().sequence());
        self.enqueue(
            outgoing.frame,
            self.plain(message, sequence, self.capacity())?,
            options.pad,
            posting,
        )
    }

    /// Checks that the message may be queued, and gives the sequence numbers that are in the queue.
    fn admit(&self, message: &Message, flag: Flag) -> Result<Vec<Sequence>, Refusal> {
        let plain = self.plain(message, Sequence::default(), self.capacity())?;
        let (state, cap) = (
            locked(&self.state),
            if let Message::Cap(alert) = message { Some(&**alert) } else { None },
        );
        // Feeds repeat their alerts. One that the operator took off the air may be queued again.
        let is_same =
            |entry: &Entry| entry.flag == flag && entry.plain.payload() == plain.payload();
        let clauses = "WHERE substr(plain, 2) = ? AND flag = ? ORDER BY id DESC LIMIT 1";
        let same = cap.and_then(|_| {
            state
                .log
                .sent
                .select(&state.log.connection, clauses, (plain.payload(), flag.word()), is_same)
                .ok()?
                .pop()
        });
        match same.filter(|entry| !matches!(entry.state, Standing::Cancelled | Standing::Unfit)) {
            Some(entry) => Err(Refusal::Duplicate(entry.id)),
            None if state.queue.has_room(cap) => Ok(state.queue.sequences()),
            None => Err(Refusal::Full),
        }
    }

    /// Queues a frame that is ready. It is on the disk when this returns, if the disk takes it.
    pub fn enqueue(
        &self,
        frame: Frame,
        plain: Body,
        pad: Option<String>,
        posting: &Posting,
    ) -> Result<Entry, Refusal> {
        let (sending, now) = (self.sending()?, Moment::now());
        let alert =
            self.config.network.alert(frame.flag(), frame.body().clone(), plain, pad, now.unix_s());
        let own_expiry =
            alert.cap().and_then(|cap| cap.info.as_ref()?.expires).filter(|_| !alert.has_expired);
        let expiry = match (posting.lifetime, own_expiry) {
            (None, Some(minute)) => Moment::at_unix_s(minute.unix_s()),
            (lifetime, _) => now.after(lifetime.unwrap_or(sending.lifetime)),
        };
        let mut entry = Entry {
            id: 0,
            queued_utc: now,
            expires_utc: expiry.min(now.after(LONGEST_LIFE)),
            sent_utc: None,
            flag: alert.flag,
            origin: posting.origin.clone(),
            priority: posting.priority.unwrap_or(Priority::of(&alert)),
            turn_s: posting.once_s,
            most_turns: posting.once_s.map(|_| 1).or(alert.has_expired.then_some(TURNS_OF_EXPIRED)),
            turns: 0,
            state: Standing::Queued,
            body: alert.body.clone(),
            plain: alert.plain.clone(),
            pad: alert.pad.clone(),
            display: alert.display.clone(),
        };
        self.change(|state| {
            if !state.queue.has_room(alert.cap()) {
                return Err(Refusal::Full);
            }
            entry.id = state.log.sent.last_id() + 1;
            self.note(format!(
                "alert {} is queued, from {}: {}",
                entry.id, entry.origin, entry.display
            ));
            state.queue.add(entry.clone(), frame);
            Ok(())
        })?;
        Ok(self.entry(entry.id).unwrap_or(entry))
    }

    pub fn is_log_sound(&self) -> bool {
        locked(&self.state).log.fault().is_none()
    }
}
