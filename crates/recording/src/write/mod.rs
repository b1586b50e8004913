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
    /// The length, if known: a WAV stream then states it, and a WAV file that is too long is refused at once.
    pub samples: Option<u64>,
    /// Whether a raw file whose name lacks its rate or format gets SigMF metadata beside it, as
    /// `NAME.sigmf-meta`, so that it reads back with no options. On by default.
    pub describe_raw: bool,
}

impl WriteOptions {
    /// The defaults, at this rate.
    pub fn new(sample_rate: u32) -> Self {
        Self { sample_rate, kind: None, format: None, samples: None, describe_raw: true }
    }

    /// The format to write, given the one that the name asks for and the container's usual kind.
    fn resolve(&self, named: Option<SampleFormat>, usual: Kind) -> Result<SampleFormat> {
        let format = self.format.or(named).unwrap_or(SampleFormat::new(
            self.kind.unwrap_or(usual),
            Number::Signed,
            2,
        ));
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
    /// The rate, if there is a WAV header to state it.
    wav_rate: Option<u32>,
    written_bytes: u64,
    buffer: Vec<u8>,
}

impl<'a> Writer<'a> {
    /// Writes the container that the name gives: `.wav`, `.sigmf-meta` or `.sigmf-data` (both are
    /// written), or raw samples by an extension such as `.cf32`, or by any name if the format is given.
    pub fn create(path: impl AsRef<Path>, options: &WriteOptions) -> Result<Self> {
        let path = path.as_ref();
        match names::extension(path).as_str() {
            "wav" => Self::wav(Destination::replace(path)?, options),
            SIGMF_META | SIGMF_DATA => {
                let format = options.resolve(None, Kind::Iq)?;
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
                let format = options.resolve(hints.format, Kind::Iq)?;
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
                let name_tells_all = hints.sample_rate.is_some() && hints.format == Some(format);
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
            Some(_) => Ok(Self::raw(destination, options.resolve(None, Kind::Iq)?)),
            None => Self::wav(destination, options),
        }
    }

    fn raw(samples: Destination<'a>, format: SampleFormat) -> Self {
        Self {
            samples,
            metadata: None,
            format,
            wav_rate: None,
            written_bytes: 0,
            buffer: Vec::new(),
        }
    }

    fn wav(mut destination: Destination<'a>, options: &WriteOptions) -> Result<Self> {
        let format = options.resolve(None, Kind::Audio)?;
        if format.encoding != Encoding::new(Number::Signed, 2) {
            return Err(Error::BadOption(format!(
                "WAV is written with 16-bit samples, and not {}; write SigMF or raw samples",
                format.encoding
            )));
        }
        let bytes =
            options.samples.map(|samples| samples.saturating_mul(format.sample_bytes() as u64));
        if destination.is_file() {
            wav::check_size(bytes.unwrap_or(0))?;
        }
        destination.write(&wav::header(format, options.sample_rate, bytes))?;
        Ok(Self { wav_rate: Some(options.sample_rate), ..Self::raw(destination, format) })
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
        self.metadata.insert(Destination::replace(path)?).write(&sigmf::to_bytes(&metadata))
    }

    /// Whether the samples are to be audio or I/Q.
    pub fn kind(&self) -> Kind {
        self.format.kind
    }

    /// Appends samples. For audio only the I part is written, so the caller puts the signal on its audio centre.
    pub fn write(&mut self, samples: &[[i16; 2]]) -> Result<()> {
        let parts = if self.kind() == Kind::Iq { 2 } else { 1 };
        for stretch in samples.chunks(8192) {
            self.buffer.clear();
            for &value in stretch.iter().flat_map(|sample| &sample[..parts]) {
                encode(value, self.format.encoding, &mut self.buffer);
            }
            self.written_bytes += self.buffer.len() as u64;
            if self.wav_rate.is_some() && self.samples.is_file() {
                wav::check_size(self.written_bytes)?;
            }
            self.samples.write(&self.buffer)?;
        }
        Ok(())
    }

    /// Completes the recording and gives it its name.
    pub fn finish(mut self) -> Result<()> {
        if let Some(rate) = self.wav_rate {
            wav::check_size(if self.samples.is_file() { self.written_bytes } else { 0 })?;
            self.samples.rewrite_start(&wav::header(
                self.format,
                rate,
                Some(self.written_bytes),
            ))?;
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
