//! Turns a run's events into a short account of what happened when.

use super::Scenario;
use meteorgram_channel::Trail;
use meteorgram_model::{Delivery, Event, ReceiverChoice};
use meteorgram_protocol::{Body, Message, hex};
use std::collections::VecDeque;
use std::fmt;

/// A fragment's symbols come closer together than this, and the search before the next takes longer.
const FRAGMENT_GAP_CYCLES: u64 = 2000;

/// One line of the timeline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moment {
    /// The cycle of the receiver's clock.
    pub cycle: u64,
    /// The same as a time, which is also that of the waveform.
    pub time: std::time::Duration,
    /// `sender`, `channel` or `receiver`.
    pub source: &'static str,
    /// What happened, safe for a terminal.
    pub words: String,
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cycle, time, source, words } = self;
        write!(f, "{:9.4} s  {cycle:>11}  {source:<8}  {words}", time.as_secs_f64())
    }
}

/// What comes in runs, each of which gets one line.
#[derive(Clone, Copy, PartialEq)]
enum Repeating {
    Lock,
    Symbol { before_marker: bool },
    Failure,
    Overrun,
}

struct Run {
    kind: Repeating,
    first_cycle: u64,
    last_cycle: u64,
    count: u64,
}

pub struct Timeline<'a> {
    scenario: &'a Scenario,
    /// The cycle of the first sample.
    origin: u64,
    /// The sender's and the channel's moments that the receiver has not reached, in order.
    ahead: VecDeque<Moment>,
    open: Option<Run>,
    last_flag_cycle: Option<u64>,
    written: Vec<Moment>,
    /// For each of the scenario's messages.
    pub delivered: Vec<bool>,
    pub wrong: usize,
}

fn show(body: &Body) -> String {
    match Message::from_body(body) {
        Ok(message @ (Message::Text(_) | Message::Numeric(_))) => format!("\"{message}\""),
        Ok(message) => message.to_string(),
        Err(_) => format!("bytes {}", hex(body.as_bytes())),
    }
}

impl<'a> Timeline<'a> {
    pub fn new(scenario: &'a Scenario, origin: u64) -> Self {
        let mut timeline = Self {
            scenario,
            origin,
            ahead: VecDeque::new(),
            open: None,
            last_flag_cycle: None,
            written: Vec::new(),
            delivered: vec![false; scenario.frames.len()],
            wrong: 0,
        };
        for (index, (start_s, frame)) in scenario.frames.iter().enumerate() {
            let (shown, flag, air_time) = (show(frame.body()), frame.flag(), frame.air_time());
            let words = format!("message {} to {flag}, {air_time:.0?} a copy: {shown}", index + 1);
            timeline.announce(*start_s, "sender", words);
        }
        if let Some(end_s) = scenario.transmission.duration_s() {
            timeline.announce(end_s, "sender", "stops".into());
        }
        timeline
    }

    pub fn trail(&mut self, trail: &Trail) {
        self.announce(trail.start_s, "channel", format!("a trail of {:.1} dB", trail.peak_db));
    }

    pub fn overrun(&mut self, cycle: u64) {
        self.repeat(cycle, Repeating::Overrun);
    }

    pub fn event(&mut self, cycle: u64, event: &Event) {
        let combining = match self.scenario.config.choice() {
            ReceiverChoice::Combining => true,
            ReceiverChoice::Paper | ReceiverChoice::Sliced(_) => false,
        };
        let words = match event {
            Event::Locked => return self.repeat(cycle, Repeating::Lock),
            Event::ChecksumFailed => return self.repeat(cycle, Repeating::Failure),
            Event::Symbol(_) if combining => {
                let flag = self.last_flag_cycle.filter(|flag| cycle - flag < FRAGMENT_GAP_CYCLES);
                self.last_flag_cycle = flag.and(Some(cycle));
                return self.repeat(cycle, Repeating::Symbol { before_marker: flag.is_some() });
            }
            Event::Flag(address) => {
                self.last_flag_cycle = Some(cycle);
                let flag = self.scenario.settings.addresses.flags()[*address];
                format!("{} of {flag}", if combining { "marker" } else { "start flag" })
            }
            Event::EndFlag => "end flag".into(),
            Event::Repeat => "a repeat, not reported".into(),
            Event::Message(delivery) => self.delivery(delivery),
            _ => return,
        };
        self.close_until(cycle);
        self.written.push(self.moment(cycle, "receiver", words));
    }

    /// The moments since the last call. Those that may yet grow are held back until `ended`.
    pub fn take(&mut self, cycle: u64, ended: bool) -> Vec<Moment> {
        let stale = |run: &Run| cycle - run.last_cycle > u64::from(self.scenario.clock_hz);
        if ended || self.open.as_ref().is_none_or(stale) {
            self.close_until(cycle);
        }
        std::mem::take(&mut self.written)
    }

    fn delivery(&mut self, delivery: &Delivery) -> String {
        let Scenario { frames, settings, config, .. } = self.scenario;
        let flag = settings.addresses.flags()[delivery.address];
        let mut was_sent = false;
        for ((_, frame), delivered) in frames.iter().zip(&mut self.delivered) {
            if frame.flag() == flag && *frame.body() == delivery.body {
                (was_sent, *delivered) = (true, true);
            }
        }
        self.wrong += usize::from(!was_sent);

        let (count, level) = (delivery.fragments, delivery.level.dbfs());
        let copies = if count == 1 { "1 copy".into() } else { format!("{count} copies") };
        let how = match config.choice() {
            ReceiverChoice::Combining => format!(
                "{count} fragment{}, {level:.0} dBFS, {:+.0} Hz{}",
                if count == 1 { "" } else { "s" },
                delivery.offset_hz(config.bit_rate()),
                if delivery.inverted { ", inverted" } else { "" }
            ),
            ReceiverChoice::Paper => format!("{copies}, {level:.0} dBFS"),
            ReceiverChoice::Sliced(_) => copies,
        };
        let verdict = if was_sent { "DELIVERS" } else { "DELIVERS WHAT WAS NOT SENT:" };
        format!("{verdict} {} ({how})", show(&delivery.body))
    }

    fn moment(&self, cycle: u64, source: &'static str, words: String) -> Moment {
        let time = std::time::Duration::from_secs(cycle) / self.scenario.clock_hz;
        Moment { cycle, time, source, words }
    }

    fn announce(&mut self, time_s: f64, source: &'static str, words: String) {
        let cycle = self.origin.saturating_add((time_s * f64::from(self.scenario.clock_hz)) as u64);
        let place = self.ahead.partition_point(|moment| moment.cycle <= cycle);
        self.ahead.insert(place, self.moment(cycle, source, words));
    }

    fn repeat(&mut self, cycle: u64, kind: Repeating) {
        let longest_gap = match kind {
            Repeating::Symbol { .. } => FRAGMENT_GAP_CYCLES,
            _ => u64::MAX,
        };
        let interrupted = kind == Repeating::Lock
            && self.ahead.front().is_some_and(|moment| moment.cycle <= cycle);
        match &mut self.open {
            Some(run)
                if run.kind == kind && cycle - run.last_cycle < longest_gap && !interrupted =>
            {
                (run.last_cycle, run.count) = (cycle, run.count + 1);
            }
            _ => {
                self.close_until(cycle);
                self.open = Some(Run { kind, first_cycle: cycle, last_cycle: cycle, count: 1 });
            }
        }
    }

    /// Writes the open run, and then whatever the sender and the channel did up to `cycle`.
    fn close_until(&mut self, cycle: u64) {
        if let Some(Run { kind, first_cycle, count, .. }) = self.open.take() {
            let times = if count == 1 { String::new() } else { format!(", {count} times") };
            let words = match kind {
                Repeating::Lock => format!("locks{times}"),
                Repeating::Failure => format!("checksum fails{times}"),
                Repeating::Overrun => format!("overrun: no room for a sample{times}"),
                Repeating::Symbol { before_marker } => {
                    let side = if before_marker { "before the" } else { "after a" };
                    format!("fragment of {count} symbols from {side} marker")
                }
            };
            self.written.push(self.moment(first_cycle, "receiver", words));
        }
        let reached = self.ahead.partition_point(|moment| moment.cycle <= cycle);
        self.written.extend(self.ahead.drain(..reached));
    }
}
