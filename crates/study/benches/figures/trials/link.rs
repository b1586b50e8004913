//! A sender, a channel and the model, run once.

use meteorgram_channel::{Air, Channel, Path, Trail, Transmission};
use meteorgram_model::notch::Notch;
use meteorgram_model::parameters::notch_plan;
use meteorgram_model::{Config, Delivery, Event, Receiver, Sample};
use meteorgram_protocol::coded::PERIOD_SYMBOLS;
use meteorgram_protocol::{AirMode, BitRate, Body, Flag, Frame, Settings, Status};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// The payload of a 720-bit `standard` frame.
pub const LONGEST: usize = 73;
/// The period of the coded signal at 2400 bit/s.
pub const CODED_PERIOD_S: f64 = PERIOD_SYMBOLS as f64 / 2400.0;
/// A second address, for receivers that hold two and for frames that must be ignored.
pub fn other_flag() -> Flag {
    Flag::new(0x06DA_DCE1).expect("it has sixteen ones")
}

/// The draws of one trial.
pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn seed(&mut self) -> u64 {
        self.0.random()
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.random::<f64>()
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.0.random()).collect()
    }

    /// A random message at 2400 bit/s for the default address.
    pub fn frame(&mut self, mode: AirMode, payload_bytes: usize) -> Frame {
        frame(mode, BitRate::R2400, Flag::DEFAULT, 0, &self.bytes(payload_bytes))
    }

    /// Gives `trail` the phase, Doppler shift and delay that the reference sky would.
    pub fn scatter(&mut self, mut trail: Trail) -> Trail {
        trail.phase_deg = self.between(-180.0, 180.0);
        trail.doppler_hz = self.between(-10.0, 10.0);
        trail.delay_s = self.between(0.0, 1e-3);
        trail
    }
}

/// Runs `count` trials on all cores. Each has the same dice in every run.
pub fn trials<T: Send>(count: usize, trial: impl Fn(&mut Dice) -> T + Sync) -> Vec<T> {
    let run = |number| trial(&mut Dice(Xoshiro256PlusPlus::seed_from_u64(number as u64)));
    (0..count).into_par_iter().with_max_len(1).map(run).collect()
}

/// The share of `count` trials that succeed.
pub fn share(count: usize, trial: impl Fn(&mut Dice) -> bool + Sync) -> f64 {
    trials(count, trial).into_iter().filter(|&success| success).count() as f64 / count as f64
}

/// A frame of data.
pub fn frame(mode: AirMode, rate: BitRate, flag: Flag, sequence: u8, payload: &[u8]) -> Frame {
    let body = Body::new(Status(0x80 | sequence & 15), payload).expect("the payload is not empty");
    Frame::in_mode(mode, rate, flag, body).expect("the payload fits")
}

/// These trails, on a link with the reference sky's offsets.
pub fn trails(trails: Vec<Trail>) -> Channel {
    use meteorgram_channel::PerLink::Drawn;
    let mut channel = Channel::from(Path::Trails(trails));
    (channel.carrier_offset_hz, channel.clock_error_ppm) = (Drawn, Drawn);
    channel.start_position = Drawn;
    channel
}

/// The samples of `transmission`, at the receiver's rate.
pub fn air(channel: &Channel, transmission: &Transmission, seed: u64) -> Air {
    let rate_hz = 4 * transmission.bit_rate().bits_per_second();
    Air::new(channel, transmission, rate_hz.into(), seed).expect("the channel is in range")
}

/// A receiver, and all that it has reported. The coded one stands behind the notch, as in `rx`.
#[derive(Clone)]
pub struct Station {
    notch: Option<Notch>,
    receiver: Receiver,
    config: Config,
    samples: u64,
    pub messages: Vec<Delivery>,
    /// Candidates whose checksum was tried, passed or not.
    pub attempts: u64,
}

impl Station {
    pub fn new(mode: AirMode, rate: BitRate, settings: &Settings) -> Self {
        let config = Config::for_mode(mode, rate);
        let notch = (mode == AirMode::Coded).then(|| Notch::new(notch_plan(rate)));
        let receiver = Receiver::new(&config, settings).expect("three addresses fit");
        Self { notch, receiver, config, samples: 0, messages: Vec::new(), attempts: 0 }
    }

    /// One that listens for `frame`.
    pub fn of(frame: &Frame) -> Self {
        Self::new(frame.mode(), frame.bit_rate(), &frame.flag().into())
    }

    pub fn mode(&self) -> AirMode {
        self.config.mode()
    }

    pub fn time_s(&self) -> f64 {
        self.samples as f64 / f64::from(self.config.sample_rate_hz())
    }

    pub fn push(&mut self, samples: &[Sample]) {
        self.samples += samples.len() as u64;
        let mut samples = samples.to_vec();
        if let Some(notch) = &mut self.notch {
            notch.clean(&mut samples);
        }
        self.receiver.push(&samples, |_, event| match event {
            Event::ChecksumFailed | Event::Repeat => self.attempts += 1,
            Event::Message(delivery) => {
                self.attempts += 1;
                self.messages.push(delivery);
            }
            _ => {}
        });
    }

    /// Listens to the sum of `sources` in blocks of 10 ms, for `seconds` or until it is `done`.
    pub fn listen_until(
        &mut self,
        sources: &mut [Air],
        seconds: f64,
        done: impl Fn(&Self) -> bool,
    ) -> bool {
        let length = self.config.sample_rate_hz() as usize / 100;
        let (mut sum, mut block) = (vec![[0; 2]; length], vec![[0; 2]; length]);
        for _ in 0..(seconds * 100.0).round() as u64 {
            sources[0].fill(&mut sum);
            for source in &mut sources[1..] {
                source.fill(&mut block);
                for (sum, part) in sum.as_flattened_mut().iter_mut().zip(block.as_flattened()) {
                    *sum = sum.saturating_add(*part);
                }
            }
            self.push(&sum);
            if done(self) {
                return true;
            }
        }
        false
    }

    pub fn listen(&mut self, air: Air, seconds: f64) {
        self.listen_until(&mut [air], seconds, |_| false);
    }

    /// Hears all of a transmission that ends, and the half second after it.
    pub fn hear(&mut self, channel: &Channel, transmission: &Transmission, seed: u64) {
        let seconds = transmission.duration_s().expect("it ends") + 0.5;
        self.listen(air(channel, transmission, seed), seconds);
    }

    /// Ends the run if it has delivered anything else than these.
    pub fn expect_only(&self, sent: &[&Frame]) {
        let is_wrong = |it: &&Delivery| sent.iter().all(|frame| frame.body() != &it.body);
        assert_eq!(self.messages.iter().find(is_wrong), None, "a wrong alert");
    }

    /// The seconds from now until `frame` is delivered, if that is within `limit_s`.
    pub fn wait_for(&mut self, frame: &Frame, sources: &mut [Air], limit_s: f64) -> Option<f64> {
        let start_s = self.time_s();
        self.listen_until(sources, limit_s, |station| station.has(frame))
            .then(|| self.time_s() - start_s)
    }

    pub fn has(&self, frame: &Frame) -> bool {
        self.messages.iter().any(|message| &message.body == frame.body())
    }

    /// Whether it delivered these messages, in this order, and nothing else.
    pub fn got_exactly<'a>(&self, frames: impl IntoIterator<Item = &'a Frame>) -> bool {
        self.messages.iter().map(|message| &message.body).eq(frames.into_iter().map(Frame::body))
    }
}

/// The time within which a `share` of trials ended; those that never did count as infinite.
pub fn quantile(times_s: &[Option<f64>], share: f64) -> f64 {
    let mut sorted: Vec<f64> = times_s.iter().map(|time| time.unwrap_or(f64::INFINITY)).collect();
    sorted.sort_by(f64::total_cmp);
    sorted[(share * sorted.len() as f64 - 1e-8).ceil() as usize - 1]
}
