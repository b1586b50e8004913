//! The MSK modulator.

use crate::Sample;
use crate::meteor::parameters::{SINE_ADDRESS_BITS, sine_entry};
use meteorgram_protocol::BitRate;
use std::sync::LazyLock;

/// A whole turn of the carrier, and a whole bit period, in the accumulators' units.
const TURN: f64 = (1u64 << 32) as f64;
/// Steps keep this many significant bits: under 1 ppm of error, and shorter adders.
const STEP_BITS: i32 = 20;
/// Phase bits below the table's address that take part in the sum of carrier and modulation.
const GUARD_BITS: usize = 2;
const PHASE_BITS: usize = 2 + SINE_ADDRESS_BITS + GUARD_BITS;

static QUARTER_WAVE: LazyLock<[i16; 1 << SINE_ADDRESS_BITS]> =
    LazyLock::new(|| std::array::from_fn(sine_entry));

/// A signal that does not fit its sample rate.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TuningError {
    /// The sample rate is out of range.
    #[error("a sample rate of {0} Hz is out of range: it must be at most 100 MHz, and positive")]
    SampleRate(f64),
    /// The main lobe would alias.
    #[error(
        "{bit_rate} bit/s centred on {center_hz} Hz needs a sample rate of {needed_hz} Hz or more"
    )]
    Aliased {
        /// The bit rate.
        bit_rate: BitRate,
        /// The centre frequency.
        center_hz: f64,
        /// The least sample rate that holds them.
        needed_hz: f64,
    },
}

/// The modulator's two oscillators, as steps of 32-bit accumulators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuning {
    bit_step: u32,
    carrier_step: u32,
}

impl Tuning {
    /// For `bit_rate` centred on `center_hz`, which may be negative.
    pub fn new(
        bit_rate: BitRate,
        sample_rate_hz: f64,
        center_hz: f64,
    ) -> Result<Self, TuningError> {
        if !(sample_rate_hz > 0.0 && sample_rate_hz <= 1e8) {
            return Err(TuningError::SampleRate(sample_rate_hz));
        }
        let rate = f64::from(bit_rate.bits_per_second());
        let needed_hz = 2.0 * (center_hz.abs() + 0.75 * rate);
        if needed_hz.is_nan() || sample_rate_hz < needed_hz {
            return Err(TuningError::Aliased { bit_rate, center_hz, needed_hz });
        }
        let carrier = step(center_hz.abs() / sample_rate_hz);
        Ok(Self {
            bit_step: step(rate / sample_rate_hz),
            carrier_step: if center_hz < 0.0 { carrier.wrapping_neg() } else { carrier },
        })
    }

    /// The part of a bit period that passes in one sample, in units of 2^-32.
    pub const fn bit_step(&self) -> u32 {
        self.bit_step
    }

    /// The part of a turn that the carrier makes in one sample, in units of 2^-32.
    pub const fn carrier_step(&self) -> u32 {
        self.carrier_step
    }
}

fn step(fraction: f64) -> u32 {
    let exact = fraction * TURN;
    let unit = f64::from(1u32 << ((exact as u64 | 1).ilog2() as i32 + 1 - STEP_BITS).max(0));
    ((exact / unit).round() * unit) as u32
}

/// Turns bits into samples at half of full scale. The real part alone is the audio signal.
///
/// The phase is a quadrant plus or minus the time within the bit, so every bit turns it by exactly
/// a quarter, whatever the sample rate.
#[derive(Clone, Debug)]
pub struct Modulator {
    tuning: Tuning,
    time: u32,
    carrier: u32,
    quadrant: u32,
}

impl Modulator {
    /// A modulator at the start of a transmission.
    pub fn new(tuning: Tuning) -> Self {
        Self { tuning, time: 0, carrier: 0, quadrant: 0 }
    }

    /// Gives the samples that fall within the period of `bit`.
    pub fn push(&mut self, bit: bool, mut emit: impl FnMut(Sample)) {
        loop {
            let (sample, ended) = self.sample(bit);
            emit(sample);
            if ended {
                return;
            }
        }
    }

    /// In which of a bit's equal `parts` the next sample falls.
    pub(crate) fn part_of_bit(&self, parts: u32) -> u32 {
        ((u64::from(self.time) * u64::from(parts)) >> u32::BITS) as u32
    }

    /// One sample of `bit`, and whether it is the last.
    pub(crate) fn sample(&mut self, bit: bool) -> (Sample, bool) {
        let start = self.quadrant << 30;
        let turned = self.time >> 2;
        let modulation = start.wrapping_add(if bit { turned } else { !turned });
        let top = |phase: u32| (phase >> (32 - PHASE_BITS)) as usize;
        let phase = (top(modulation) + top(self.carrier)) >> GUARD_BITS;

        self.carrier = self.carrier.wrapping_add(self.tuning.carrier_step);
        let ended;
        (self.time, ended) = self.time.overflowing_add(self.tuning.bit_step);
        if ended {
            self.quadrant = (self.quadrant + if bit { 1 } else { 3 }) % 4;
        }
        ([sine(phase + QUARTER_WAVE.len()), sine(phase)], ended)
    }
}

/// The negative half is the ones' complement of the positive, which costs the gateware no adder.
fn sine(phase: usize) -> i16 {
    let quarter = QUARTER_WAVE.len();
    let place = phase % quarter;
    match phase / quarter % 4 {
        0 => QUARTER_WAVE[place],
        1 => QUARTER_WAVE[quarter - 1 - place],
        2 => !QUARTER_WAVE[place],
        _ => !QUARTER_WAVE[quarter - 1 - place],
    }
}
