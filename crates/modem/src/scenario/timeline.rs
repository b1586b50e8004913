//! Turns a run's events into a short account of what happened when.

use super::description::{Scenario, Signal};
use meteorgram_channel::Trail;
use meteorgram_model::{Config, Delivery, Event, ReceiverChoice};
use meteorgram_protocol::{Body, Flag, Frame, Message, hex};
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
    /// `sender`, `channel`, and `receiver` or `station`; for two receivers, `combining` and `paper`.
    pub source: &'static str,
    /// What happened, safe for a terminal.
    pub words: String,
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cycle, time, source, words } = self;
        write!(f, "{:9.4} s  {cycle:>11}  {source:<9}  {words}", time.as_secs_f64())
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

/// A receiver, or a station.
struct Listener {
    name: &'static str,
    config: Config,
    open: Option<Run>,
    last_flag_cycle: Option<u64>,
}

pub struct Timeline<'a> {
    scenario: &'a Scenario,
    clock_hz: u32,
    /// The cycle of the first sample.
    origin: u64,
    listeners: Vec<Listener>,
    /// What has not been taken yet, in the order of time.
    moments: Vec<Moment>,
    /// The cycles of the sender's and the channel's moments, in order.
    announced: Vec<u64>,
    /// The different messages that were delivered, but for those that were not sent.
    heard: Vec<(Flag, Body)>,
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
    pub fn new(
        scenario: &'a Scenario,
        clock_hz: u32,
        origin: u64,
        listeners: &[(&'static str, Config)],
    ) -> Self {
        let listener =
            |&(name, config)| Listener { name, config, open: None, last_flag_cycle: None };
        let mut timeline = Self {
            scenario,
            clock_hz,
            origin,
            listeners: listeners.iter().map(listener).collect(),
            moments: Vec::new(),
            announced: Vec::new(),
            heard: Vec::new(),
            wrong: 0,
        };
        for (index, (start_s, frame)) in scenario.frames.iter().enumerate() {
            let (shown, flag) = (show(frame.body()), frame.flag());
            let air_ms = 1e3 * frame.air_time().as_secs_f64();
            let words = format!("message {} to {flag}, {air_ms:.0}ms a copy: {shown}", index + 1);
            timeline.announce(*start_s, "sender", words);
        }
        if let Signal::Sent { transmission, .. } = &scenario.signal
            && let Some(end_s) = transmission.duration_s()
        {
            timeline.announce(end_s, "sender", "stops".into());
        }
        timeline
    }

    pub fn trail(&mut self, trail: &Trail) {
        self.announce(trail.start_s, "channel", format!("a trail of {:.1} dB", trail.peak_db));
    }

    pub fn overrun(&mut self, cycle: u64) {
        self.repeat(0, cycle, Repeating::Overrun);
    }

    pub fn event(&mut self, listener: usize, cycle: u64, event: &Event) {
        let Listener { name, config, ref mut last_flag_cycle, .. } = self.listeners[listener];
        let (combining, sign) = match config.choice() {
            ReceiverChoice::Combining => (true, "marker"),
            ReceiverChoice::Coded => (false, "pilots"),
            ReceiverChoice::Paper | ReceiverChoice::Sliced(_) => (false, "start flag"),
        };
        let words = match event {
            Event::Locked => return self.repeat(listener, cycle, Repeating::Lock),
            Event::ChecksumFailed => return self.repeat(listener, cycle, Repeating::Failure),
            Event::Symbol(_) if combining => {
                let flag = last_flag_cycle.filter(|flag| cycle - flag < FRAGMENT_GAP_CYCLES);
                *last_flag_cycle = flag.and(Some(cycle));
                let kind = Repeating::Symbol { before_marker: flag.is_some() };
                return self.repeat(listener, cycle, kind);
            }
            Event::Flag(address) => {
                *last_flag_cycle = Some(cycle);
                let flag = self.scenario.settings.addresses.flags()[*address];
                format!("{sign} of {flag}")
            }
            Event::EndFlag => "end flag".into(),
            Event::Repeat => "a repeat, not reported".into(),
            Event::Message(delivery) => self.delivery(&config, delivery),
            _ => return,
        };
        self.close(listener);
        self.write(cycle, name, words);
    }

    /// The moments since the last call. Those after a run that may yet grow are held back until `ended`.
    pub fn take(&mut self, cycle: u64, ended: bool) -> Vec<Moment> {
        let second = u64::from(self.clock_hz);
        for listener in 0..self.listeners.len() {
            let stale = |run: &Run| ended || cycle - run.last_cycle > second;
            if self.listeners[listener].open.as_ref().is_some_and(stale) {
                self.close(listener);
            }
        }
        let open = self.listeners.iter().filter_map(|it| Some(it.open.as_ref()?.first_cycle));
        let horizon = open.fold(cycle, u64::min);
        let reached = self.moments.partition_point(|moment| moment.cycle <= horizon);
        self.moments.drain(..reached).collect()
    }

    /// How many of the scenario's messages arrived, or how many different ones of a recording.
    pub fn delivered(&self) -> usize {
        let arrived =
            |(_, frame): &&(f64, Frame)| self.heard.contains(&(frame.flag(), frame.body().clone()));
        match self.scenario.signal {
            Signal::Sent { .. } => self.scenario.frames.iter().filter(arrived).count(),
            Signal::Recorded(_) => self.heard.len(),
        }
    }

    fn delivery(&mut self, config: &Config, delivery: &Delivery) -> String {
        let Scenario { frames, settings, signal, .. } = self.scenario;
        let heard = (settings.addresses.flags()[delivery.address], delivery.body.clone());
        let was_sent = matches!(signal, Signal::Recorded(_))
            || frames.iter().any(|(_, frame)| (frame.flag(), frame.body()) == (heard.0, &heard.1));
        self.wrong += usize::from(!was_sent);
        if was_sent && !self.heard.contains(&heard) {
            self.heard.push(heard);
        }

        let (count, level) = (delivery.fragments, delivery.level.dbfs());
        let copies = if count == 1 { "1 copy".into() } else { format!("{count} copies") };
        let how = match config.choice() {
            ReceiverChoice::Combining | ReceiverChoice::Coded => format!(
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

    fn write(&mut self, cycle: u64, source: &'static str, words: String) {
        let time = std::time::Duration::from_secs(cycle) / self.clock_hz;
        let place = self.moments.partition_point(|moment| moment.cycle <= cycle);
        self.moments.insert(place, Moment { cycle, time, source, words });
    }

    fn announce(&mut self, time_s: f64, source: &'static str, words: String) {
        let cycle = self.origin.saturating_add((time_s * f64::from(self.clock_hz)) as u64);
        self.announced.insert(self.announced.partition_point(|&other| other <= cycle), cycle);
        self.write(cycle, source, words);
    }

    fn repeat(&mut self, listener: usize, cycle: u64, kind: Repeating) {
        let announced_by = |cycle| self.announced.partition_point(|&other| other <= cycle);
        let goes_on = |run: &&mut Run| match kind {
            _ if run.kind != kind => false,
            Repeating::Symbol { .. } => cycle - run.last_cycle < FRAGMENT_GAP_CYCLES,
            Repeating::Lock => announced_by(run.last_cycle) == announced_by(cycle),
            Repeating::Failure | Repeating::Overrun => true,
        };
        if let Some(run) = self.listeners[listener].open.as_mut().filter(goes_on) {
            (run.last_cycle, run.count) = (cycle, run.count + 1);
            return;
        }
        self.close(listener);
        self.listeners[listener].open =
            Some(Run { kind, first_cycle: cycle, last_cycle: cycle, count: 1 });
    }

    /// Writes the listener's open run.
    fn close(&mut self, listener: usize) {
        let Listener { name, ref mut open, .. } = self.listeners[listener];
        let Some(Run { kind, first_cycle, count, .. }) = open.take() else { return };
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
        self.write(first_cycle, name, words);
    }
}
