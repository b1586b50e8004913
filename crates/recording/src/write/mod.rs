//! Writing: from 16-bit samples to WAV, SigMF or raw samples.

mod destination;
mod sigmf;
mod wav;

use std::io::Write;
use std::path::Path;

pub(crate) use destination::Destination;
pub use sigmf::{Annotation, AnnotationFile};

use crate::format::{Encoding, Number};
use crate::names::{self, SIGMF_DATA, SIGMF_META};
use crate::text::{hertz, printable_path};
use crate::{Error, Kind, Result, SampleFormat, Signal};

/// What to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Samples a second.
    pub sample_rate: u32,
    /// Audio or I/Q. By default the format decides; failing that WAV is audio, and SigMF is I/Q.
    pub kind: Option<Kind>,
    /// The layout of raw or SigMF samples. By default it is that of the file's extension, or 16-bit.
    pub format: Option<SampleFormat>,
    /// The kind to write if neither `kind` nor the format settles it, in place of the container's own.
    pub usual_kind: Option<Kind>,
    /// What [`Info::comment`](crate::Info::comment) reads back. WAV keeps 400 bytes, and a raw stream none.
    pub comment: Option<String>,
    /// Whether a raw file whose name lacks its rate or format gets SigMF metadata beside it, as
    /// `NAME.sigmf-meta`, so that it reads back with no options. On by default.
    pub describe_raw: bool,
}

impl WriteOptions {
    /// The defaults, at this rate.
    pub fn new(sample_rate: u32) -> Self {
        Self {
            sample_rate,
            kind: None,
            format: None,
            usual_kind: None,
            comment: None,
            describe_raw: true,
        }
    }

    /// Whether a file of this name or, without one, a stream gets audio or I/Q.
    pub fn kind_for(&self, path: Option<impl AsRef<Path>>) -> Kind {
        self.format_for(path.as_ref().map(AsRef::as_ref)).kind
    }

    fn format_for(&self, path: Option<&Path>) -> SampleFormat {
        let (named, usual) = match path.map(names::extension).as_deref() {
            None | Some("wav") => (None, Kind::Audio),
            Some(SIGMF_META | SIGMF_DATA) => (None, Kind::Iq),
            Some(_) => (path.and_then(|path| names::hints(path).format), Kind::Iq),
        };
        let kind = self.kind.or(self.usual_kind).unwrap_or(usual);
        self.format.or(named).unwrap_or(SampleFormat::new(kind, Number::Signed, 2))
    }

    /// The format to write, if it agrees with the other options.
    fn resolve(&self, path: Option<&Path>) -> Result<SampleFormat> {
        let format = self.format_for(path);
        Signal::new(format.kind, self.sample_rate.into())?;
        if self.kind.is_some_and(|kind| kind != format.kind) {
            let (is, is_not) =
                if format.kind == Kind::Iq { ("I/Q", "audio") } else { ("audio", "I/Q") };
            return Err(Error::BadOption(format!(
                "this sample format holds {is}, and not {is_not}"
            )));
        }
        Ok(format)
    }
}

/// Writes a recording. A file appears only when [`finish`](Self::finish) succeeds.
pub struct Writer<'a> {
    samples: Destination<'a>,
    metadata: Option<Destination<'a>>,
    format: SampleFormat,
    wav: Option<WavHeader>,
    written_bytes: u64,
    buffer: Vec<u8>,
}

/// It goes out with the first samples, so that a stream which fails before them is empty.
struct WavHeader {
    sample_rate: u32,
    comment: Option<String>,
    data_bytes: Option<u64>,
    sent: bool,
}

impl WavHeader {
    fn to_bytes(&self, format: SampleFormat) -> Vec<u8> {
        wav::header(format, self.sample_rate, self.comment.as_deref(), self.data_bytes)
    }
}

impl<'a> Writer<'a> {
    /// Writes the container that the name gives: `.wav`, `.sigmf-meta` or `.sigmf-data` (both are
    /// written), or raw samples by an extension such as `.cf32`, or by any name if the format is given.
    pub fn create(path: impl AsRef<Path>, options: &WriteOptions) -> Result<Self> {
        let path = path.as_ref();
        match names::extension(path).as_str() {
            "wav" => Self::wav(Destination::replace(path)?, options),
            SIGMF_META | SIGMF_DATA => {
                let format = options.resolve(Some(path))?;
                let mut writer =
                    Self::raw(Destination::replace(&names::sibling(path, SIGMF_DATA))?, format);
                writer.describe(&names::sibling(path, SIGMF_META), None, options)?;
                Ok(writer)
            }
            extension => {
                let hints = names::hints(path);
                if options.format.or(hints.format).is_none()
                    || matches!(extension, "flac" | "sigmf")
                {
                    return Err(Error::BadOption(format!(
                        "cannot write {}: the name must end in .wav, .sigmf-meta, .cf32, .cs16, .cs8 or .cu8",
                        printable_path(path)
                    )));
                }
                let format = options.resolve(Some(path))?;
                let rate = f64::from(options.sample_rate);
                if let Some(named) = hints.sample_rate.filter(|&named| named != rate) {
                    return Err(Error::BadOption(format!(
                        "the name {} states a rate of {}, and the samples have {}",
                        printable_path(path),
                        hertz(named),
                        hertz(rate)
                    )));
                }
                let mut writer = Self::raw(Destination::replace(path)?, format);
                let name_tells_all = hints.sample_rate.is_some()
                    && hints.format == Some(format)
                    && options.comment.is_none();
                let beside = path.with_added_extension(SIGMF_META);
                // Metadata left by an earlier file of this name would misdescribe the new one.
                if writer.samples.is_file()
                    && ((options.describe_raw && !name_tells_all) || beside.exists())
                {
                    writer.describe(
                        &beside,
                        path.file_name().and_then(|name| name.to_str()),
                        options,
                    )?;
                }
                Ok(writer)
            }
        }
    }

    /// Writes to a stream such as standard output: raw samples if the format is given, otherwise WAV.
    pub fn to_stream(stream: impl Write + 'a, options: &WriteOptions) -> Result<Self> {
        let destination = Destination::stream(stream);
        match options.format {
            Some(_) => Ok(Self::raw(destination, options.resolve(None)?)),
            None => Self::wav(destination, options),
        }
    }

    fn raw(samples: Destination<'a>, format: SampleFormat) -> Self {
        Self { samples, metadata: None, format, wav: None, written_bytes: 0, buffer: Vec::new() }
    }

    fn wav(destination: Destination<'a>, options: &WriteOptions) -> Result<Self> {
        let format = options.resolve(None)?;
        if format.encoding != Encoding::new(Number::Signed, 2) {
            return Err(Error::BadOption(format!(
                "WAV is written with 16-bit samples, and not {}; write SigMF or raw samples",
                format.encoding
            )));
        }
        let (sample_rate, comment) = (options.sample_rate, options.comment.clone());
        let header = WavHeader { sample_rate, comment, data_bytes: None, sent: false };
        Ok(Self { wav: Some(header), ..Self::raw(destination, format) })
    }

    /// Gives the length before the first samples: a WAV stream then states it, and a WAV file that
    /// would be too long is refused at once.
    pub fn announce(&mut self, samples: u64) -> Result<()> {
        let Some(header) = &mut self.wav else { return Ok(()) };
        let bytes = samples.saturating_mul(self.format.sample_bytes() as u64);
        header.data_bytes = Some(bytes);
        wav::check_size(if self.samples.is_file() { bytes } else { 0 })
    }

    fn send_header(&mut self) -> Result<()> {
        let Some(header) = self.wav.as_mut().filter(|header| !header.sent) else { return Ok(()) };
        header.sent = true;
        self.samples.write(&header.to_bytes(self.format))
    }

    fn describe(
        &mut self,
        path: &Path,
        dataset: Option<&str>,
        options: &WriteOptions,
    ) -> Result<()> {
        let mut metadata = sigmf::metadata(
            &self.format.datatype().unwrap_or_default(),
            options.sample_rate.into(),
        );
        if let Some(name) = dataset {
            metadata["global"]["core:dataset"] = name.into();
        }
        if let Some(comment) = &options.comment {
            metadata["global"]["core:description"] = comment.as_str().into();
        }
        self.metadata.insert(Destination::replace(path)?).write(&sigmf::to_bytes(&metadata))
    }

    /// Whether the samples are to be audio or I/Q.
    pub fn kind(&self) -> Kind {
        self.format.kind
    }

    /// Appends samples. For audio only the I part is written, so the caller puts the signal on its audio centre.
    pub fn write(&mut self, samples: &[[i16; 2]]) -> Result<()> {
        self.send_header()?;
        let parts = if self.kind() == Kind::Iq { 2 } else { 1 };
        for stretch in samples.chunks(8192) {
            self.buffer.clear();
            for &value in stretch.iter().flat_map(|sample| &sample[..parts]) {
                encode(value, self.format.encoding, &mut self.buffer);
            }
            self.written_bytes += self.buffer.len() as u64;
            if self.wav.is_some() && self.samples.is_file() {
                wav::check_size(self.written_bytes)?;
            }
            self.samples.write(&self.buffer)?;
        }
        Ok(())
    }

    /// Completes the recording and gives it its name.
    pub fn finish(mut self) -> Result<()> {
        self.send_header()?;
        if let Some(header) = &mut self.wav {
            header.data_bytes = Some(self.written_bytes);
            self.samples.rewrite_start(&header.to_bytes(self.format))?;
        }
        self.metadata.as_mut().map_or(Ok(()), Destination::prepare)?;
        self.samples.commit()?;
        self.metadata.map_or(Ok(()), Destination::commit)
    }
}

fn encode(value: i16, encoding: Encoding, out: &mut Vec<u8>) {
    let start = out.len();
    match (encoding.number, encoding.bytes) {
        (Number::Float, 4) => out.extend((f32::from(value) / 32768.0).to_le_bytes()),
        (Number::Float, _) => out.extend((f64::from(value) / 32768.0).to_le_bytes()),
        (number, bytes) => {
            // With zero at 127.5, dropping the low byte already gives the nearest value.
            let rounded = if bytes == 1 && number != Number::Centered {
                value.saturating_add(128)
            } else {
                value
            };
            let offset = if number == Number::Signed { 0 } else { i32::MIN };
            out.extend(&(i32::from(rounded) << 16 ^ offset).to_le_bytes()[4 - bytes..]);
        }
    }
    if encoding.big_endian {
        out[start..].reverse();
    }
}
