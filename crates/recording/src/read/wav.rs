//! The chunks of a WAV file, walked without trusting their sizes and without seeking back.

use super::header::Header;
use super::input::{CAPACITY, Input};
use super::run::Run;
use super::warning::{Warning, Warnings};
use crate::format::{Encoding, Number};
use crate::{Error, Kind, Result, SampleFormat};

const SIGNATURES: [&[u8; 4]; 4] = [b"RIFF", b"RIFX", b"RF64", b"BW64"];
/// Names that are believed after the samples without further evidence.
const KNOWN_CHUNKS: [&[u8; 4]; 14] = [
    b"data", b"fmt ", b"kiwi", b"LIST", b"id3 ", b"ID3 ", b"auxi", b"JUNK", b"bext", b"cue ",
    b"fact", b"PEAK", b"iXML", b"ds64",
];
/// What ffmpeg, sox and arecord state when they write to a pipe.
const PLACEHOLDER_SIZES: [std::ops::RangeInclusive<u64>; 2] =
    [0x7FFF_E000..=0x8000_0000, 0xFFFF_FF00..=0xFFFF_FFFF];
const WRAP: u64 = 1 << 32;
/// How much of a list is searched for a comment.
const LIST_BYTES: u64 = 512;

pub(super) fn has_signature(start: &[u8]) -> bool {
    SIGNATURES.iter().any(|signature| start.starts_with(*signature))
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Damaged(format!("the WAV header is damaged: {cause}"))
}

#[derive(Default)]
pub(super) struct WavChunks {
    big_endian: bool,
    /// The format chunk, kept to notice a change.
    format_chunk: Vec<u8>,
    frequency_hz: Option<f64>,
    comment: Option<String>,
    /// RF64's size for the data chunk.
    long_size: Option<u64>,
    riff_end: u64,
    stated_size: u64,
}

/// Reads up to the first samples. `forced` stands in for what the header says about them.
pub(super) fn open(
    input: &mut Input,
    forced: Option<SampleFormat>,
) -> Result<(Header, WavChunks, Run)> {
    let mut chunks = WavChunks::default();
    chunks.read_signature(input)?;
    let run = chunks.first_run(input)?;
    let (format, channels) = match forced {
        Some(format) => (format, 1),
        None => chunks.format_and_channels()?,
    };
    let header = Header {
        sample_rate: Some(chunks.field(&chunks.format_chunk, 4, 4) as f64)
            .filter(|&rate| rate > 0.0),
        frequency_hz: chunks.frequency_hz,
        comment: chunks.comment.clone(),
        ..Header::new("WAV", format, channels)
    };
    Ok((header, chunks, run))
}

fn is_name(name: &[u8]) -> bool {
    name.len() == 4 && name.iter().all(|byte| byte.is_ascii_alphanumeric() || b" _-".contains(byte))
}

impl WavChunks {
    /// The unsigned number at `offset`, or 0 if `bytes` ends first.
    fn field(&self, bytes: &[u8], offset: usize, len: usize) -> u64 {
        let bytes = bytes.get(offset..offset + len).unwrap_or_default().iter();
        let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        if self.big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) }
    }

    fn read_signature(&mut self, input: &mut Input) -> Result<()> {
        let start = input.take::<12>()?.ok_or_else(|| damaged("it is cut short"))?;
        if !start.ends_with(b"WAVE") {
            return Err(Error::Unsupported("this is a RIFF file, but not a WAV recording".into()));
        }
        self.big_endian = start.starts_with(b"RIFX");
        self.riff_end = input.position() - 4 + self.field(&start, 4, 4);
        self.long_size = None;
        Ok(())
    }

    fn first_run(&mut self, input: &mut Input) -> Result<Run> {
        loop {
            let head =
                input.take::<8>()?.ok_or_else(|| damaged("the file ends before any data chunk"))?;
            if !head[..4].iter().all(|byte| (b' '..=b'~').contains(byte)) {
                return Err(damaged(format_args!(
                    "no chunk begins at byte {}",
                    input.position() - 8
                )));
            }
            if let Some(run) = self.enter(head, input)? {
                if self.format_chunk.is_empty() {
                    return Err(damaged("no fmt chunk comes before the data chunk"));
                }
                return Ok(run);
            }
            // A chunk of odd size is padded with a zero, unless its writer forgot.
            if self.field(&head, 4, 4) % 2 == 1 {
                let next = input.peek(5)?;
                let known =
                    |at: usize| KNOWN_CHUNKS.iter().any(|name| next.get(at..at + 4) == Some(*name));
                if known(1) || !is_name(next.get(..4).unwrap_or_default()) {
                    input.skip(1)?;
                }
            }
        }
    }

    /// Returns the run if `head` opens a data chunk; otherwise takes what is useful and passes on.
    fn enter(&mut self, head: [u8; 8], input: &mut Input) -> Result<Option<Run>> {
        let size = self.field(&head, 4, 4);
        if head.starts_with(b"data") {
            let long_size = self.long_size.take().filter(|_| size == WRAP - 1);
            self.stated_size = long_size.unwrap_or(size);
            let unknown = self.stated_size == u64::MAX
                || (long_size.is_none()
                    && PLACEHOLDER_SIZES.iter().any(|sizes| sizes.contains(&size)));
            // Samples that go on past a placeholder are read on like those past any other size.
            return Ok(Some(Run { bytes: self.stated_size, open_ended: unknown }));
        }
        let useful = if head.starts_with(b"LIST") { LIST_BYTES } else { 40 };
        let body = input.take_vec(size.min(useful) as usize)?;
        input.skip(size - body.len() as u64)?;
        match &head[..4] {
            b"fmt " if body.len() < 16 => return Err(damaged("the fmt chunk is cut short")),
            b"fmt " if self.format_chunk.is_empty() => self.format_chunk = body,
            b"fmt " if self.format_chunk[..16] != body[..16] => {
                return Err(Error::Unsupported("the WAV format changes in the middle of the recording; read each part by itself".into()));
            }
            b"ds64" => self.long_size = Some(self.field(&body, 8, 8)),
            b"LIST" if body.starts_with(b"INFOICMT") => {
                let text = body.get(12..).and_then(|text| text.split(|&byte| byte == 0).next());
                self.comment = text.map(|text| String::from_utf8_lossy(text).into());
            }
            // SDR Console's auxi chunk is XML; the others begin with a year.
            b"auxi"
                if (1970..2200).contains(&self.field(&body, 0, 2))
                    || self.field(&body, 0, 2) == 0 =>
            {
                self.frequency_hz = Some(self.field(&body, 32, 4) as f64).filter(|&hz| hz > 0.0);
            }
            _ => {}
        }
        Ok(None)
    }

    /// Decides what follows a run: other chunks, or samples that the size left out.
    pub fn next_run(&mut self, input: &mut Input, warnings: &mut Warnings) -> Result<Option<Run>> {
        let mut padded = self.stated_size % 2 == 1;
        loop {
            if padded
                && !self.chunk_at(input, 0)?
                && (input.peek(2)?.len() < 2 || self.chunk_at(input, 1)?)
            {
                input.skip(1)?;
            }
            if input.peek(1)?.is_empty() {
                return Ok(None);
            }
            if !self.chunk_at(input, 0)? {
                if !PLACEHOLDER_SIZES.iter().any(|sizes| sizes.contains(&self.stated_size)) {
                    warnings.add(Warning::SizeTooSmall { stated: self.stated_size });
                }
                // If the size wrapped, other chunks may follow a multiple of 4 GiB from here.
                return Ok(Some(Run { bytes: WRAP, open_ended: true }));
            }
            if has_signature(input.peek(4)?) {
                self.read_signature(input)?;
                return self.first_run(input).map(Some);
            }
            let Some(head) = input.take::<8>()? else { return Ok(None) };
            if let Some(run) = self.enter(head, input)? {
                return Ok(Some(run));
            }
            padded = self.field(&head, 4, 4) % 2 == 1;
        }
    }

    /// Whether a chunk begins `offset` bytes ahead. Samples can spell a name, so an unknown one
    /// counts only if its size leads to the end of the file or to another name.
    fn chunk_at(&self, input: &mut Input, offset: usize) -> Result<bool> {
        let Some(&head) = input.peek(offset + 8)?.get(offset..).and_then(<[u8]>::first_chunk::<8>)
        else {
            return Ok(false);
        };
        if KNOWN_CHUNKS.iter().any(|name| head.starts_with(*name)) {
            return Ok(true);
        }
        if has_signature(&head) {
            return Ok(input.peek(offset + 12)?.get(offset + 8..offset + 12) == Some(b"WAVE"));
        }
        if !is_name(&head[..4]) {
            return Ok(false);
        }
        let size = self.field(&head, 4, 4);
        let ends = [size, size + size % 2].map(|size| offset as u64 + 8 + size);
        let file_ends = [Some(self.riff_end), input.len()];
        if ends.iter().any(|end| file_ends.contains(&Some(input.position() + end))) {
            return Ok(true);
        }
        if ends[1] + 4 > CAPACITY as u64 {
            return Ok(false);
        }
        let ahead = input.peek(ends[1] as usize + 4)?;
        Ok(ends
            .map(|end| end as usize)
            .iter()
            .any(|&end| ahead.len() == end || ahead.get(end..end + 4).is_some_and(is_name)))
    }

    fn format_and_channels(&self) -> Result<(SampleFormat, usize)> {
        let field = |offset, len| self.field(&self.format_chunk, offset, len);
        let (channels, frame_bytes, bits) = (field(2, 2), field(12, 2), field(14, 2));
        let (tag, valid_bits) = match field(0, 2) {
            0xFFFE => (field(24, 4), field(18, 2)),
            tag => (tag, bits),
        };
        if !matches!(tag, 1 | 3 | 6 | 7) {
            return Err(Error::Unsupported(format!(
                "the WAV file is compressed (format {tag:#06x}); convert it to PCM or float"
            )));
        }
        if channels == 0 {
            return Err(damaged("it states 0 channels"));
        }
        let bytes = if frame_bytes == 0 { bits.div_ceil(8) } else { frame_bytes / channels };
        let number = match (tag, bytes) {
            _ if frame_bytes % channels != 0 || bits == 0 || bits > 8 * bytes => None,
            (1, 1) => Some(Number::Unsigned),
            (1, 2..=8) => Some(Number::Signed),
            (3, 4 | 8) => Some(Number::Float),
            (6, 1) => Some(Number::ALaw),
            (7, 1) => Some(Number::MuLaw),
            _ => None,
        };
        let number = number.ok_or_else(|| {
            damaged(format_args!("{channels} channel(s) of {bits} bits do not make frames of {frame_bytes} bytes in any known format"))
        })?;
        let bits = if (1..=bits).contains(&valid_bits) { valid_bits } else { bits };
        let encoding = Encoding {
            number,
            bytes: bytes as usize,
            bits: bits as u32,
            big_endian: self.big_endian,
        };
        Ok((SampleFormat { kind: Kind::Audio, encoding }, channels as usize))
    }
}
