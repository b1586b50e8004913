//! Times the delivery of a message over many seeded skies.

use crate::{
    Air, Channel, ChannelError, Deliveries, Transmission,
    deliveries::Outcome,
    error::check,
    random::{Random, Stream, derive_seed},
    textbook,
    trail::LONGEST_TIME_S,
};
use meteorgram_protocol::{AirMode, BitRate, Body, Flag, Frame, Profile, Status};
use rayon::prelude::*;
use std::sync::{Arc, Mutex, PoisonError};

const SAMPLES_PER_BIT: u32 = 4;
const BLOCKS_PER_S: u32 = 100;
const MAX_PAYLOAD_DRAWS: usize = 10_000;

/// A receiver under test.
pub trait Listener {
    /// Takes the next 10 ms of I/Q, at 4 samples a bit, and returns the messages it delivers.
    fn hear(&mut self, samples: &[[i16; 2]]) -> Vec<Body>;
}

type Veto = Arc<dyn Fn(&Frame) -> bool + Send + Sync>;

/// One message after another, each repeated under a new sky until a new receiver delivers it.
///
/// It runs on the current rayon pool, and its results do not depend on the number of threads.
#[derive(Clone)]
#[non_exhaustive]
pub struct Survey {
    /// The link.
    pub channel: Channel,
    /// The checksum that frames carry.
    pub profile: Profile,
    is_coded: bool,
    /// The length of INF, which is random for each sky.
    pub payload_bytes: usize,
    /// 2400 bit/s at first.
    pub bit_rate: BitRate,
    /// The default flag at first.
    pub flag: Flag,
    /// T; at first the data format with sequence number 0.
    pub status: Status,
    /// How many skies: 1 to 10,000,000, and 1000 at first.
    pub skies: usize,
    /// The seed of all skies and payloads; 1 at first.
    pub seed: u64,
    /// When a sky is given up: 0.01 to 10,000,000, and 1800 at first.
    pub time_limit_s: f64,
    veto: Option<Veto>,
}

impl Survey {
    /// A survey of messages with `payload_bytes` of INF.
    pub fn new(channel: Channel, profile: Profile, payload_bytes: usize) -> Self {
        Self {
            channel,
            profile,
            is_coded: false,
            payload_bytes,
            bit_rate: BitRate::default(),
            flag: Flag::DEFAULT,
            status: Status(0x80),
            skies: 1000,
            seed: 1,
            time_limit_s: 1800.0,
            veto: None,
        }
    }

    /// The mode that is sent.
    pub const fn mode(&self) -> AirMode {
        AirMode::of(self.profile, self.is_coded)
    }

    /// Chooses any mode, and sets `profile` to its checksum.
    pub const fn set_mode(&mut self, mode: AirMode) {
        (self.profile, self.is_coded) = mode.parts();
    }

    /// Draws another payload whenever `veto` returns true.
    #[must_use]
    pub fn with_veto(self, veto: impl Fn(&Frame) -> bool + Send + Sync + 'static) -> Self {
        Self { veto: Some(Arc::new(veto)), ..self }
    }

    /// Measures the receiver that `make_listener` makes afresh for each sky.
    ///
    /// `progress` is told how many skies are done, after each and in rising order.
    pub fn run<L: Listener>(
        &self,
        make_listener: impl Fn() -> L + Sync,
        progress: impl FnMut(usize) + Send,
    ) -> Result<Deliveries, ChannelError> {
        self.over_skies(progress, |sky| self.listen(sky, make_listener()))
    }

    /// Measures the paper's receiver, ideal and at bit level, on the same skies.
    ///
    /// It sees the path in white noise; impulses, carriers, hum and inversion do not reach it.
    pub fn run_textbook(
        &self,
        progress: impl FnMut(usize) + Send,
    ) -> Result<Deliveries, ChannelError> {
        self.over_skies(progress, |sky| {
            let (frame, seed) = (self.frame(sky)?, self.sky_seed(sky));
            Ok(textbook::receive(&self.channel, &frame, seed, self.time_limit_s))
        })
    }

    /// The frame and the samples of sky number `sky`, counted from 0, to look at it alone.
    pub fn replay(&self, sky: usize) -> Result<(Frame, Air), ChannelError> {
        let frame = self.frame(sky)?;
        let transmission = Transmission::endless(frame.clone());
        let rate_hz = self.sample_rate_hz().into();
        Ok((frame, Air::new(&self.channel, &transmission, rate_hz, self.sky_seed(sky))?))
    }

    fn sample_rate_hz(&self) -> u32 {
        SAMPLES_PER_BIT * self.bit_rate.bits_per_second()
    }

    fn sky_seed(&self, sky: usize) -> u64 {
        derive_seed(self.seed, sky as u64)
    }

    fn frame(&self, sky: usize) -> Result<Frame, ChannelError> {
        let longest = self.mode().max_payload_bytes(self.bit_rate);
        check("payload_bytes", self.payload_bytes as f64, 1.0..=longest as f64)?;
        let mut random = Random::new(self.sky_seed(sky), Stream::Payload);
        for _ in 0..MAX_PAYLOAD_DRAWS {
            let payload: Vec<u8> = (0..self.payload_bytes).map(|_| random.word() as u8).collect();
            let body = Body::new(self.status, &payload)?;
            let frame = Frame::in_mode(self.mode(), self.bit_rate, self.flag, body)?;
            if !self.veto.as_ref().is_some_and(|veto| veto(&frame)) {
                return Ok(frame);
            }
        }
        Err(ChannelError::Vetoed(MAX_PAYLOAD_DRAWS))
    }

    fn listen(&self, sky: usize, mut listener: impl Listener) -> Result<Outcome, ChannelError> {
        let (frame, mut air) = self.replay(sky)?;
        let mut block = vec![[0; 2]; (self.sample_rate_hz() / BLOCKS_PER_S) as usize];
        let mut outcome = Outcome::default();
        while outcome.time_s.is_none() {
            air.fill(&mut block);
            if air.time_s() > self.time_limit_s {
                break;
            }
            for body in listener.hear(&block) {
                outcome.record(&body == frame.body(), air.time_s());
            }
        }
        Ok(outcome)
    }

    fn over_skies(
        &self,
        progress: impl FnMut(usize) + Send,
        measure: impl Fn(usize) -> Result<Outcome, ChannelError> + Sync,
    ) -> Result<Deliveries, ChannelError> {
        check("skies", self.skies as f64, 1.0..=1e7)?;
        check("time_limit_s", self.time_limit_s, 0.01..=LONGEST_TIME_S)?;
        self.channel.validate()?;
        let progress = Mutex::new((0, progress));
        // One sky may take a hundred times as long as the next, so each is a task of its own.
        let outcomes = (0..self.skies).into_par_iter().with_max_len(1).map(|sky| {
            let outcome = measure(sky)?;
            let (done, report) = &mut *progress.lock().unwrap_or_else(PoisonError::into_inner);
            *done += 1;
            report(*done);
            Ok(outcome)
        });
        Ok(Deliveries::new(outcomes.collect::<Result<_, ChannelError>>()?, self.time_limit_s))
    }
}
