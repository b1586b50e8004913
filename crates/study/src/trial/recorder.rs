//! The receiving end of a trial: samples in, stretches of the log out.

use super::bursts::{Block, Detector};
use super::copies::Copies;
use super::log::{HeardCopy, HeardMessage, HeardTrail, SEAM_S, to_digits};
use super::time::LATEST_S;
use super::{Setup, Stretch, UtcTime};
use crate::StudyError;
use crate::error::check;
use crate::plan::COUNTED_DB;
use meteorgram_model::{Architecture, Config, Event, Receiver, Sample};
use meteorgram_protocol::{AirMode, Body, Frame, Message, Settings, hex};

const STRETCH_S: f64 = 60.0;
/// How far samples and clock may part: more than the buffers of a pipe and a radio hold.
const CLOCK_TOLERANCE_S: f64 = 2.0;

/// Runs the profile's receiver for deliveries, the paper's for bit errors, and a meter of
/// trails.
#[derive(Clone, Debug)]
pub struct Recorder {
    setup: Setup,
    config: Config,
    fresh: Receiver,
    receiver: Receiver,
    /// Only beside a combining receiver; the paper's gives the copies itself, and a coded signal has none.
    paper: Option<Receiver>,
    copies: Copies,
    detector: Detector,
    frame: Frame,
    stretch: Stretch,
    /// The samples in `stretch`.
    taken: usize,
    /// The samples to leave out, because they came faster than the clock.
    surplus: usize,
    pub(super) dropped: u64,
}

impl Recorder {
    /// A recorder whose first sample is of `start`. It listens on the setup's flag alone.
    pub fn new(setup: Setup, settings: &Settings, start: UtcTime) -> Result<Self, StudyError> {
        setup.validate()?;
        let mut settings = settings.clone();
        settings.addresses = setup.flag.into();
        let config = Config::for_mode(setup.mode(), setup.bit_rate);
        let paper = config.with_architecture(Architecture::Published)?;
        let paper = (setup.mode() == AirMode::Standard).then(|| Receiver::new(&paper, &settings));
        let (fresh, frame) = (Receiver::new(&config, &settings)?, setup.frame(start.0)?);
        Ok(Self {
            setup,
            config,
            receiver: fresh.clone(),
            fresh,
            paper: paper.transpose()?,
            copies: Copies::new(&setup),
            detector: Detector::new(&frame),
            frame,
            stretch: Stretch { start_unix_s: to_digits(start.0, 3), ..Stretch::default() },
            taken: 0,
            surplus: 0,
            dropped: 0,
        })
    }

    /// The rate at which it takes I/Q.
    pub fn sample_rate_hz(&self) -> u32 {
        self.config.sample_rate_hz()
    }

    fn seconds(&self, samples: usize) -> f64 {
        samples as f64 / f64::from(self.sample_rate_hz())
    }

    fn samples(&self, seconds: f64) -> usize {
        (seconds * f64::from(self.sample_rate_hz())).round() as usize
    }

    /// Takes samples that have been amplified by `gain`, and returns the stretches that they complete.
    pub fn push(&mut self, mut samples: &[Sample], gain: f32) -> Result<Vec<Stretch>, StudyError> {
        let dropped = self.surplus.min(samples.len());
        (self.surplus, samples) = (self.surplus - dropped, &samples[dropped..]);
        self.dropped += dropped as u64;
        self.detector.set_gain(gain);
        let mut stretches = Vec::new();
        while !samples.is_empty() {
            let start_s = self.stretch.start_unix_s;
            let next = |every_s: f64| ((start_s / every_s).floor() + 1.0) * every_s;
            let end_s = next(STRETCH_S).min(next(self.setup.period_s.into()));
            let room = self.samples(end_s - start_s).saturating_sub(self.taken);
            let (now, later) = samples.split_at(room.min(samples.len()));
            self.hear(now);
            if now.len() == room {
                stretches.extend(self.close(end_s)?);
            }
            samples = later;
        }
        Ok(stretches)
    }

    /// For a live stream: keeps the samples' time within two seconds of `now`. Time that was lost
    /// becomes a gap in the log, which ends a stretch; samples that ran ahead are left out.
    pub fn follow_clock(&mut self, now: UtcTime) -> Result<Option<Stretch>, StudyError> {
        let ahead_s = self.stretch.start_unix_s + self.seconds(self.taken) - now.0;
        if ahead_s > CLOCK_TOLERANCE_S {
            self.surplus = self.samples(ahead_s);
        } else if ahead_s < -CLOCK_TOLERANCE_S {
            self.surplus = 0;
            return self.close(to_digits(now.0, 3));
        }
        Ok(None)
    }

    /// The last stretch, with whatever the receiver still held.
    pub fn finish(mut self) -> Option<Stretch> {
        let at_s = to_digits(self.seconds(self.taken), 3);
        self.receiver.push(&vec![[0; 2]; self.config.flush_samples()], |_, event| {
            if let Event::Message(delivery) = event {
                self.stretch.messages.push(heard(&self.setup, at_s, &delivery.body));
            }
        });
        self.take_stretch()
    }

    fn take_stretch(&mut self) -> Option<Stretch> {
        let mut stretch = std::mem::take(&mut self.stretch);
        stretch.length_s = to_digits(self.seconds(self.taken), 3);
        stretch.busy_s = to_digits(stretch.busy_s, 3).min(stretch.length_s);
        stretch.noise_dbfs = self.detector.noise_dbfs().map(|level| to_digits(level, 1));
        self.taken = 0;
        (stretch.length_s > SEAM_S).then_some(stretch)
    }

    /// Ends the stretch, and begins the next at `next_s`.
    fn close(&mut self, next_s: f64) -> Result<Option<Stretch>, StudyError> {
        check("the time in seconds since 1970", next_s, 0.0..=LATEST_S)?;
        // Messages of a trial share their fill, so old votes would flatter or spoil the next.
        if self.setup.period_start(next_s) != self.setup.period_start(self.stretch.start_unix_s) {
            (self.receiver, self.frame) = (self.fresh.clone(), self.setup.frame(next_s)?);
        }
        let stretch = self.take_stretch();
        self.stretch.start_unix_s = next_s;
        Ok(stretch)
    }

    fn hear(&mut self, samples: &[Sample]) {
        let (first, rate_hz) = (self.taken, f64::from(self.sample_rate_hz()));
        let at_s = |place: usize| to_digits((first + place) as f64 / rate_hz, 3);
        let (stretch, block_s) = (&mut self.stretch, self.detector.block_s());
        let mut count_errors = |place, event: &Event| {
            let copy = self.copies.push(event).map(|wrong| HeardCopy { at_s: at_s(place), wrong });
            stretch.copies.extend(copy);
        };
        let gives_copies = self.setup.mode() == AirMode::Paper;
        self.receiver.push(samples, |place, event| match event {
            Event::Message(it) => stretch.messages.push(heard(&self.setup, at_s(place), &it.body)),
            event if gives_copies => count_errors(place, &event),
            _ => {}
        });
        if let Some(paper) = &mut self.paper {
            paper.push(samples, |place, event| count_errors(place, &event));
        }
        self.detector.push(samples, &self.frame, |place, Block { busy, ended }| {
            stretch.busy_s += if busy { block_s } else { 0.0 };
            match ended {
                Some(burst) if burst.ours => stretch.trails.push(HeardTrail {
                    at_s: at_s(place),
                    peak_db: to_digits(burst.peak_db, 2),
                    above_10_db_s: to_digits(burst.above_10_db_s, 3),
                    tau_s: burst.tau_s.map(|tau_s| to_digits(tau_s, 4)),
                }),
                Some(burst) => stretch.foreign += u32::from(burst.peak_db >= COUNTED_DB),
                None => {}
            }
        });
        self.taken += samples.len();
    }
}

fn heard(setup: &Setup, at_s: f64, body: &Body) -> HeardMessage {
    match Message::from_body(body) {
        Ok(Message::Trial(trial)) if body.payload().len() == setup.payload_bytes => {
            HeardMessage { at_s, sent_unix_s: Some(trial.unix_time), body_hex: None }
        }
        _ => HeardMessage { at_s, sent_unix_s: None, body_hex: Some(hex(body.as_bytes())) },
    }
}
