//! From a recording's samples to messages.

use crate::polarity::PolarityGuard;
use crate::{Error, Mode};
use meteorgram_model::parameters::REMEMBERED_MESSAGES;
use meteorgram_model::{Delivery, Event, Sample};
use meteorgram_modem::{Engine, Receiver};
use meteorgram_network::RepeatFilter;
use meteorgram_protocol::{Body, Flag, Settings};
use meteorgram_recording::{Block, Kind, Signal, Tuner};
use std::time::Duration;

/// Something that the receiver found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Heard {
    /// A flag, after this many seconds of the recording.
    Flag(f64),
    /// A new message.
    Message(Reception),
}

/// A message and how it was received.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reception {
    /// How much of the recording the receiver had taken in.
    pub time_s: f64,
    /// The address that was called.
    pub flag: Flag,
    /// T and INF.
    pub body: Body,
    /// The level in the recording, against a full-scale tone.
    pub level_dbfs: f64,
    /// How far the carrier is above the centre. The `paper` receiver does not measure it.
    pub offset_hz: Option<f64>,
    /// Whether the spectrum was inverted.
    pub inverted: bool,
    /// The fragments or copies that were added up.
    pub fragments: u8,
}

/// One receiver. The `paper` profile needs one for each polarity.
struct Lane {
    receiver: Receiver,
    mirrored: bool,
    guard: Option<PolarityGuard>,
    flags: u64,
    last_flag: u64,
}

/// Tunes samples and runs a receiver on them, in constant memory.
pub struct Decoder {
    mode: Mode,
    flags: Vec<Flag>,
    signal: Signal,
    tuner: Tuner,
    lanes: Vec<Lane>,
    baseband: Vec<Sample>,
    /// The samples that the tuner, and the receivers, have taken.
    taken: u64,
    position: u64,
    /// Each with its position and its lane.
    events: Vec<(u64, usize, Event)>,
    repeats: RepeatFilter,
    last_was_inverted: bool,
    heard: Vec<Heard>,
}

impl Decoder {
    /// Fails if `signal` does not hold the mode's band, or the engine cannot be started.
    pub fn new(
        engine: &Engine,
        signal: Signal,
        mode: Mode,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let flags = settings.addresses.flags().to_vec();
        let (config, tuner) = (mode.config(), mode.tuner(signal)?);
        let one_polarity = !config.tracks_carrier();
        let lane = |&mirrored: &bool| {
            let receiver = Receiver::new(engine, &config, settings)?;
            let guard = one_polarity.then(PolarityGuard::default);
            Ok(Lane { receiver, mirrored, guard, flags: 0, last_flag: 0 })
        };
        let polarities: &[bool] = if one_polarity { &[false, true] } else { &[false] };
        Ok(Self {
            lanes: polarities.iter().map(lane).collect::<Result<_, Error>>()?,
            mode,
            flags,
            signal,
            tuner,
            baseband: Vec::new(),
            taken: 0,
            position: 0,
            events: Vec::new(),
            repeats: RepeatFilter::new(REMEMBERED_MESSAGES * polarities.len()),
            last_was_inverted: false,
            heard: Vec::new(),
        })
    }

    /// Takes the next samples, and gives what they brought out.
    pub fn push(&mut self, block: Block<'_>) -> Result<impl Iterator<Item = Heard>, Error> {
        self.taken += block.len() as u64;
        self.tuner.push(block, &mut self.baseband);
        self.receive()?;
        Ok(std::mem::take(&mut self.heard).into_iter())
    }

    /// Brings out what is still held when the recording ends.
    pub fn flush(&mut self) -> Result<impl Iterator<Item = Heard>, Error> {
        self.tuner.flush(&mut self.baseband);
        self.baseband.resize(self.baseband.len() + self.mode.config().flush_samples(), [0; 2]);
        self.receive()?;
        Ok(std::mem::take(&mut self.heard).into_iter())
    }

    /// The seconds of the recording taken so far.
    pub fn time_s(&self) -> f64 {
        self.taken as f64 / self.signal.sample_rate()
    }

    /// How many flags the receiver has found, in the polarity that had more.
    pub fn flags_found(&self) -> u64 {
        self.lanes.iter().map(|lane| lane.flags).max().unwrap_or(0)
    }

    fn receive(&mut self) -> Result<(), Error> {
        let mut events = std::mem::take(&mut self.events);
        for (index, Lane { receiver, mirrored, guard, .. }) in self.lanes.iter_mut().enumerate() {
            if *mirrored {
                self.baseband.iter_mut().for_each(|[_, q]| *q = q.saturating_neg());
            }
            receiver.push(&self.baseband, |offset, event| {
                let event = match guard {
                    Some(guard) => guard.review(event),
                    None => Some(event),
                };
                if let Some(event @ (Event::Flag(_) | Event::Message(_) | Event::Repeat)) = event {
                    events.push((self.position + offset as u64, index, event));
                }
            })?;
        }
        self.position += self.baseband.len() as u64;
        self.baseband.clear();
        events.sort_by_key(|&(position, ..)| position);
        events.drain(..).for_each(|(position, lane, event)| self.take(position, lane, event));
        self.events = events;
        Ok(())
    }

    fn take(&mut self, position: u64, lane: usize, event: Event) {
        let time_s = self.tuner.input_time_s(position + 1);
        if let Event::Message(delivery) = event {
            let reception = self.reception(time_s.min(self.time_s()), &self.lanes[lane], delivery);
            return self.deliver(reception);
        }
        if event == Event::Repeat {
            return self.repeats.repeat_heard(Duration::from_secs_f64(time_s.max(0.0)));
        }
        self.lanes[lane].last_flag = position;
        // The step to the silence after the end can look like a flag.
        if time_s > self.time_s() {
            return;
        }
        self.lanes[lane].flags += 1;
        // The other polarity finds a flag in every F*, which is not worth a mark.
        let inverted = self.lanes.len() > 1 && self.last_was_inverted;
        if self.lanes[lane].mirrored == inverted {
            self.heard.push(Heard::Flag(time_s));
        }
    }

    fn reception(&self, time_s: f64, lane: &Lane, delivery: Delivery) -> Reception {
        // A real tone has half of its amplitude at each of two frequencies.
        let share = if self.signal.kind() == Kind::Audio { 0.5 } else { 1.0 };
        let gain = share * f64::from(self.tuner.gain_at(lane.last_flag));
        let measures_offset = self.mode.config().tracks_carrier();
        Reception {
            time_s,
            flag: self.flags[delivery.address],
            level_dbfs: delivery.level.dbfs() - 20.0 * gain.log10(),
            offset_hz: measures_offset.then(|| delivery.offset_hz(self.mode.bit_rate)),
            inverted: delivery.inverted != lane.mirrored,
            fragments: delivery.fragments,
            body: delivery.body,
        }
    }

    fn deliver(&mut self, new: Reception) {
        if self.repeats.is_new(new.flag, &new.body, Duration::from_secs_f64(new.time_s.max(0.0))) {
            self.last_was_inverted = new.inverted;
            self.heard.push(Heard::Message(new));
        }
    }
}
