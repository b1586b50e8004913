//! Tuning: from samples at any rate, centre and level to what the receiver takes.

mod dc;
mod level;
mod mixer;
mod plan;
mod resampler;

use crate::signal::Planes;
use crate::{Block, Kind, Result, Signal};
use dc::DcRemover;
use level::Leveller;
use mixer::Mixer;
use resampler::{Edges, Resampler, Step};

/// Larger blocks are cut to this many samples, which stay in the cache from stage to stage.
const WORKING_LEN: usize = 4096;
/// Decimation stops at this many times the final filter's stop edge, where both filters are short.
const DECIMATION_MARGIN: f64 = 3.5;

/// What to tune to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TuneOptions {
    /// Output samples a second: four times the bit rate.
    pub output_rate: u32,
    /// Where the signal is in the input, in Hz; by default [`Kind::default_center_hz`].
    /// In audio, a negative centre takes the mirror image.
    pub center_hz: Option<f64>,
}

impl TuneOptions {
    /// Tunes to the default centre.
    pub fn new(output_rate: u32) -> Self {
        Self { output_rate, center_hz: None }
    }
}

/// Removes DC, shifts, filters, resamples and scales to 16-bit I/Q.
///
/// With R a quarter of the output rate, it is flat to 0.75 R + 250 Hz either side of the centre and
/// at least 60 dB down from 2.4 R. The output does not depend on how the input is cut into blocks.
/// The first 0.1 s of sound is held back until all of it has arrived, to measure offset and level.
pub struct Tuner {
    input_rate: f64,
    output_rate: f64,
    center_hz: f64,
    dc: DcRemover,
    to_middle: Option<Mixer>,
    filters: Vec<Resampler>,
    to_center: Option<Mixer>,
    level: Leveller,
    /// How many input samples the filters need past an output sample's own time.
    look_ahead: usize,
    work: Planes,
    taken: u64,
    made: u64,
}

impl Tuner {
    /// Fails if the input's rate is too low or the centre is outside its band.
    pub fn new(input: Signal, options: &TuneOptions) -> Result<Self> {
        let (input_rate, output_rate) = (input.sample_rate(), f64::from(options.output_rate));
        let center_hz = options.center_hz.unwrap_or(input.kind().default_center_hz());
        let band = plan::band(input, center_hz, options.output_rate)?;
        let (mut filters, mut look_ahead) = (Vec::new(), 0);
        if input.kind() == Kind::Audio || input_rate != output_rate {
            let factor = (input_rate / (DECIMATION_MARGIN * band.edges.stop_hz)).floor().max(1.0);
            let middle_rate = input_rate / factor;
            if factor > 1.0 {
                let edges = Edges { stop_hz: middle_rate - band.edges.stop_hz, ..band.edges };
                let decimator = Resampler::new(input_rate, Step::new(factor), edges);
                look_ahead += decimator.look_ahead();
                filters.push(decimator);
            }
            let resampler =
                Resampler::new(middle_rate, Step::new(middle_rate / output_rate), band.edges);
            look_ahead += resampler.look_ahead() * factor as usize;
            filters.push(resampler);
        }
        let exact = input.native && filters.is_empty() && center_hz == 0.0;
        Ok(Self {
            input_rate,
            output_rate,
            center_hz,
            dc: DcRemover::new(input),
            to_middle: Mixer::new(-band.middle_hz, input_rate),
            filters,
            to_center: Mixer::new(band.middle_hz - center_hz, output_rate),
            level: Leveller::new(options.output_rate, exact),
            look_ahead,
            work: Planes::default(),
            taken: 0,
            made: 0,
        })
    }

    /// Takes in `block`, and appends to `out` every output sample that is now complete.
    pub fn push(&mut self, mut block: Block<'_>, out: &mut Vec<[i16; 2]>) {
        self.taken += block.len() as u64;
        while !block.is_empty() {
            self.dc.process(block.take(WORKING_LEN), &mut self.work);
            self.convert(u64::MAX, out);
        }
    }

    /// Appends the rest at the end of input, after which the output lasts as long as the input did.
    pub fn flush(&mut self, out: &mut Vec<[i16; 2]>) {
        let due = (self.taken as f64 * self.output_rate / self.input_rate).ceil() as u64;
        self.work.clear();
        self.dc.release(&mut self.work);
        let padded = self.work.len() + self.look_ahead;
        self.work.i.resize(padded, 0.0);
        self.work.q.resize(padded, 0.0);
        self.convert(due.saturating_sub(self.made), out);
        self.level.release(out);
    }

    /// Takes `work` through every stage after DC removal, and keeps `most` samples at most.
    fn convert(&mut self, most: u64, out: &mut Vec<[i16; 2]>) {
        if self.work.len() > WORKING_LEN {
            // The opening comes all at once, and no stage should keep a buffer of its size.
            let (opening, last) = (std::mem::take(&mut self.work), self.made.saturating_add(most));
            let mut rest = opening.block();
            while !rest.is_empty() {
                self.work.clear();
                self.work.append(rest.take(WORKING_LEN), Kind::Iq);
                self.convert(last - self.made, out);
            }
            return;
        }
        if let Some(mixer) = &mut self.to_middle {
            mixer.shift(&mut self.work);
        }
        for filter in &mut self.filters {
            filter.process(&mut self.work);
        }
        if let Some(mixer) = &mut self.to_center {
            mixer.shift(&mut self.work);
        }
        let block = self.work.block().take(usize::try_from(most).unwrap_or(usize::MAX));
        self.made += block.len() as u64;
        self.level.process(block, out);
    }

    /// The frequency of the input that comes out at 0 Hz.
    pub fn center_hz(&self) -> f64 {
        self.center_hz
    }

    /// The present gain, a power of two, which is set once the opening has been heard.
    /// At 1, I/Q of magnitude 1 comes out as 32768, and an audio
    /// tone of amplitude 1 as 16384.
    pub fn gain(&self) -> f32 {
        self.level.gain()
    }

    /// The gain of a recent output sample, to within 10 ms.
    pub fn gain_at(&self, output_index: u64) -> f32 {
        self.level.gain_at(output_index)
    }

    /// The time in the input, in seconds, of the output sample with this index. The filters shift nothing.
    pub fn input_time_s(&self, output_index: u64) -> f64 {
        output_index as f64 / self.output_rate
    }

    /// Values that were NaN or infinite and were taken as zero. A [`Recording`](crate::Recording)
    /// has zeroed and counted its own.
    pub fn non_finite(&self) -> u64 {
        self.dc.non_finite
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::PORTABLE_ONLY;

    #[test]
    fn vector_and_portable_code_give_the_same_bits() {
        let noise = |seed: f32| {
            (0..60_000).map(|n| (seed * (n * 7919 % 10_007) as f32).sin() + 0.3).collect::<Vec<_>>()
        };
        let (i, q) = (noise(1.7), noise(2.9));
        for (kind, rate) in [(Kind::Audio, 44_100.0), (Kind::Iq, 250_001.0)] {
            let [vector, portable] = [false, true].map(|portable| {
                PORTABLE_ONLY.set(portable);
                let options = TuneOptions { output_rate: 9600, center_hz: Some(1700.0) };
                let mut tuner = Tuner::new(Signal::new(kind, rate).unwrap(), &options).unwrap();
                let mut out = Vec::new();
                tuner.push(Block::iq(&i, &q), &mut out);
                // The floats before rounding show a difference in the last bit too.
                (out, tuner.work.i, tuner.work.q)
            });
            assert!(!vector.1.is_empty());
            assert_eq!(vector, portable);
        }
    }
}
