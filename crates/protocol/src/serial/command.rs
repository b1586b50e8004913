//! What a host asks of a station.

use super::KeyTimes;
use super::registers::to_registers;
use crate::{AirMode, BitRate, Body, Flag, Frame, Profile, Settings};
use std::time::Duration;

/// The air time and the flag, which come before T in a transmit request.
pub const ORDER_HEADER_BYTES: usize = 7;
const MAX_AIRTIME_BYTES: u32 = (1 << 24) - 1;

/// How long a transmitter stays keyed, counted in bytes on the air.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Airtime(u32);

/// An air time that a transmitter cannot count.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a station transmits for at most {} s at {bit_rate} bit/s",
    Airtime(MAX_AIRTIME_BYTES).duration(*bit_rate).as_secs()
)]
pub struct AirtimeError {
    bit_rate: BitRate,
}

impl Airtime {
    /// The time of `bytes` bytes, whether or not that ends a frame.
    pub fn bytes(bytes: u64, bit_rate: BitRate) -> Result<Self, AirtimeError> {
        let counted = u32::try_from(bytes).ok().filter(|&bytes| bytes <= MAX_AIRTIME_BYTES);
        counted.map(Self).ok_or(AirtimeError { bit_rate })
    }

    /// The time of `copies` copies of `frame`.
    pub fn copies(frame: &Frame, copies: u64) -> Result<Self, AirtimeError> {
        Self::bytes(copies.saturating_mul(frame.bytes().len() as u64), frame.bit_rate())
    }

    /// The bytes that go on the air.
    pub const fn count(self) -> u32 {
        self.0
    }

    /// How long that takes.
    pub fn duration(self, bit_rate: BitRate) -> Duration {
        Duration::from_secs(8 * u64::from(self.0)) / bit_rate.bits_per_second()
    }
}

/// A transmit request: a frame and the time for which to repeat it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Order {
    /// What to send. The transmitter frames its flag and body again, by its own profile.
    pub frame: Frame,
    /// Counted from the first bit.
    pub airtime: Airtime,
}

impl Order {
    /// Repeats `frame` for `airtime`.
    pub fn new(frame: Frame, airtime: Airtime) -> Self {
        Self { frame, airtime }
    }

    /// Twenty copies of a short data message, for a self-test.
    pub fn self_test(profile: Profile, bit_rate: BitRate, flag: Flag) -> Option<Self> {
        Self::self_test_in(profile.into(), bit_rate, flag)
    }

    /// The same in any mode. A coded message goes out for one period.
    pub fn self_test_in(mode: AirMode, bit_rate: BitRate, flag: Flag) -> Option<Self> {
        let body = Body::from_bytes(vec![0x80, 0x5C]).ok()?;
        let frame = Frame::in_mode(mode, bit_rate, flag, body).ok()?;
        let copies = match mode {
            AirMode::Standard | AirMode::Paper => 20,
            AirMode::Coded => 1,
        };
        Some(Self { airtime: Airtime::copies(&frame, copies).ok()?, frame })
    }

    /// The bytes that the transmitter core takes: air time, flag, T and INF.
    pub fn to_bytes(&self) -> Vec<u8> {
        let airtime = &self.airtime.0.to_be_bytes()[1..];
        [airtime, &self.frame.flag().word().to_be_bytes(), self.frame.body().as_bytes()].concat()
    }
}

/// A request. The station answers each with a report that carries its tag.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Only asks for the report.
    Poll,
    /// Zeroes the counters.
    Clear,
    /// Drops the waiting message, if it has this number.
    Acknowledge(u8),
    /// Changes the settings and restarts the receiver. Refused while messages wait or a test runs.
    Configure(Settings),
    /// Transmits, from the end of the frame that is on the air. Refused while a test runs.
    Send(Order),
    /// Loops the request into the receiver, with the key line low. Refused while transmitting.
    SelfTest(Order),
    /// Drops the key line at once.
    Stop,
    /// Asks for the [`Details`](super::Details), which come in place of the report.
    Details,
    /// Changes the key line's lead and tail. Refused while transmitting or testing.
    SetKeyTimes(KeyTimes),
    /// Switches the receiver and the transmitter to another mode that the station holds. Refused
    /// while messages wait, and while transmitting or testing.
    Choose(AirMode),
    /// A request about a standalone station's image. Refused while that is busy.
    #[doc(hidden)]
    Store(Vec<u8>),
}

/// The first byte of each command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is a variant of `Command`")]
pub enum Kind {
    Poll = 1,
    Clear,
    Acknowledge,
    Configure,
    Send,
    SelfTest,
    Stop,
    Details,
    SetKeyTimes,
    Store,
    /// Plus the mode's number, since a station judges a command by its first byte.
    Choose = 16,
}

impl Command {
    /// The content of the command's frame.
    pub fn to_bytes(&self, tag: u8) -> Vec<u8> {
        let (kind, arguments) = match self {
            Self::Poll => (Kind::Poll, Vec::new()),
            Self::Clear => (Kind::Clear, Vec::new()),
            Self::Acknowledge(number) => (Kind::Acknowledge, vec![*number]),
            Self::Configure(settings) => (Kind::Configure, to_registers(settings).to_vec()),
            Self::Send(order) => (Kind::Send, order.to_bytes()),
            Self::SelfTest(order) => (Kind::SelfTest, order.to_bytes()),
            Self::Stop => (Kind::Stop, Vec::new()),
            Self::Details => (Kind::Details, Vec::new()),
            Self::SetKeyTimes(times) => (Kind::SetKeyTimes, times.steps().to_vec()),
            Self::Store(request) => (Kind::Store, request.clone()),
            Self::Choose(mode) => return vec![Kind::Choose as u8 + mode.number(), tag],
        };
        [&[kind as u8, tag], &arguments[..]].concat()
    }
}
