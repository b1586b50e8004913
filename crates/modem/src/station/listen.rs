//! Listening for days: through resets, noise on the line and an unplugged port.

use super::{Host, HostError, Line};
use meteorgram_protocol::Settings;
use meteorgram_protocol::serial::{Counters, Report, Waiting};
use std::ops::ControlFlow;

/// What a listener learns.
#[derive(Debug)]
#[non_exhaustive]
pub enum Notice<'a> {
    /// The station answers, for the first time or again, and has the settings asked for.
    Listening(&'a Report),
    /// A message, once. The station keeps it until this notice has been dealt with.
    Message(&'a Waiting),
    /// Messages that the station's queue dropped, or that the line lost from one that takes no commands.
    Lost(u8),
    /// Overruns or clipping have begun.
    Trouble(Counters),
    /// The station is out of reach, and is being looked for.
    Disconnected(&'a HostError),
    /// Nothing; it comes about once a second, as a chance to stop.
    Tick,
}

/// Gives notices until `notify` breaks. With `settings`, it sets them again after every reset.
///
/// When the station goes out of reach, `reconnect` is called until it gives a line on which one
/// answers. It should pause.
pub fn listen<L: Line, B>(
    mut host: Host<L>,
    mut reconnect: impl FnMut() -> Result<L, HostError>,
    settings: Option<&Settings>,
    mut notify: impl FnMut(Notice) -> ControlFlow<B>,
) -> Result<B, HostError> {
    let mut memory = Memory::default();
    loop {
        let error = match attend(&mut host, settings, &mut memory, &mut notify) {
            Ok(outcome) => return Ok(outcome),
            Err(error @ (HostError::Line(_) | HostError::Silent | HostError::Garbled)) => error,
            Err(error) => return Err(error),
        };
        let build = host.report().build;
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
        host.check_network(build.profile, build.bit_rate)?;
    }
}

/// What outlasts a connection.
#[derive(Default)]
struct Memory {
    /// The last message given, in case its acknowledgement never arrived.
    given: Option<(u8, Waiting)>,
    counters: Counters,
    /// The number that the next report should carry.
    expected: Option<u8>,
}

fn attend<L: Line, B>(
    host: &mut Host<L>,
    settings: Option<&Settings>,
    memory: &mut Memory,
    notify: &mut impl FnMut(Notice) -> ControlFlow<B>,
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
        let numbered = report.waiting.clone().map(|waiting| (report.number, waiting));
        let is_new = std::mem::replace(&mut memory.given, numbered) != memory.given;
        notices
            .push(report.waiting.as_ref().filter(|_| is_new).map_or(Notice::Tick, Notice::Message));
        for notice in notices {
            let is_message = matches!(notice, Notice::Message(_));
            if let ControlFlow::Break(outcome) = notify(notice) {
                // At worst the next listener is given the message again.
                let _ = is_message.then(|| host.acknowledge());
                return Ok(outcome);
            }
        }

        match unset {
            _ if report.waiting.is_some() && report.build.commands => host.acknowledge()?,
            Some(settings) => match host.configure(settings) {
                Ok(()) | Err(HostError::MessagesWait) => {}
                Err(error) => return Err(error),
            },
            None => _ = host.refresh()?,
        }
    }
}

impl Memory {
    fn changes(&mut self, report: &Report) -> Vec<Notice<'static>> {
        let (now, before) =
            (report.counters, std::mem::replace(&mut self.counters, report.counters));
        let next = report.number.wrapping_add(report.waiting.is_some().into());
        let expected = self.expected.replace(next).filter(|_| !report.build.commands);
        // A count that starts again at zero is a reset, and no loss.
        let skipped =
            expected.filter(|_| report.number != 0).map(|n| report.number.wrapping_sub(n));
        let lost = now.lost.saturating_sub(before.lost).saturating_add(skipped.unwrap_or(0));
        let began = |now: u8, before: u8| now > 0 && before == 0;
        let trouble = began(now.overruns, before.overruns) || began(now.clipped, before.clipped);
        let notices =
            [(lost > 0).then_some(Notice::Lost(lost)), trouble.then_some(Notice::Trouble(now))];
        notices.into_iter().flatten().collect()
    }
}
