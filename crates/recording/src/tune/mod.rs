//! Tuning: from samples at any rate, centre and level to what the receiver takes.

mod dc;
mod level;
mod mixer;
mod plan;
mod resampler;

use crate::blanker::Blanker;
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
/// A tuner that blanks does not decimate I/Q below this, where an impulse is still short.
const LEAST_MIDDLE_RATE: f64 = 20_000.0;
/// How often the blankers learn the power of the output.
const BRIEFING_S: f64 = 0.05;

/// What to tune to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TuneOptions {
    /// Output samples a second: four times the bit rate.
    pub output_rate: u32,
    /// Where the signal is in the input, in Hz; by default [`Kind::default_center_hz`].
    /// In audio, a negative centre takes the mirror image.
    pub center_hz: Option<f64>,
    /// Whether impulses are zeroed ahead of the filters, which would smear them. Off by default.
    pub blank_impulses: bool,
}

impl TuneOptions {
    /// Tunes to the default centre.
    pub fn new(output_rate: u32) -> Self {
        Self { output_rate, center_hz: None, blank_impulses: false }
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
    /// One at the input, and one behind the decimator for impulses that wideband noise hides.
    blankers: [Option<Blanker>; 2],
    briefing_len: u64,
    dc: DcRemover,
    to_middle: Option<Mixer>,
    decimator: Option<Resampler>,
    /// The samples between the filters, their rate, and the frequency of the input at their 0 Hz.
    wide: Option<Planes>,
    middle_rate: f64,
    middle_hz: f64,
    resampler: Option<Resampler>,
    to_center: Option<Mixer>,
    level: Leveller,
    /// How many input samples the filters need past an output sample's own time.
    look_ahead: usize,
    work: Planes,
    blanked: Planes,
    taken: u64,
    made: u64,
}

impl Tuner {
    /// Fails if the input's rate is too low or the centre is outside its band.
    pub fn new(input: Signal, options: &TuneOptions) -> Result<Self> {
        let (input_rate, output_rate) = (input.sample_rate(), f64::from(options.output_rate));
        let center_hz = options.center_hz.unwrap_or(input.kind().default_center_hz());
        let band = plan::band(input, center_hz, options.output_rate)?;
        let (mut decimator, mut resampler) = (None, None);
        let (mut middle_rate, mut look_ahead) = (input_rate, 0);
        if input.kind() == Kind::Audio || input_rate != output_rate {
            let mut least_rate = DECIMATION_MARGIN * band.edges.stop_hz;
            if options.blank_impulses && input.kind() == Kind::Iq {
                least_rate = least_rate.max(LEAST_MIDDLE_RATE);
            }
            let factor = (input_rate / least_rate).floor().max(1.0);
            middle_rate = input_rate / factor;
            if factor > 1.0 {
                let edges = Edges { stop_hz: middle_rate - band.edges.stop_hz, ..band.edges };
                let first = Resampler::new(input_rate, Step::new(factor), edges);
                look_ahead += decimator.insert(first).look_ahead();
            }
            let last =
                Resampler::new(middle_rate, Step::new(middle_rate / output_rate), band.edges);
            look_ahead += resampler.insert(last).look_ahead() * factor as usize;
        }
        let exact = input.native && resampler.is_none() && center_hz == 0.0;
        let blanker = |kind, rate| {
            let band_hz = band.edges.pass_hz + band.edges.stop_hz;
            options.blank_impulses.then(|| Blanker::new(kind, rate, band_hz))
        };
        // Audio is decimated so far that no impulse is short afterwards.
        let second = decimator.as_ref().filter(|_| input.kind() == Kind::Iq);
        Ok(Self {
            input_rate,
            output_rate,
            center_hz,
            blankers: [
                blanker(input.kind(), input_rate),
                second.and_then(|_| blanker(Kind::Iq, middle_rate)),
            ],
            briefing_len: ((input_rate * BRIEFING_S) as u64).min(WORKING_LEN as u64),
            dc: DcRemover::new(input),
            to_middle: Mixer::new(-band.middle_hz, input_rate),
            decimator,
            wide: None,
            middle_rate,
            middle_hz: band.middle_hz,
            resampler,
            to_center: Mixer::new(band.middle_hz - center_hz, output_rate),
            level: Leveller::new(options.output_rate, exact),
            look_ahead,
            work: Planes::default(),
            blanked: Planes::default(),
            taken: 0,
            made: 0,
        })
    }

    /// Takes in `block`, and appends to `out` every output sample that is now complete.
    pub fn push(&mut self, mut block: Block<'_>, out: &mut Vec<[i16; 2]>) {
        self.wide.iter_mut().for_each(Planes::clear);
        while !block.is_empty() {
            // Cutting at fixed places keeps the briefings from depending on the blocks.
            let part = block.take((self.briefing_len - self.taken % self.briefing_len) as usize);
            self.taken += part.len() as u64;
            self.take_in(part, false);
            self.convert(None, out);
            if self.taken.is_multiple_of(self.briefing_len)
                && let Some(power) = self.level.latest_power().filter(|_| self.resampler.is_some())
            {
                self.blankers.iter_mut().flatten().for_each(|blanker| blanker.band_power = power);
            }
        }
    }

    /// Appends the rest at the end of input, after which the output lasts as long as the input did.
    pub fn flush(&mut self, out: &mut Vec<[i16; 2]>) {
        let due = (self.taken as f64 * self.output_rate / self.input_rate).ceil() as u64;
        self.wide.iter_mut().for_each(Planes::clear);
        self.take_in(Block::default(), true);
        self.dc.release(&mut self.work);
        let padded = self.work.len() + self.look_ahead;
        self.work.i.resize(padded, 0.0);
        self.work.q.resize(padded, 0.0);
        self.convert(Some(due), out);
        self.level.release(out);
    }

    /// Fills `work` with what `block` gives without impulses and offset.
    fn take_in(&mut self, block: Block<'_>, last: bool) {
        match &mut self.blankers[0] {
            Some(blanker) => {
                blanker.process(block, last, &mut self.blanked);
                self.dc.process(self.blanked.block(), &mut self.work);
            }
            None => self.dc.process(block, &mut self.work),
        }
    }

    /// Takes `work` through every stage after DC removal. At the end, `due` samples are made in all.
    fn convert(&mut self, due: Option<u64>, out: &mut Vec<[i16; 2]>) {
        if self.work.len() > 2 * WORKING_LEN {
            // The opening comes all at once, and no stage should keep a buffer of its size.
            let opening = std::mem::take(&mut self.work);
            let mut rest = opening.block();
            while !rest.is_empty() {
                self.work.clear();
                self.work.append(rest.take(WORKING_LEN), Kind::Iq);
                self.convert(due, out);
            }
            return;
        }
        if let Some(mixer) = &mut self.to_middle {
            mixer.shift(&mut self.work);
        }
        if let Some(filter) = &mut self.decimator {
            filter.process(&mut self.work);
        }
        if let Some(blanker) = &mut self.blankers[1] {
            blanker.process(self.work.block(), due.is_some(), &mut self.blanked);
            std::mem::swap(&mut self.work, &mut self.blanked);
        }
        if let Some(wide) = &mut self.wide {
            wide.append(self.work.block(), Kind::Iq);
        }
        if let Some(filter) = &mut self.resampler {
            filter.process(&mut self.work);
        }
        if let Some(mixer) = &mut self.to_center {
            mixer.shift(&mut self.work);
        }
        let most = due.map_or(u64::MAX, |due| due.saturating_sub(self.made));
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

    /// The recent gains, each with the index of the output sample from which it holds, to within 10 ms.
    #[doc(hidden)]
    pub fn gain_changes(&self) -> impl Iterator<Item = (u64, f32)> {
        self.level.gain_changes()
    }

    /// The time in the input, in seconds, of the output sample with this index. The filters shift nothing.
    pub fn input_time_s(&self, output_index: u64) -> f64 {
        output_index as f64 / self.output_rate
    }

    /// Values that were NaN or infinite and were taken as zero. A [`Recording`](crate::Recording)
    /// has zeroed and counted its own.
    pub fn non_finite(&self) -> u64 {
        self.dc.non_finite + self.blankers[0].as_ref().map_or(0, |blanker| blanker.non_finite)
    }

    /// From now on keeps the I/Q ahead of the last filter, which reaches 3 kHz to each side or more.
    /// Gives its signal, and the frequency of the input at its 0 Hz.
    #[doc(hidden)]
    pub fn keep_wide(&mut self) -> Result<(Signal, f64)> {
        self.wide = Some(Planes::default());
        Ok((Signal::new(Kind::Iq, self.middle_rate)?, self.middle_hz))
    }

    /// What the last push or flush added to those samples.
    #[doc(hidden)]
    pub fn wide(&self) -> Block<'_> {
        self.wide.as_ref().map_or(Block::default(), Planes::block)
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
                let options = TuneOptions {
                    output_rate: 9600,
                    center_hz: Some(1700.0),
                    blank_impulses: true,
                };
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
