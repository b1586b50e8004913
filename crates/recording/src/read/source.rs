//! An opened container: what it claims to hold, and its samples in order.

use super::decode::{BLOCK_FRAMES, Lanes, decode};
use super::flac::{self, FlacFrames};
use super::header::Header;
use super::input::Input;
use super::run::Run;
use super::warning::{Warning, Warnings};
use super::wav::{self, WavChunks};
use crate::format::Encoding;
use crate::signal::Planes;
use crate::{Result, SampleFormat};

pub(super) struct Source {
    pub header: Header,
    pub body: Body,
}

pub(super) enum Body {
    Pcm(Pcm),
    Flac(FlacFrames),
}

impl Source {
    pub fn wav(mut input: Input, forced: Option<SampleFormat>) -> Result<Self> {
        let (header, chunks, run) = wav::open(&mut input, forced)?;
        Ok(Self { header, body: Body::Pcm(Pcm::new(input, Layout::Wav(chunks), run)) })
    }

    pub fn flac(input: Input) -> Result<Self> {
        flac::open(input).map(|(header, frames)| Self { header, body: Body::Flac(frames) })
    }

    /// Replaces `out` with the next frames, waiting for no more than one. False at the end.
    pub fn read(
        &mut self,
        lanes: Lanes,
        out: &mut Planes,
        warnings: &mut Warnings,
    ) -> Result<bool> {
        match &mut self.body {
            Body::Pcm(pcm) => pcm.read(self.header.format.encoding, lanes, out, warnings),
            Body::Flac(flac) => flac.read(lanes, out, warnings),
        }
    }

    /// The length of a regular file, found without decoding it.
    pub fn count_frames(self) -> Result<Option<u64>> {
        match self.body {
            Body::Flac(flac) => Ok(flac.stated_frames()),
            Body::Pcm(pcm) => {
                let mut bytes = 0;
                pcm.for_each_run(|_, len| bytes += len)?;
                Ok(Some(bytes / self.header.frame_bytes() as u64))
            }
        }
    }
}

/// Where the runs of samples lie among other bytes.
pub(super) enum Layout {
    Wav(WavChunks),
    /// Each run, after the number of bytes to pass over before it.
    Listed(std::vec::IntoIter<(u64, Run)>),
}

/// Uncompressed samples.
pub(super) struct Pcm {
    input: Input,
    layout: Layout,
    run: Run,
    /// The start of a frame that the end of a run cut in two.
    partial: Vec<u8>,
}

impl Pcm {
    pub fn new(input: Input, layout: Layout, run: Run) -> Self {
        Self { input, layout, run, partial: Vec::new() }
    }

    pub fn listed(input: Input, runs: Vec<(u64, Run)>) -> Self {
        Self::new(input, Layout::Listed(runs.into_iter()), Run::default())
    }

    fn next_run(&mut self, warnings: &mut Warnings) -> Result<bool> {
        let run = match &mut self.layout {
            Layout::Wav(chunks) => chunks.next_run(&mut self.input, warnings)?,
            Layout::Listed(runs) => match runs.next() {
                Some((gap, run)) => self.input.skip(gap).map(|_| Some(run))?,
                None => None,
            },
        };
        self.run = run.unwrap_or_default();
        Ok(run.is_some())
    }

    /// Calls `visit` with the offset and size of each run.
    pub fn for_each_run(mut self, mut visit: impl FnMut(u64, u64)) -> Result<()> {
        loop {
            let offset = self.input.position();
            let len = self.input.skip(self.run.bytes)?;
            if len > 0 {
                visit(offset, len);
            }
            if len < self.run.bytes || !self.next_run(&mut Warnings::default())? {
                return Ok(());
            }
        }
    }

    fn read(
        &mut self,
        encoding: Encoding,
        lanes: Lanes,
        out: &mut Planes,
        warnings: &mut Warnings,
    ) -> Result<bool> {
        let frame = encoding.bytes * lanes.per_frame;
        while self.run.bytes > 0 || self.next_run(warnings)? {
            if self.run.bytes == 0 {
                continue;
            }
            let bytes = self.input.peek(1)?;
            if bytes.is_empty() {
                if !self.run.open_ended {
                    warnings.add(Warning::Truncated);
                }
                break;
            }
            let available =
                self.run.bytes.min(bytes.len().min(BLOCK_FRAMES * frame) as u64) as usize;
            let whole = self.partial.is_empty() && available >= frame;
            let used = if whole {
                available - available % frame
            } else {
                available.min(frame - self.partial.len())
            };
            if whole {
                decode(&bytes[..used], encoding, lanes, out);
            } else {
                self.partial.extend_from_slice(&bytes[..used]);
            }
            self.input.consume(used);
            self.run.bytes -= used as u64;
            if self.partial.len() == frame {
                decode(&self.partial, encoding, lanes, out);
                self.partial.clear();
            } else if !whole {
                continue;
            }
            return Ok(true);
        }
        if !self.partial.is_empty() {
            warnings.add(Warning::PartialSample { bytes: self.partial.len() });
        }
        Ok(false)
    }
}
