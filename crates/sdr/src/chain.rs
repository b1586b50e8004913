//! From samples to messages at one centre: blanker, tuner, notch and receivers.

use crate::lanes::{LaneEvent, Lanes, Setup};
use crate::opening::Opening;
use crate::{Error, Reception};
use meteorgram_model::notch::Notch;
use meteorgram_model::parameters::notch_plan;
use meteorgram_model::{Event, Sample};
use meteorgram_recording::{Block, Kind, Signal, Tuner};

/// Samples, and how they lie in the recording.
#[derive(Clone, Copy)]
pub struct Source {
    pub signal: Signal,
    /// The recording's time at the first sample, and its frequency at their 0 Hz.
    pub start_s: f64,
    pub zero_hz: f64,
    pub recorded: Kind,
}

impl Source {
    /// The recording itself, from `start_s` on.
    pub fn recording(signal: Signal, start_s: f64) -> Self {
        Self { signal, start_s, zero_hz: 0.0, recorded: signal.kind() }
    }
}

/// What a chain found, at a time of the recording.
pub enum Finding {
    Flag { time_s: f64, mirrored: bool },
    Repeat { time_s: f64 },
    Message(Reception),
}

pub struct Chain {
    setup: Setup,
    source: Source,
    pub center_hz: f64,
    pub tuner: Tuner,
    notch: Notch,
    /// The samples that the notch has had, and the tuner's gain in the last of them.
    cleaned: u64,
    gain: Option<f32>,
    lanes: Lanes,
    opening: Opening,
    baseband: Vec<Sample>,
    has_delivered: bool,
    /// The notch of a look that came after the recording's end, and brought a message.
    last_notch: Option<Notch>,
}

impl Chain {
    /// One that listens at `center_hz` of the recording.
    pub fn new(setup: &Setup, source: Source, center_hz: f64) -> Result<Self, Error> {
        let mode = setup.mode.at(center_hz - source.zero_hz);
        Ok(Self {
            tuner: mode.tuner(source.signal)?,
            notch: Notch::new(notch_plan(mode.bit_rate)),
            cleaned: 0,
            gain: None,
            lanes: Lanes::new(setup)?,
            setup: setup.clone(),
            source,
            center_hz,
            opening: Opening::default(),
            baseband: Vec::new(),
            has_delivered: false,
            last_notch: None,
        })
    }

    pub fn push(&mut self, block: Block<'_>) -> Result<Vec<Finding>, Error> {
        self.tuner.push(block, &mut self.baseband);
        self.receive()
    }

    /// Brings out what is still held, without a last look at the opening.
    pub fn flush_at_once(&mut self) -> Result<Vec<Finding>, Error> {
        self.tuner.flush(&mut self.baseband);
        let mut found = self.receive()?;
        let events = self.lanes.flush()?;
        self.note(events, &mut found);
        Ok(found)
    }

    pub fn flush(&mut self) -> Result<Vec<Finding>, Error> {
        let mut found = self.flush_at_once()?;
        if let Some((cleaned, notch)) = self.opening.last_look(&self.notch, self.has_delivered) {
            let before = found.len();
            self.look_again(cleaned, &mut found)?;
            self.last_notch = (found.len() > before).then_some(notch);
        }
        Ok(found)
    }

    /// The frequencies, in the recording, of the carriers that it removes.
    pub fn carriers_hz(&self) -> impl Iterator<Item = f64> {
        let rate_hz = self.setup.mode.config().sample_rate_hz().into();
        let carriers = self.last_notch.as_ref().unwrap_or(&self.notch).carriers();
        carriers.map(move |carrier| self.center_hz + carrier.frequency_hz(rate_hz))
    }

    fn receive(&mut self) -> Result<Vec<Finding>, Error> {
        let (mut baseband, mut found) = (std::mem::take(&mut self.baseband), Vec::new());
        let mut rest = &mut baseband[..];
        while !rest.is_empty() {
            let room = self.follow_gain().min(self.opening.room());
            let (part, later) = rest.split_at_mut(rest.len().min(room));
            self.cleaned += part.len() as u64;
            self.opening.push(part);
            self.notch.clean(part);
            let events = self.lanes.push(part)?;
            self.note(events, &mut found);
            if let Some((cleaned, _)) = self.opening.look_if_due(&self.notch) {
                self.look_again(cleaned, &mut found)?;
            }
            rest = later;
        }
        baseband.clear();
        self.baseband = baseband;
        Ok(found)
    }

    /// Tells the notch of a change in the tuner's gain, and gives the samples until the next one.
    fn follow_gain(&mut self) -> usize {
        for (from, gain) in self.tuner.gain_changes() {
            if from > self.cleaned {
                return (from - self.cleaned) as usize;
            }
            if from == self.cleaned
                && let Some(before) = self.gain.replace(gain)
            {
                self.notch.rescale((gain / before).into());
            }
        }
        usize::MAX
    }

    /// New receivers hear the opening, so that those in use keep their place in the frame.
    fn look_again(
        &mut self,
        mut cleaned: Vec<Sample>,
        found: &mut Vec<Finding>,
    ) -> Result<(), Error> {
        let mut lanes = Lanes::new(&self.setup)?;
        let mut events = lanes.push(&mut cleaned)?;
        events.extend(lanes.flush()?);
        events.retain(|it| matches!(it.event, Event::Message(_)));
        self.note(events, found);
        Ok(())
    }

    fn note(&mut self, events: Vec<LaneEvent>, found: &mut Vec<Finding>) {
        let mode = self.setup.mode;
        for LaneEvent { event, mirrored, position, last_flag } in events {
            let time_s = self.source.start_s + self.tuner.input_time_s(position + 1);
            let Event::Message(delivery) = event else {
                let flag = Finding::Flag { time_s, mirrored };
                found.push(if event == Event::Repeat { Finding::Repeat { time_s } } else { flag });
                continue;
            };
            // A real tone has half of its amplitude at each of two frequencies.
            let share = if self.source.recorded == Kind::Audio { 0.5 } else { 1.0 };
            let gain = share * f64::from(self.tuner.gain_at(last_flag));
            let offset_hz = delivery.offset_hz(mode.bit_rate) + (self.center_hz - mode.center_hz);
            self.has_delivered = true;
            found.push(Finding::Message(Reception {
                time_s,
                flag: self.setup.settings.addresses.flags()[delivery.address],
                level_dbfs: delivery.level.dbfs() - 20.0 * gain.log10(),
                offset_hz: mode.config().tracks_carrier().then_some(offset_hz),
                inverted: delivery.inverted != mirrored,
                fragments: delivery.fragments,
                body: delivery.body,
            }));
        }
    }
}

/// The first message among `found`.
pub fn first_message(found: Vec<Finding>) -> Option<Reception> {
    found.into_iter().find_map(|it| if let Finding::Message(it) = it { Some(it) } else { None })
}
