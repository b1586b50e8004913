//! The key line's lead and tail, and the signal's ramps.

use super::framer::Framer;
use super::modulator::{Modulator, Tuning};
use crate::Sample;
use meteorgram_protocol::serial::wire::KEY_STEP_BITS;
use meteorgram_protocol::serial::{KeyTimes, Order};

/// The bit periods in which the signal rises, and those in which it falls.
pub const RAMP_BITS: u32 = 8;
/// A gain of g scales the signal by (g + 1) / 64.
const GAIN_BITS: u32 = 6;
const FULL_GAIN: u32 = (1 << GAIN_BITS) - 1;
const GAIN_STEPS_PER_BIT: u32 = (1 << GAIN_BITS) / RAMP_BITS;

/// The transmitter's outputs for one sample period. Off the air they are all zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmitted {
    /// I and Q. I alone is audio.
    pub sample: Sample,
    /// The bit, for an FSK exciter.
    pub data: bool,
    /// The key line.
    pub key: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Off,
    Lead,
    Rise,
    Send,
    Fall,
    Tail,
}

/// The golden model of a station's transmitter, as after reset.
#[derive(Clone, Debug)]
pub struct KeyedTransmitter {
    tuning: Tuning,
    lead_bits: u32,
    ramp_bits: u32,
    tail_bits: u32,
    pub(super) framer: Framer,
    modulator: Modulator,
    stage: Stage,
    /// Bit periods since the stage began.
    elapsed: u32,
    /// The framer's bit, from when it is fetched until it has been sent.
    frame_bit: Option<bool>,
}

impl KeyedTransmitter {
    /// A transmitter that is off the air.
    pub fn new(tuning: Tuning, times: KeyTimes, ramp: bool) -> Self {
        let [lead_bits, tail_bits] = times.steps().map(|steps| u32::from(steps) * KEY_STEP_BITS);
        Self {
            tuning,
            lead_bits,
            ramp_bits: if ramp { RAMP_BITS } else { 0 },
            tail_bits,
            framer: Framer::default(),
            modulator: Modulator::new(tuning),
            stage: Stage::Off,
            elapsed: 0,
            frame_bit: None,
        }
    }

    /// Takes a transmit request, in place of any that still waits.
    pub fn load(&mut self, request: Order) {
        self.framer.waiting = Some(request);
    }

    /// The next sample.
    pub fn sample(&mut self) -> Transmitted {
        self.pass_finished_stages();
        if self.stage == Stage::Off {
            self.modulator = Modulator::new(self.tuning);
            return Transmitted::default();
        }
        // Around the frames the bits alternate, as in a preamble.
        let sending = self.stage == Stage::Send;
        let data = self.frame_bit.filter(|_| sending).unwrap_or(self.elapsed.is_multiple_of(2));
        let risen =
            || self.elapsed * GAIN_STEPS_PER_BIT + self.modulator.part_of_bit(GAIN_STEPS_PER_BIT);
        let gain = match self.stage {
            Stage::Off | Stage::Lead | Stage::Tail => None,
            Stage::Rise => Some(risen()),
            Stage::Send => Some(FULL_GAIN),
            Stage::Fall => Some(FULL_GAIN - risen()),
        };
        let (sample, ended) = self.modulator.sample(data);
        if ended && sending {
            self.frame_bit = None;
        } else if ended {
            self.elapsed += 1;
        }
        let sample = gain.map_or([0, 0], |gain| sample.map(|value| scale(value, gain)));
        Transmitted { sample, data, key: true }
    }

    fn pass_finished_stages(&mut self) {
        loop {
            let (is_over, next) = match self.stage {
                Stage::Off => (self.fetch(), Stage::Lead),
                Stage::Lead => (self.elapsed == self.lead_bits, Stage::Rise),
                Stage::Rise => (self.elapsed == self.ramp_bits, Stage::Send),
                Stage::Send => (!self.fetch(), Stage::Fall),
                Stage::Fall => (self.elapsed == self.ramp_bits, Stage::Tail),
                Stage::Tail => (self.elapsed == self.tail_bits, Stage::Off),
            };
            if is_over {
                (self.stage, self.elapsed) = (next, 0);
            }
            // The key line drops for a sample at least, even if another request waits.
            if !is_over || next == Stage::Off {
                return;
            }
        }
    }

    /// Whether the framer has a bit to send.
    fn fetch(&mut self) -> bool {
        self.frame_bit = self.frame_bit.or_else(|| self.framer.next_bit());
        self.frame_bit.is_some()
    }
}

/// The modulator's negative values are ones' complements, and are scaled as such.
fn scale(value: i16, gain: u32) -> i16 {
    let scaled = |magnitude: i16| ((magnitude as u32 * (gain + 1)) >> GAIN_BITS) as i16;
    if value < 0 { !scaled(!value) } else { scaled(value) }
}
