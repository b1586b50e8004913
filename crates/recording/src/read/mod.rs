//! Reading: from a path or a pipe to blocks of samples.

mod container;
mod dataset;
mod decode;
mod flac;
mod header;
mod hum;
mod info;
mod input;
mod metadata;
mod options;
mod retuning;
mod run;
mod sdriq;
mod select;
mod sigmf;
mod source;
mod stereo;
mod tar;
mod warning;
mod wav;

use std::io::Read;
use std::path::{Path, PathBuf};

pub(crate) use dataset::Dataset;
pub use info::{Counts, Info};
pub use options::ReadOptions;
pub use warning::Warning;

use crate::format::{Encoding, Number};
use crate::names::NameHints;
use crate::signal::{Planes, zero_non_finite};
use crate::simd::vectorized;
use crate::{Block, Error, Kind, Result, Signal};
use decode::BLOCK_FRAMES;
use input::Input;
use retuning::Retuning;
use source::Source;
use stereo::StereoProbe;
use warning::Warnings;

/// How much sound of a stereo stream is heard before it is called audio or I/Q.
const STREAM_PROBE_S: f64 = 0.2;
/// The same if it may be hum, which takes longer to see past.
const HUM_PROBE_S: f64 = 0.3;
const STREAM_PROBE_MAX_FRAMES: f64 = (1 << 19) as f64;

/// An open recording, read from start to end.
pub struct Recording {
    source: Source,
    /// What opens a regular file again.
    origin: Option<(PathBuf, ReadOptions)>,
    info: Info,
    planes: Planes,
    retuning: Retuning,
    counts: Counts,
    warnings: Warnings,
    ended: bool,
    /// What was read from a stream to find its kind: a value repeated, then sound.
    silence: ([f32; 2], u64),
    heard: Planes,
    /// Goes on checking a stream that was taken for I/Q; with the time of its next verdict.
    doubt: Option<(StereoProbe, f64)>,
}

impl Recording {
    /// Opens a WAV, FLAC, SigMF, SDRangel or raw file. A named pipe is read as a stream.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let reopen = || container::open_path(path, options);
        let (mut recording, kind) = Self::new(reopen()?, options)?;
        if recording.info.header.file.is_none() {
            return recording.settle_stream(kind);
        }
        recording.origin = Some((path.to_owned(), options.clone()));
        // Damage further on is reported when reading gets there, after the samples before it.
        recording.info.samples = reopen()?.count_frames().unwrap_or(None);
        if recording.is_undecided(kind) {
            let mut scout = Self::new(reopen()?, options)?.0;
            let mut probe = StereoProbe::new(recording.signal().sample_rate());
            while !probe.is_settled() && scout.fetch().unwrap_or(false) {
                probe.push(scout.planes.block());
            }
            recording.decide(&probe, kind)?;
        }
        Ok(recording)
    }

    /// Reads WAV, FLAC or raw samples from a pipe, such as standard input.
    ///
    /// Stereo of unstated kind is heard for 0.2 s after any leading silence, or 0.3 s under hum,
    /// before this returns.
    pub fn from_reader(reader: impl Read + Send + 'static, options: &ReadOptions) -> Result<Self> {
        let source =
            container::open_input(Input::stream(Box::new(reader)), options, NameHints::default())?;
        let (recording, kind) = Self::new(source, options)?;
        recording.settle_stream(kind)
    }

    fn new(source: Source, options: &ReadOptions) -> Result<(Self, Option<Kind>)> {
        let header = source.header.clone();
        let (lanes, kind) = select::select(&header, options)?;
        let sample_rate = options.sample_rate.or(header.sample_rate).ok_or(Error::UnknownRate)?;
        let mut signal = Signal::new(kind.unwrap_or(Kind::Iq), sample_rate)?;
        signal.native = matches!(
            header.format.encoding,
            Encoding { number: Number::Signed | Number::Unsigned, bytes: 2, .. }
        );
        let recording = Self {
            source,
            origin: None,
            retuning: Retuning::new(&header.retunes),
            info: Info { header, signal, lanes, mix: None, samples: None },
            planes: Planes::default(),
            counts: Counts::default(),
            warnings: Warnings::default(),
            ended: false,
            silence: Default::default(),
            heard: Planes::default(),
            doubt: None,
        };
        Ok((recording, kind))
    }

    /// Whether the samples must show what the two channels are, or how to mix them.
    fn is_undecided(&self, kind: Option<Kind>) -> bool {
        self.info.lanes.pair && kind != Some(Kind::Iq)
    }

    fn decide(&mut self, probe: &StereoProbe, kind: Option<Kind>) -> Result<()> {
        self.info.mix = probe.audio_mix().or(kind.map(|_| [0.5; 2]));
        if self.info.mix.is_some() {
            self.info.signal = Signal::new(Kind::Audio, self.signal().sample_rate())?;
        }
        Ok(())
    }

    fn settle_stream(mut self, kind: Option<Kind>) -> Result<Self> {
        if !self.is_undecided(kind) {
            return Ok(self);
        }
        let mut probe = self.probe_stream(STREAM_PROBE_S)?;
        if probe.may_hum() {
            probe = self.probe_stream(HUM_PROBE_S)?;
        }
        self.decide(&probe, kind)?;
        let sample_rate = self.signal().sample_rate();
        self.doubt = self.info.mix.is_none().then(|| (StereoProbe::new(sample_rate), 0.0));
        Ok(self)
    }

    /// A probe that has heard the first `seconds` of sound, which are kept for the reader.
    fn probe_stream(&mut self, seconds: f64) -> Result<StereoProbe> {
        let sample_rate = self.signal().sample_rate();
        let wanted = (sample_rate * seconds).min(STREAM_PROBE_MAX_FRAMES) as usize;
        while self.heard.len() < wanted && self.fetch()? {
            let mut block = self.planes.block();
            if self.heard.len() == 0 {
                let (value, count) = &mut self.silence;
                if *count == 0 {
                    *value = block.sample(0);
                }
                *count += block
                    .take(block.samples().take_while(|sample| sample == value).count())
                    .len() as u64;
            }
            self.heard.append(block, Kind::Iq);
        }
        let mut probe = StereoProbe::new(sample_rate);
        probe.push(self.heard.block().take(wanted));
        Ok(probe)
    }

    /// What the recording was taken to be.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// The kind and rate of the blocks that [`read`](Self::read) returns.
    pub fn signal(&self) -> Signal {
        self.info.signal
    }

    /// What has been read so far.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// The warnings since the last call. Each sort is given once in a recording.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings.fresh)
    }

    /// The next samples, all finite, or `None` at the end. On a pipe it returns whatever has arrived.
    pub fn read(&mut self) -> Result<Option<Block<'_>>> {
        let ([left, right], silent) = &mut self.silence;
        if *silent > 0 {
            let count = (*silent).min(BLOCK_FRAMES as u64);
            *silent -= count;
            self.planes =
                Planes { i: vec![*left; count as usize], q: vec![*right; count as usize] };
        } else if self.heard.len() > 0 {
            self.planes = std::mem::take(&mut self.heard);
        } else if !self.fetch()? {
            self.review_kind(true);
            return Ok(None);
        }
        self.review_kind(false);
        if let Some([left, right]) = self.info.mix {
            for (i, q) in self.planes.i.iter_mut().zip(&self.planes.q) {
                *i = *i * left + q * right;
            }
        }
        self.retuning.undo(
            &mut self.planes,
            self.counts.samples,
            self.info.signal,
            &mut self.warnings,
        );
        self.counts.samples += self.planes.len() as u64;
        Ok(Some(if self.info.mix.is_some() {
            Block::audio(&self.planes.i)
        } else {
            self.planes.block()
        }))
    }

    /// The samples as SigMF would describe them.
    pub(crate) fn dataset(&self) -> Dataset {
        let reopened = self
            .origin
            .as_ref()
            .and_then(|(path, options)| container::open_path(path, options).ok());
        Dataset::new(&self.info, reopened)
    }

    /// Decodes the next frames into `planes`, and counts their faults.
    fn fetch(&mut self) -> Result<bool> {
        self.ended = self.ended
            || !self.source.read(self.info.lanes, &mut self.planes, &mut self.warnings)?;
        if self.ended {
            return Ok(false);
        }
        let clip_level = self.info.header.format.encoding.clip_level();
        let gain = self.info.header.gain;
        for plane in [&mut self.planes.i[..], &mut self.planes.q[..]] {
            self.counts.values += plane.len() as u64;
            if gain != 1.0 {
                plane.iter_mut().for_each(|value| *value *= gain);
            }
            vectorized(
                #[inline(always)]
                || match clip_level {
                    Some(level) => {
                        let clipped = plane.iter().fold(0u32, |count, value| {
                            count.wrapping_add(u32::from(value.abs() >= level))
                        });
                        self.counts.clipped += u64::from(clipped);
                    }
                    None => self.counts.non_finite += zero_non_finite(plane),
                },
            );
        }
        Ok(true)
    }

    fn review_kind(&mut self, at_end: bool) {
        let Some((probe, due_s)) = &mut self.doubt else { return };
        if !at_end {
            probe.push(self.planes.block());
        }
        if at_end || probe.heard_s() > *due_s {
            *due_s = probe.heard_s() * 1.1 + 1.0;
            let is_audio = probe.audio_mix().is_some();
            if is_audio {
                self.warnings.add(Warning::LooksLikeAudio);
            }
            if is_audio || probe.is_settled() {
                self.doubt = None;
            }
        }
    }
}

impl std::fmt::Debug for Recording {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Recording").field("info", &self.info).finish_non_exhaustive()
    }
}
