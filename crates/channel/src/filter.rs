//! The channel applied to a recording.

use crate::{
    Channel, ChannelError, Offsets, Path,
    error::check,
    math::phasor,
    mixer::{BLOCK, Mixer, Source},
    trail::LONGEST_DELAY_S,
};
use meteorgram_protocol::BitRate;
use num_complex::Complex32;
use std::{f64::consts::PI, sync::LazyLock};

const TAPS: usize = 16;
const PHASES: usize = 256;

/// A Blackman-windowed sinc at each fraction of a sample, from 0 to 1 inclusive.
static KERNELS: LazyLock<Vec<[f32; TAPS]>> = LazyLock::new(|| {
    let tap = |x: f64| {
        let sinc = if x == 0.0 { 1.0 } else { phasor(x / 2.0).im / (PI * x) };
        let turns = x / TAPS as f64;
        (sinc * (0.42 + 0.5 * phasor(turns).re + 0.08 * phasor(2.0 * turns).re)) as f32
    };
    let kernel = |phase: usize| {
        let centre = (TAPS / 2 - 1) as f64 + phase as f64 / PHASES as f64;
        std::array::from_fn(|index| tap(index as f64 - centre))
    };
    (0..=PHASES).map(kernel).collect()
});

/// The recent input, which is silent before its start and after its end.
struct History {
    samples: Vec<Complex32>,
    /// The number of the oldest sample kept.
    first: i64,
    sample_rate_hz: f64,
}

impl History {
    fn end(&self) -> f64 {
        self.first as f64 + self.samples.len() as f64
    }

    fn at(&self, position: f64) -> Complex32 {
        let whole = position.floor();
        let start = whole as i64 - (TAPS / 2 - 1) as i64 - self.first;
        let window = usize::try_from(start).ok().and_then(|at| self.samples.get(at..at + TAPS));
        let fine = (position - whole) * PHASES as f64;
        let phase = (fine as usize).min(PHASES - 1);
        let blend = (fine - phase as f64) as f32;
        let taps = KERNELS[phase].iter().zip(&KERNELS[phase + 1]).map(|(a, b)| a + (b - a) * blend);
        window.unwrap_or_default().iter().zip(taps).map(|(sample, tap)| sample * tap).sum()
    }
}

impl Source for History {
    fn render(&self, from_s: f64, step_s: f64, samples: &mut [Complex32]) {
        for (sample, index) in samples.iter_mut().zip(0u32..) {
            *sample = self.at((from_s + f64::from(index) * step_s) * self.sample_rate_hz);
        }
    }
}

/// Passes a stream of I/Q samples through a channel, as if they were what the sender sent.
///
/// The output has a full scale of 1 and is not clipped. It lines up with the input, and is shorter
/// or longer only by the clock error. The start position does not apply. With the same seed, the
/// trails and the noise are those of [`Air`](crate::Air).
pub struct Filter {
    mixer: Mixer,
    history: History,
    input_scale: f32,
    /// How many samples back the most delayed echo reads.
    reach: f64,
}

impl Filter {
    /// `signal_power` is the mean of I² + Q² in the input while its signal is on. `bit_rate`
    /// gives the level of a steady path its meaning.
    pub fn new(
        channel: &Channel,
        bit_rate: BitRate,
        signal_power: f64,
        sample_rate_hz: f64,
        seed: u64,
    ) -> Result<Self, ChannelError> {
        check("signal_power", signal_power, 1e-15..=1e15)?;
        let mixer = Mixer::new(channel, bit_rate, sample_rate_hz, 1.0, seed)?;
        let delay_s = if let Path::Steady { .. } = channel.path { 0.0 } else { LONGEST_DELAY_S };
        Ok(Self {
            reach: delay_s * sample_rate_hz * mixer.offsets.clock_ratio() + TAPS as f64,
            mixer,
            history: History {
                samples: vec![Complex32::ZERO; TAPS],
                first: -(TAPS as i64),
                sample_rate_hz,
            },
            input_scale: signal_power.sqrt().recip() as f32,
        })
    }

    /// Takes `input` and appends to `output` what is ready; up to 300 samples wait for more.
    /// Input that is not finite counts as silence.
    pub fn process(&mut self, input: &[Complex32], output: &mut Vec<Complex32>) {
        let clock = self.offsets().clock_ratio();
        for piece in input.chunks(16 * BLOCK) {
            self.history.samples.extend(piece.iter().map(|sample| {
                Some(sample * self.input_scale).filter(|it| it.is_finite()).unwrap_or_default()
            }));
            while (self.mixer.position() + BLOCK as f64) * clock + TAPS as f64 <= self.history.end()
            {
                output.extend(self.mixer.next_block(&self.history));
            }
            let stale = (self.mixer.position() * clock - self.reach) as i64 - self.history.first;
            // Dropping seldom keeps the cost of moving the rest small.
            if stale > self.history.samples.len() as i64 / 2 {
                self.history.samples.drain(..stale as usize);
                self.history.first += stale;
            }
        }
    }

    /// Appends the samples that were still waiting.
    pub fn finish(mut self, output: &mut Vec<Complex32>) {
        let total = (self.history.end() / self.offsets().clock_ratio()).round();
        self.history.samples.extend([Complex32::ZERO; TAPS]);
        while self.mixer.position() < total {
            let wanted = (total - self.mixer.position()) as usize;
            output.extend(self.mixer.next_block(&self.history).iter().take(wanted));
        }
    }

    /// The carrier offset and clock error of this link.
    pub fn offsets(&self) -> Offsets {
        self.mixer.offsets
    }
}
