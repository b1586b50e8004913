//! From frames to the samples of a recording.

use crate::{Error, Mode};
use meteorgram_model::{Modulator, Sample, Tuning};
use meteorgram_protocol::Frame;
use meteorgram_recording::{Kind, Signal, Writer};

/// Samples are handed to the writer once there are this many.
const BLOCK_SAMPLES: usize = 8192;

/// The gateware's modulator, whose phase and timing run on from frame to frame.
#[derive(Clone, Debug)]
pub struct Transmitter {
    tuning: Tuning,
    modulator: Modulator,
    samples: Vec<Sample>,
}

impl Transmitter {
    /// Fails if the signal does not fit the sample rate or, as audio, above 0 Hz.
    pub fn new(kind: Kind, sample_rate_hz: u32, mode: Mode) -> Result<Self, Error> {
        // 3600 bit/s on 1800 Hz just passes. About 1.5% of the power then folds over.
        let least_hz = f64::from(mode.bit_rate.bits_per_second()) / 2.0;
        if kind == Kind::Audio && mode.center_hz.abs() < least_hz {
            return Err(Error::Folded { center_hz: mode.center_hz, least_hz });
        }
        let tuning = Tuning::new(mode.bit_rate, sample_rate_hz.into(), mode.center_hz)?;
        // Nothing is written that could not be read back.
        mode.tuner(Signal::new(kind, sample_rate_hz.into())?)?;
        Ok(Self { tuning, modulator: Modulator::new(tuning), samples: Vec::new() })
    }

    /// How many samples the first `bits` bits of a transmission take.
    pub fn samples_for(&self, bits: u64) -> u64 {
        let samples = (u128::from(bits) << 32).div_ceil(self.tuning.bit_step().into());
        samples.try_into().unwrap_or(u64::MAX)
    }

    /// Writes one copy of `frame`.
    pub fn send(&mut self, frame: &Frame, to: &mut Writer<'_>) -> meteorgram_recording::Result<()> {
        for (index, bit) in frame.bits().iter().by_vals().enumerate() {
            self.modulator.push(bit, |sample| self.samples.push(sample));
            if self.samples.len() >= BLOCK_SAMPLES || index + 1 == frame.bits().len() {
                let written = to.write(&self.samples);
                self.samples.clear();
                written?;
            }
        }
        Ok(())
    }
}
