//! Listening for days: through resets, noise on the line and an unplugged port.

use super::{Host, HostError, Line};
use meteorgram_model::Delivery;
use meteorgram_model::parameters::REMEMBERED_MESSAGES;
use meteorgram_network::{Arrival, RepeatFilter};
use meteorgram_protocol::serial::{Build, Counters, Report, ReportError, Waiting};
use meteorgram_protocol::{Body, Settings};
use std::cmp::Ordering;
use std::ops::ControlFlow;
use std::time::Instant;

/// What a listener learns.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice<'a> {
    /// The station answers, for the first time or again, and has the settings asked for.
    Listening(&'a Report),
    /// A message, once. If `notify` breaks on it, the station keeps it for the next listener.
    Message(&'a Waiting),
    /// Messages that the station's queue dropped, or that the line lost from one that takes no commands.
    Lost(u8),
    /// Overruns or clipping have begun.
    Trouble(Counters),
    /// The paper's receiver has begun to hear a signal whose spectrum is inverted.
    Inverted,
    /// The station is out of reach, and is being looked for.
    Disconnected(&'a HostError),
    /// A chance to stop: after each message has been acknowledged, and about once a second.
    Tick,
}

/// Gives notices until `notify` breaks. With `settings`, it sets them again after every reset.
///
/// When the station goes out of reach, `reconnect` is called until it gives a line on which one
/// answers. It should pause.
pub fn listen<L: Line, B>(
    host: Host<L>,
    reconnect: impl FnMut() -> Result<L, HostError>,
    settings: Option<&Settings>,
    notify: impl FnMut(Notice) -> ControlFlow<B>,
) -> Result<B, HostError> {
    listen_and_work(host, reconnect, settings, notify, |_| Ok(()))
}

/// How a message came in, by the `details` that a station of this build gave with it.
pub fn arrival(build: Build, body: &Body, details: u32, time_s: f64) -> Arrival {
    let delivery = Delivery::from_details(body.clone(), details);
    Arrival {
        time_s,
        level_dbfs: (!build.sliced).then(|| delivery.level.dbfs()),
        offset_hz: build.combining.then(|| delivery.offset_hz(build.bit_rate)),
        fragments: delivery.fragments,
        inverted: delivery.inverted,
    }
}

/// As [`listen`], and lends `work` the host whenever the station is set and no message waits.
pub fn listen_and_work<L: Line, B>(
    mut host: Host<L>,
    mut reconnect: impl FnMut() -> Result<L, HostError>,
    settings: Option<&Settings>,
    mut notify: impl FnMut(Notice) -> ControlFlow<B>,
    mut work: impl FnMut(&mut Host<L>) -> Result<(), HostError>,
) -> Result<B, HostError> {
    let mut memory = Memory::new();
    loop {
        let error = match attend(&mut host, settings, &mut memory, &mut notify, &mut work) {
            Ok(outcome) => return Ok(outcome),
            Err(
                error @ (HostError::Line(_)
                | HostError::Silent
                | HostError::Garbled
                | HostError::Deaf
                | HostError::Report(ReportError::Field(_))),
            ) => error,
            Err(error) => return Err(error),
        };
        let (mode, bit_rate) = (host.wanted(), host.report().build.bit_rate);
        drop(host);
        let mut notice = Notice::Disconnected(&error);
        host = loop {
            if let ControlFlow::Break(outcome) = notify(notice) {
                return Ok(outcome);
            }
            notice = Notice::Tick;
            if let Ok(host) = reconnect().and_then(Host::connect) {
                break host;
            }
        };
        host.want(mode, bit_rate)?;
    }
}

/// What outlasts a connection.
struct Memory {
    started: Instant,
    repeats: RepeatFilter,
    counters: Counters,
    inverted: bool,
    /// The number that the next report should carry.
    expected: Option<u8>,
}

fn attend<L: Line, B>(
    host: &mut Host<L>,
    settings: Option<&Settings>,
    memory: &mut Memory,
    notify: &mut impl FnMut(Notice) -> ControlFlow<B>,
    work: &mut impl FnMut(&mut Host<L>) -> Result<(), HostError>,
) -> Result<B, HostError> {
    let mut announced = false;
    loop {
        let report = host.report().clone();
        let unset = settings.filter(|settings| !host.is_set_to(settings));
        let mut notices = memory.changes(&report);
        if !announced && unset.is_none() {
            notices.insert(0, Notice::Listening(&report));
        }
        announced = unset.is_none();
        let new = report.waiting.as_ref().filter(|waiting| memory.is_new(waiting));
        notices.extend(new.map(Notice::Message));
        if let ControlFlow::Break(outcome) = notices.into_iter().try_for_each(&mut *notify) {
            return Ok(outcome);
        }
        let acknowledging = report.waiting.is_some() && report.build.commands;
        let acknowledged = if acknowledging { host.acknowledge() } else { Ok(()) };
        if let ControlFlow::Break(outcome) = notify(Notice::Tick) {
            return Ok(outcome);
        }

        match unset {
            _ if acknowledging => acknowledged?,
            Some(settings) => match host.configure(settings) {
                Ok(()) => memory.repeats.receiver_restarted(),
                Err(HostError::MessagesWait) => {}
                Err(error) => return Err(error),
            },
            // A count that sticks no longer shows that a message is on the air.
            None if report.counters.flags == u16::MAX && report.build.commands => {
                host.clear_counters()?
            }
            None => {
                work(host)?;
                // The answer to one of its commands may have brought a message.
                if host.waiting().is_none() || !report.build.commands {
                    host.refresh()?;
                }
            }
        }
    }
}

impl Memory {
    fn new() -> Self {
        Self {
            started: Instant::now(),
            repeats: RepeatFilter::new(REMEMBERED_MESSAGES),
            counters: Counters::default(),
            inverted: false,
            expected: None,
        }
    }

    fn is_new(&mut self, waiting: &Waiting) -> bool {
        self.repeats.is_new(waiting.flag, &waiting.body, self.started.elapsed())
    }

    fn changes(&mut self, report: &Report) -> Vec<Notice<'static>> {
        let (now, before) =
            (report.counters, std::mem::replace(&mut self.counters, report.counters));
        // The count of flags is all that a station says of the messages that it hears again.
        match now.flags.cmp(&before.flags) {
            Ordering::Greater => self.repeats.flag_heard(self.started.elapsed()),
            Ordering::Less => self.repeats.receiver_restarted(),
            Ordering::Equal => {}
        }
        let next = report.number.wrapping_add(report.waiting.is_some().into());
        let expected = self.expected.replace(next).filter(|_| !report.build.commands);
        // A count that starts again at zero is a reset, and no loss.
        let skipped =
            expected.filter(|_| report.number != 0).map(|n| report.number.wrapping_sub(n));
        let lost = now.lost.saturating_sub(before.lost).saturating_add(skipped.unwrap_or(0));
        let began = |now: u8, before: u8| now > 0 && before == 0;
        let trouble = began(now.overruns, before.overruns) || began(now.clipped, before.clipped);
        let inverted = !std::mem::replace(&mut self.inverted, report.inverted) && report.inverted;
        let notices = [
            (lost > 0).then_some(Notice::Lost(lost)),
            trouble.then_some(Notice::Trouble(now)),
            inverted.then_some(Notice::Inverted),
        ];
        notices.into_iter().flatten().collect()
    }
}
