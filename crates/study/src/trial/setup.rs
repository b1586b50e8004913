//! What both ends of a trial agree on, and the frames that follow from it.

use super::UtcTime;
use crate::StudyError;
use crate::error::check;
use meteorgram_protocol::{
    AirMode, BitRate, Flag, Frame, Message, Profile, Sequence, Thresholds, Trial,
};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The settings of a trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Keys", into = "Keys")]
#[non_exhaustive]
pub struct Setup {
    /// The checksum, and the receiver whose deliveries are timed unless [`mode`](Self::mode) is another.
    pub profile: Profile,
    is_coded: bool,
    /// The rate on the air.
    pub bit_rate: BitRate,
    /// The address.
    pub flag: Flag,
    /// The time and the fill together: from 5 to what a frame holds, which it is at first.
    pub payload_bytes: usize,
    /// How long each message is repeated: 10 to 3600, and 300 at first.
    pub period_s: u32,
}

/// A setup as it is stored, where `profile` names any mode.
#[derive(Serialize, Deserialize)]
struct Keys {
    profile: AirMode,
    bit_rate: BitRate,
    flag: Flag,
    payload_bytes: usize,
    period_s: u32,
}

impl From<Keys> for Setup {
    fn from(Keys { profile, bit_rate, flag, payload_bytes, period_s }: Keys) -> Self {
        Self { payload_bytes, period_s, ..Self::in_mode(profile, bit_rate, flag) }
    }
}

impl From<Setup> for Keys {
    fn from(setup: Setup) -> Self {
        let Setup { bit_rate, flag, payload_bytes, period_s, .. } = setup;
        Self { profile: setup.mode(), bit_rate, flag, payload_bytes, period_s }
    }
}

impl Setup {
    /// A trial of the longest frames.
    pub fn new(profile: Profile, bit_rate: BitRate, flag: Flag) -> Self {
        Self::in_mode(profile.into(), bit_rate, flag)
    }

    /// The same in any mode.
    pub fn in_mode(mode: AirMode, bit_rate: BitRate, flag: Flag) -> Self {
        let ((profile, is_coded), payload_bytes) = (mode.parts(), mode.max_payload_bytes(bit_rate));
        Self { profile, is_coded, bit_rate, flag, payload_bytes, period_s: 300 }
    }

    /// The mode that is sent.
    pub const fn mode(&self) -> AirMode {
        AirMode::of(self.profile, self.is_coded)
    }

    /// Checks the ranges, and that the fill holds no false flag.
    pub fn validate(&self) -> Result<(), StudyError> {
        let longest = self.mode().max_payload_bytes(self.bit_rate) as f64;
        check(
            "payload_bytes",
            self.payload_bytes as f64,
            Trial::TIME_BYTES as f64 + 1.0..=longest,
        )?;
        check("period_s", self.period_s.into(), 10.0..=3600.0)?;
        // What frames of such different times have in common is their fill.
        let [early, late] = [1e9, 3e9].map(|time_s| self.frame(time_s));
        let hazard = |frame: Frame| frame.check(&[], Thresholds::default());
        let (early, late) = (hazard(early?), hazard(late?));
        early.or(late).map_err(StudyError::Hazard)
    }

    /// When the period that holds `time_s` began.
    pub(super) fn period_start(&self, time_s: f64) -> u32 {
        time_s as u32 / self.period_s * self.period_s
    }

    /// The frame that is on the air at `time_s`.
    pub(super) fn frame(&self, time_s: f64) -> Result<Frame, StudyError> {
        let start = self.period_start(time_s);
        let message = Message::Trial(Trial::filling(start, self.payload_bytes));
        let sequence = Sequence::wrapping((start / self.period_s) as u8);
        let body = message.to_body(sequence, self.payload_bytes)?;
        Ok(Frame::in_mode(self.mode(), self.bit_rate, self.flag, body)?)
    }

    pub(super) fn fill_bits(&self) -> usize {
        8 * (self.payload_bytes - Trial::TIME_BYTES)
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Keys { profile, bit_rate, flag, payload_bytes, period_s } = (*self).into();
        write!(f, "the {profile} profile at {bit_rate} bit/s, flag {flag}, ")?;
        write!(f, "{payload_bytes} bytes and a period of {period_s} s")
    }
}

/// The frames of a trial, back to back.
#[derive(Clone, Debug)]
pub struct Sender {
    setup: Setup,
    start_s: f64,
    /// All are of its length.
    first: Frame,
    sent_bits: u64,
}

impl Sender {
    /// A sender whose first frame begins at `start`.
    pub fn new(setup: Setup, start: UtcTime) -> Result<Self, StudyError> {
        setup.validate()?;
        Ok(Self { setup, start_s: start.0, first: setup.frame(start.0)?, sent_bits: 0 })
    }

    /// How long the frames so far last.
    pub fn sent_s(&self) -> f64 {
        self.sent_bits as f64 / f64::from(self.setup.bit_rate.bits_per_second())
    }

    /// The bits in the whole frames that fill `seconds`.
    pub fn bits_filling(&self, seconds: f64) -> u64 {
        self.first.copies_filling(seconds).saturating_mul(self.first.bits().len() as u64)
    }

    /// The next frame, dated by `clock` if there is one, and by the frames before it if not.
    pub fn next_frame(&mut self, clock: Option<UtcTime>) -> Result<Frame, StudyError> {
        let frame = self.setup.frame(clock.map_or(self.start_s + self.sent_s(), |now| now.0))?;
        self.sent_bits += frame.bits().len() as u64;
        Ok(frame)
    }
}
