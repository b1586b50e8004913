//! The send queue, as the transmitter and the operator work it.

use super::{HEARTBEAT_SENT, IS_STOPPED, Service, State, TURNS, locked};
use crate::entry::{Entry, Standing};
use crate::health::Cause;
use crate::queue::Turn;
use crate::turns::Turns;
use crate::{ServiceError, moment::Moment};
use meteorgram_files::FileError;
use meteorgram_network::SendOptions;
use meteorgram_protocol::{Flag, Frame, Message};

impl State {
    pub(super) fn set_stopped(&mut self, is_stopped: bool) {
        let text = "the transmitter was stopped, and nothing is sent until it is resumed";
        self.alarms.set(Cause::Stopped, is_stopped.then(|| text.into()), Moment::now());
        if std::mem::replace(&mut self.is_stopped, is_stopped) != is_stopped {
            self.log.remember(IS_STOPPED, &is_stopped);
        }
        if is_stopped {
            self.queue.interrupt();
        }
    }
}

impl Service {
    pub(super) fn restore_queue(&self) -> Result<(), ServiceError> {
        let network = &self.config.network;
        self.change(|state| {
            let queued =
                state
                    .log
                    .sent
                    .select(&state.log.connection, "WHERE state = 'queued'", [], |_| false);
            for entry in queued.map_err(|error| FileError::new(&self.config.log, error))? {
                match Frame::in_mode(
                    network.mode(),
                    network.bit_rate,
                    entry.flag,
                    entry.body.clone(),
                ) {
                    Ok(frame) => state.queue.add(entry, frame),
                    Err(error) => {
                        let text = format!(
                            "alert {} no longer fits the network's frame: {error}",
                            entry.id
                        );
                        state.alarms.set(Cause::Unsent, Some(text), Moment::now());
                        state.log.sent.put(Entry { state: Standing::Unfit, ..entry });
                    }
                }
            }
            if self.config.sending.is_none() && state.queue.entries().len() > 0 {
                let text = "alerts wait in the queue, and this station has no transmitter";
                state.alarms.set(Cause::Unsent, Some(text.into()), Moment::now());
            }
            state.set_stopped(state.is_stopped && self.config.sending.is_some());
            Ok(())
        })
    }

    /// What should be on the air now. When that changes, the transmitter follows at once.
    pub fn turn(&self) -> Option<Turn> {
        let (sending, now) =
            (self.config.sending.as_ref().filter(|_| !self.is_stopping())?, Moment::now());
        self.change(|state| {
            state.queue.expire(now);
            let (turns, last) =
                (state.turns.as_ref().filter(|_| !state.is_stopped)?, state.heartbeat_sent);
            let is_due = sending
                .heartbeat
                .is_some_and(|every| last.is_none_or(|last| now.apart(last) >= every));
            let length_s = |frame: &Frame| {
                sending.turn.map_or_else(
                    || turns.turn_s(frame.body().payload().len()),
                    |it| it.as_secs_f64(),
                )
            };
            state.queue.turn(|| self.heartbeat(sending.to.filter(|_| is_due)?, now), length_s)
        })
    }

    fn heartbeat(&self, to: Flag, now: Moment) -> Option<Frame> {
        let mut options = SendOptions::default();
        options.to = Some(to);
        // The low bits of the time come round again only after a receiver has forgotten them.
        Some(
            self.config
                .network
                .send(&Message::Heartbeat(now.unix_s() as u16), &options)
                .ok()?
                .frame,
        )
    }

    /// The transmitter is keyed for `turn`.
    pub fn turn_began(&self, turn: &Turn) {
        self.change(|state| {
            state.queue.began(turn.serial, Moment::now());
            if turn.entry.is_none() {
                state.log.remember(HEARTBEAT_SENT, state.heartbeat_sent.insert(Moment::now()));
            }
            state.versions.status += 1;
        });
    }

    pub fn turn_ended(&self, turn: &Turn, is_whole: bool) {
        self.change(|state| {
            state.queue.ended(turn.serial, is_whole);
            state.totals.turns += u64::from(is_whole);
            state.versions.status += 1;
        });
    }

    /// False if it is not in the queue.
    pub fn cancel(&self, id: i64) -> bool {
        self.change(|state| state.queue.end(id, Standing::Cancelled))
    }

    /// Takes the station off the air until it is resumed, also over a restart. The queue stays.
    pub fn set_stopped(&self, is_stopped: bool) {
        self.change(|state| state.set_stopped(is_stopped));
    }

    pub fn is_stopped(&self) -> bool {
        locked(&self.state).is_stopped
    }

    pub fn entry(&self, id: i64) -> Option<Entry> {
        let log = &locked(&self.state).log;
        log.sent.get(&log.connection, id)
    }

    /// Works out one more of the plan's figures, which takes seconds.
    pub fn plan_more(&self) {
        let missing =
            self.change(|state| state.turns.as_ref().filter(|_| state.wants_plan)?.missing());
        let Some((sending, bytes)) = self.config.sending.as_ref().zip(missing) else { return };
        let timing = match Turns::work_out(&sending.link, bytes) {
            Ok(timing) => timing,
            Err(error) => {
                self.warn(format!(
                    "the link cannot be planned, so turns have the usual length: {error}"
                ));
                return self.change(|state| state.wants_plan = false);
            }
        };
        self.note(format!("by the plan, {bytes} bytes need a turn of {:.0} s", timing.transmit_s));
        if timing.transmit_s >= crate::LONGEST_TURN.as_secs_f64() {
            self.warn("that is the longest turn, and the link needs more; see `meteorgram plan`");
        }
        self.change(|State { turns, log, versions, .. }| {
            turns.iter_mut().for_each(|turns| turns.insert(bytes, timing));
            log.remember(TURNS, turns);
            versions.status += 1;
        });
    }
}
