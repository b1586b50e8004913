//! Any recording through a channel.

use crate::hilbert::Hilbert;
use crate::{Error, Mode};
use meteorgram_channel::{Channel, Filter, Offsets};
use meteorgram_model::Sample;
use meteorgram_recording::{Block, Kind, Signal};
use num_complex::{Complex32, Complex64};
use std::f64::consts::TAU;

/// Audio is kept from this frequency up, or from twice the bit rate below the centre.
const LOWEST_AUDIO_HZ: f64 = 150.0;

/// Shifts samples in frequency.
struct Oscillator {
    step: Complex64,
    phasor: Complex64,
}

impl Oscillator {
    fn new(turns_a_sample: f64) -> Self {
        Self { step: Complex64::cis(TAU * turns_a_sample), phasor: Complex64::ONE }
    }

    fn shift(&mut self, samples: &mut [Complex32]) {
        for sample in samples {
            *sample *= Complex32::new(self.phasor.re as f32, self.phasor.im as f32);
            self.phasor *= self.step;
        }
    }
}

/// Brings a recording's signal to 0 Hz, passes it through a channel, and puts it on a centre again.
pub struct Passage {
    from_audio: Option<Hilbert>,
    down: Oscillator,
    /// Gone once the recording has ended.
    filter: Option<Filter>,
    offsets: Offsets,
    up: Oscillator,
    /// Without it, the noise at negative frequencies would fold onto the signal.
    to_audio: Option<Hilbert>,
    output: Vec<Sample>,
    clipped: u64,
}

impl Passage {
    /// The input is `signal` in `mode`, with `power` as [`signal_power`] gives it. The output has the
    /// same rate, and the kind and centre in `output`.
    pub fn new(
        channel: &Channel,
        seed: u64,
        (signal, mode, power): (Signal, Mode, f64),
        output: (Kind, f64),
    ) -> Result<Self, Error> {
        let (rate, bit_rate) = (signal.sample_rate(), mode.bit_rate.bits_per_second());
        // What a receiver could not tune to cannot be shifted either.
        for (kind, center_hz) in [(signal.kind(), mode.center_hz), output] {
            mode.at(center_hz).tuner(Signal::new(kind, rate)?)?;
        }
        let hilbert = |kind, center_hz: f64| {
            let room_hz = center_hz.abs().min(rate / 2.0 - center_hz.abs());
            let edge_hz = LOWEST_AUDIO_HZ.max(room_hz - 2.0 * f64::from(bit_rate));
            (kind == Kind::Audio).then(|| Hilbert::new(edge_hz / rate))
        };
        // Audio is worked on at positive frequencies, where a mirrored signal stays mirrored.
        let side = |kind, hz: f64| if kind == Kind::Audio { hz.abs() } else { hz };
        // A real tone has half of its amplitude at positive frequencies.
        let power = if signal.kind() == Kind::Audio { power / 4.0 } else { power };
        let filter = Filter::new(channel, mode.bit_rate, power, rate, seed)?;
        Ok(Self {
            from_audio: hilbert(signal.kind(), mode.center_hz),
            down: Oscillator::new(-side(signal.kind(), mode.center_hz) / rate),
            offsets: filter.offsets(),
            filter: Some(filter),
            up: Oscillator::new(side(output.0, output.1) / rate),
            to_audio: hilbert(output.0, output.1),
            output: Vec::new(),
            clipped: 0,
        })
    }

    /// Takes the next samples, or `None` at the end, and gives the output that is ready.
    pub fn push(&mut self, block: Option<Block<'_>>) -> &[Sample] {
        let (end, block) = (block.is_none(), block.unwrap_or_default());
        let q = block.q().iter().chain(std::iter::repeat(&0.0));
        let mut sent = block.i().iter().zip(q).map(|(&i, &q)| Complex32::new(i, q)).collect();
        self.from_audio.iter_mut().for_each(|hilbert| hilbert.process(&mut sent, end));
        self.down.shift(&mut sent);
        let mut arrived = Vec::new();
        self.filter.iter_mut().for_each(|filter| filter.process(&sent, &mut arrived));
        if let Some(filter) = self.filter.take_if(|_| end) {
            filter.finish(&mut arrived);
        }
        self.up.shift(&mut arrived);
        self.to_audio.iter_mut().for_each(|hilbert| hilbert.process(&mut arrived, end));
        self.output.clear();
        for sample in arrived {
            let parts = [sample.re, if self.to_audio.is_some() { 0.0 } else { sample.im }];
            self.clipped += u64::from(parts.iter().any(|part| part.abs() > 1.0));
            self.output.push(parts.map(|part| (part * 32768.0).round() as i16));
        }
        &self.output
    }

    /// The carrier offset and clock error of this link.
    pub fn offsets(&self) -> Offsets {
        self.offsets
    }

    /// The output samples that went past full scale.
    pub fn clipped(&self) -> u64 {
        self.clipped
    }
}

/// The power of a recording while its signal is on, against a full-scale tone: the mean of the
/// stretches of 20 ms that are within 3 dB of the loudest. It is `None` for silence.
pub fn signal_power(
    recording: &mut meteorgram_recording::Recording,
) -> meteorgram_recording::Result<Option<f64>> {
    const BINS_PER_OCTAVE: f64 = 8.0;
    let signal = recording.signal();
    let stretch = (signal.sample_rate() / 50.0) as u32;
    // For each step of level, the energy and the samples that had it.
    let mut levels = std::collections::BTreeMap::<i32, (f64, f64)>::new();
    let mut record = |(sum, energy, count): (Complex64, f64, u32)| {
        let power = energy / f64::from(count);
        // A stretch that is all offset is no signal.
        if power > 1.001 * (sum / f64::from(count)).norm_sqr() {
            let bin = levels.entry((power.log2() * BINS_PER_OCTAVE).floor() as i32).or_default();
            *bin = (bin.0 + energy, bin.1 + f64::from(count));
        }
    };
    let mut open = (Complex64::ZERO, 0.0, 0);
    while let Some(block) = recording.read()? {
        for (&i, &q) in block.i().iter().zip(block.q().iter().chain(std::iter::repeat(&0.0))) {
            let sample = Complex64::new(i.into(), q.into());
            open = (open.0 + sample, open.1 + sample.norm_sqr(), open.2 + 1);
            if open.2 == stretch {
                record(std::mem::take(&mut open));
            }
        }
    }
    if open.2 > stretch / 2 {
        record(open);
    }
    let Some((&loudest, _)) = levels.last_key_value() else { return Ok(None) };
    let on = levels.range(loudest - BINS_PER_OCTAVE as i32..).map(|(_, bin)| bin);
    let (energy, count) = on.fold((0.0, 0.0), |sum, bin| (sum.0 + bin.0, sum.1 + bin.1));
    Ok(Some(energy / count * if signal.kind() == Kind::Audio { 2.0 } else { 1.0 }))
}
