//! FLAC. claxon decodes the frames; finding the next one after damage is done here.

use std::io;

use claxon::frame::{Block, FrameReader};
use claxon::input::ReadBytes;

use super::decode::{BLOCK_FRAMES, Lanes};
use super::header::Header;
use super::input::Input;
use super::warning::{Warning, Warnings};
use crate::format::{Encoding, Number};
use crate::signal::Planes;
use crate::{Error, Kind, Result, SampleFormat};

/// The most silence that stands in for one stretch of damage, whatever the next frame claims.
const LONGEST_GAP: u64 = 1 << 20;

pub(super) struct FlacFrames {
    input: Input,
    channels: u32,
    scale: f32,
    stated_frames: u64,
    decoded_frames: u64,
    /// Silence that is due before `block`.
    gap: u64,
    block: Option<Block>,
    spare: Vec<i32>,
}

pub(super) fn open(mut input: Input) -> Result<(Header, FlacFrames)> {
    let cut_short = || Error::Damaged("the FLAC header is cut short".into());
    input.skip(4)?;
    let mut stream_info = None;
    loop {
        let [flags, a, b, c] = input.take()?.ok_or_else(cut_short)?;
        let mut size = u64::from(u32::from_be_bytes([0, a, b, c]));
        if stream_info.is_none() {
            if flags & 0x7F != 0 || size < 34 {
                return Err(Error::Damaged(
                    "the FLAC header does not begin with its stream information".into(),
                ));
            }
            input.skip(10)?;
            stream_info = Some(u64::from_be_bytes(input.take()?.ok_or_else(cut_short)?));
            size -= 18;
        }
        if input.skip(size)? < size {
            return Err(cut_short());
        }
        if flags & 0x80 != 0 {
            break;
        }
    }
    let fields = stream_info.unwrap_or_default();
    let (rate, channels, bits) =
        (fields >> 44, (fields >> 41 & 7) as u32 + 1, (fields >> 36 & 31) as u32 + 1);
    if ![8, 12, 16, 20, 24].contains(&bits) {
        return Err(Error::Unsupported(format!(
            "FLAC of {bits} bits is not read, only of 8, 12, 16, 20 or 24; convert it to WAV"
        )));
    }
    let encoding = Encoding { bits, ..Encoding::new(Number::Signed, bits.div_ceil(8) as usize) };
    let header = Header {
        sample_rate: (rate > 0).then_some(rate as f64),
        ..Header::new("FLAC", SampleFormat { kind: Kind::Audio, encoding }, channels as usize)
    };
    let frames = FlacFrames {
        input,
        channels,
        scale: 0.5f32.powi(bits as i32 - 1),
        stated_frames: fields & ((1 << 36) - 1),
        decoded_frames: 0,
        gap: 0,
        block: None,
        spare: Vec::new(),
    };
    Ok((header, frames))
}

impl FlacFrames {
    pub fn stated_frames(&self) -> Option<u64> {
        (self.stated_frames > 0).then_some(self.stated_frames)
    }

    pub fn read(
        &mut self,
        lanes: Lanes,
        out: &mut Planes,
        warnings: &mut Warnings,
    ) -> Result<bool> {
        if self.block.is_none() {
            self.block = self.next_block(warnings)?;
        }
        out.clear();
        if self.gap > 0 {
            let count = self.gap.min(BLOCK_FRAMES as u64);
            self.gap -= count;
            out.i.resize(count as usize, 0.0);
            out.q.resize(if lanes.pair { count as usize } else { 0 }, 0.0);
            return Ok(true);
        }
        let Some(block) = self.block.take() else { return Ok(false) };
        let channel =
            |lane: usize| block.channel(lane as u32).iter().map(|&value| value as f32 * self.scale);
        out.i.extend(channel(lanes.first));
        if lanes.pair {
            out.q.extend(channel(lanes.first + 1));
        }
        self.spare = block.into_buffer();
        Ok(true)
    }

    fn next_block(&mut self, warnings: &mut Warnings) -> Result<Option<Block>> {
        let mut damaged = false;
        while !self.input.peek(1)?.is_empty() {
            let start = self.input.position();
            match FrameReader::new(Bytes(&mut self.input))
                .read_next_or_eof(std::mem::take(&mut self.spare))
            {
                Ok(Some(block)) if block.duration() > 0 && block.channels() == self.channels => {
                    if damaged {
                        warnings.add(Warning::DamagedFrame { sample: self.decoded_frames });
                        self.gap =
                            block.time().saturating_sub(self.decoded_frames).min(LONGEST_GAP);
                    }
                    self.decoded_frames += self.gap + u64::from(block.duration());
                    return Ok(Some(block));
                }
                Err(claxon::Error::IoError(cause))
                    if cause.kind() != io::ErrorKind::UnexpectedEof =>
                {
                    return Err(cause.into());
                }
                Err(claxon::Error::Unsupported(feature))
                    if self.decoded_frames == 0 && !damaged =>
                {
                    return Err(Error::Unsupported(format!(
                        "this FLAC file is not read ({feature}); convert it to WAV"
                    )));
                }
                _ => damaged = true,
            }
            self.input.skip(u64::from(self.input.position() == start))?;
            self.find_sync_code()?;
        }
        // Bytes after the last stated sample are a tag.
        if self.decoded_frames < self.stated_frames || (damaged && self.stated_frames == 0) {
            warnings.add(Warning::Truncated);
        }
        Ok(None)
    }

    fn find_sync_code(&mut self) -> io::Result<()> {
        while !matches!(self.input.peek(2)?, [] | [0xFF, 0xF8 | 0xF9, ..]) {
            self.input.consume(1);
        }
        Ok(())
    }
}

struct Bytes<'a>(&'a mut Input);

impl ReadBytes for Bytes<'_> {
    #[inline]
    fn read_u8(&mut self) -> io::Result<u8> {
        self.read_u8_or_eof()?.ok_or_else(|| io::ErrorKind::UnexpectedEof.into())
    }

    #[inline]
    fn read_u8_or_eof(&mut self) -> io::Result<Option<u8>> {
        Ok(self.0.take()?.map(|[byte]| byte))
    }

    fn read_into(&mut self, buffer: &mut [u8]) -> io::Result<()> {
        buffer.iter_mut().try_for_each(|byte| self.read_u8().map(|value| *byte = value))
    }

    fn skip(&mut self, amount: u32) -> io::Result<()> {
        self.0.skip(amount.into()).map(drop)
    }
}
