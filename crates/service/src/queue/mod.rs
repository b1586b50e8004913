//! The send queue: whose turn it is. It does no I/O, and is told the time.

use crate::entry::{Entry, Standing, cap_in};
use crate::{moment::Moment, priority::Priority};
use meteorgram_protocol::{CapAlert, Frame, Sequence};
use std::cmp::Reverse;

/// The most alerts that wait at once.
pub(crate) const CAPACITY: usize = 100;

/// An alert that has had no turn counts as having waited this many.
const HEAD_START: u32 = 4;

/// One stretch on the air.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Turn {
    /// Tells it from every other.
    pub serial: u64,
    /// None for a heartbeat.
    pub entry: Option<i64>,
    pub frame: Frame,
    pub copies: u64,
}

struct Slot {
    entry: Entry,
    frame: Frame,
    cap: Option<Box<CapAlert>>,
    /// The others' turns since its own.
    waited: u32,
    /// It is urgent, and has not yet been given the air.
    cuts_in: bool,
}

impl Slot {
    fn is_pressing(&self) -> bool {
        self.entry.priority == Priority::Urgent && self.entry.turns == 0
    }

    /// The greatest goes next. Waiting raises it without bound, so none starves.
    fn claim(&self) -> (bool, bool, u32, Reverse<i64>) {
        let waited = self.waited + 1 + if self.entry.turns == 0 { HEAD_START } else { 0 };
        (
            self.cuts_in,
            self.is_pressing(),
            waited * self.entry.priority.weight(),
            Reverse(self.entry.id),
        )
    }
}

#[derive(Default)]
pub(crate) struct Queue {
    slots: Vec<Slot>,
    turn: Option<Turn>,
    /// Whether the transmitter has taken that turn up.
    is_keyed: bool,
    serial: u64,
    /// A heartbeat follows no heartbeat while alerts wait, however short its interval.
    was_heartbeat: bool,
    /// For the log.
    changed: Vec<Entry>,
}

impl Queue {
    pub fn entries(&self) -> impl ExactSizeIterator<Item = &Entry> {
        self.slots.iter().map(|slot| &slot.entry)
    }

    pub fn sequences(&self) -> Vec<Sequence> {
        self.entries().map(|entry| Sequence::wrapping(entry.body.status().sequence())).collect()
    }

    pub fn on_air(&self) -> Option<&Turn> {
        self.turn.as_ref().filter(|_| self.is_keyed)
    }

    /// The entries as they have changed since the last call, in order.
    pub fn take_changed(&mut self) -> Vec<Entry> {
        std::mem::take(&mut self.changed)
    }

    /// Whether there is room for `alert`. One that replaces another always has it.
    pub fn has_room(&self, alert: Option<&CapAlert>) -> bool {
        let is_replaced =
            |slot: &Slot| alert.zip(slot.cap.as_ref()).is_some_and(|(new, old)| new.replaces(old));
        self.slots.len() < CAPACITY || self.slots.iter().any(is_replaced)
    }

    /// A CAP Update or Cancel takes the place of the alerts to its address that it names, and their priority.
    pub fn add(&mut self, mut entry: Entry, frame: Frame) {
        let cap = cap_in(&entry.plain);
        let mut replaced = Vec::new();
        for slot in self.slots.iter().filter(|slot| slot.entry.flag == entry.flag) {
            let Some((new, old)) = cap.as_ref().zip(slot.cap.as_ref()) else { continue };
            if old.replaces(new) {
                entry.state = Standing::Replaced;
            } else if new.replaces(old) {
                entry.priority = entry.priority.max(slot.entry.priority);
                replaced.push(slot.entry.id);
            }
        }
        for id in replaced {
            self.end(id, Standing::Replaced);
        }
        self.changed.push(entry.clone());
        if entry.state == Standing::Queued {
            let cuts_in = entry.priority == Priority::Urgent && entry.turns == 0;
            self.slots.push(Slot { entry, frame, cap, waited: 0, cuts_in });
        }
    }

    /// Takes an entry out of the queue, and off the air. False if it is not there.
    pub fn end(&mut self, id: i64, state: Standing) -> bool {
        let Some(place) = self.slots.iter().position(|slot| slot.entry.id == id) else {
            return false;
        };
        self.changed.push(Entry { state, ..self.slots.remove(place).entry });
        self.turn.take_if(|turn| turn.entry == Some(id));
        true
    }

    pub fn expire(&mut self, now: Moment) {
        let due = self.entries().filter(|entry| entry.expires_utc <= now).map(|entry| entry.id);
        for id in Vec::from_iter(due) {
            self.end(id, Standing::Expired);
        }
    }

    /// Ends the turn without counting it.
    pub fn interrupt(&mut self) {
        self.turn = None;
    }

    /// What should be on the air now. `heartbeat` gives one if it is due, and `length_s` the length of a frame's turn.
    pub fn turn(
        &mut self,
        heartbeat: impl FnOnce() -> Option<Frame>,
        length_s: impl Fn(&Frame) -> f64,
    ) -> Option<Turn> {
        let next = (0..self.slots.len()).max_by_key(|&place| self.slots[place].claim());
        let next = next.map(|place| &mut self.slots[place]);
        let cuts_in = next.as_ref().is_some_and(|slot| slot.cuts_in);
        let has_new = next.as_ref().is_some_and(|slot| slot.entry.turns == 0);
        self.turn.take_if(|turn| cuts_in || has_new && turn.entry.is_none());
        if self.turn.is_some() {
            return self.turn.clone();
        }
        let may_beat = next.is_none() || !has_new && !self.was_heartbeat;
        let (entry, frame, turn_s) = match (may_beat.then(heartbeat).flatten(), next) {
            (Some(frame), _) => (None, frame, None),
            (None, Some(slot)) => {
                slot.cuts_in = false;
                (Some(slot.entry.id), slot.frame.clone(), slot.entry.turn_s)
            }
            (None, None) => return None,
        };
        (self.serial, self.is_keyed, self.was_heartbeat) =
            (self.serial + 1, false, entry.is_none());
        let copies = frame.copies_filling(turn_s.unwrap_or_else(|| length_s(&frame)));
        Some(self.turn.insert(Turn { serial: self.serial, entry, frame, copies }).clone())
    }

    pub fn began(&mut self, serial: u64, now: Moment) {
        let Some(turn) = self.turn.as_ref().filter(|turn| turn.serial == serial) else { return };
        self.is_keyed = true;
        let is_first =
            |slot: &&mut Slot| Some(slot.entry.id) == turn.entry && slot.entry.sent_utc.is_none();
        if let Some(Slot { entry, .. }) = self.slots.iter_mut().find(is_first) {
            entry.sent_utc = Some(now);
            self.changed.push(entry.clone());
        }
    }

    /// A turn that was not whole is not counted, so its alert goes next again.
    pub fn ended(&mut self, serial: u64, is_whole: bool) {
        let turn = self.turn.take_if(|turn| turn.serial == serial).filter(|_| is_whole);
        let Some(id) = turn.and_then(|turn| turn.entry) else { return };
        self.slots.iter_mut().for_each(|slot| slot.waited += 1);
        let Some(slot) = self.slots.iter_mut().find(|slot| slot.entry.id == id) else { return };
        slot.waited = 0;
        slot.entry.turns = slot.entry.turns.saturating_add(1);
        if slot.entry.most_turns.is_some_and(|most| slot.entry.turns >= most) {
            self.end(id, Standing::Sent);
        } else {
            self.changed.push(slot.entry.clone());
        }
    }
}

#[cfg(test)]
mod tests;
