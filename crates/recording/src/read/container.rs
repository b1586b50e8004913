//! Tells containers apart: by their first bytes, then by their names.

use std::path::Path;

use super::header::Header;
use super::input::Input;
use super::run::Run;
use super::source::{Body, Pcm, Source};
use super::{ReadOptions, sdriq, sigmf, tar, wav};
use crate::names::{self, NameHints, SIGMF_META};
use crate::{Error, Kind, Result, SampleFormat};

/// Files that users bring and that need converting first.
const OTHER_SIGNATURES: [(&[u8], &str); 8] = [
    (b"OggS", "an Ogg file; convert it to WAV"),
    (b"FORM", "an AIFF file; convert it to WAV"),
    (b"riff", "a Wave64 file; convert it to WAV"),
    (b"ID3", "an MP3 file; convert it to WAV"),
    (b"\x1f\x8b\x08", "compressed with gzip; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"PK\x03\x04", "a zip archive; unpack it first"),
];

pub(super) fn open_path(path: &Path, options: &ReadOptions) -> Result<Source> {
    let (extension, forced) = (names::extension(path), options.format);
    if extension == SIGMF_META {
        return sigmf::open_metadata(path, forced);
    }
    let mut input = Input::open(path)?;
    let is_file = input.len().is_some();
    if is_file && !input.peek(512)?.is_empty() {
        let start = input.peek(512)?;
        if tar::has_signature(start)
            || (extension == "sigmf" && forced.is_none() && refuse_other(start).is_ok())
        {
            return sigmf::open_archive(path, forced);
        }
        if !wav::has_signature(start)
            && let Some(source) = sigmf::open_described(path, forced)?
        {
            return Ok(source);
        }
    }
    if extension == "sdriq"
        && forced.is_none()
        && sdriq::header(input.peek(sdriq::HEADER_BYTES)?).is_none()
    {
        return Err(Error::Damaged(
            "the SDRangel header fails its CRC; give the sample rate, and the format: ci32_le for 24 bits or cs16 for 16".into(),
        ));
    }
    let mut hints = names::hints(path);
    if options.kind == Some(Kind::Audio) {
        // The rest of the name may have made I/Q of what the extension calls audio.
        hints.format = SampleFormat::named(&extension).or(hints.format);
    }
    let mut source = open_input(input, options, hints)?;
    source.header.frequency_hz = source.header.frequency_hz.or(hints.frequency_hz);
    source.header.file = is_file.then(|| path.to_owned());
    Ok(source)
}

pub(super) fn open_input(
    mut input: Input,
    options: &ReadOptions,
    hints: NameHints,
) -> Result<Source> {
    let forced = options.format;
    let format = forced.or(hints.format);
    let format =
        if options.kind == Some(Kind::Iq) { format.map(SampleFormat::paired) } else { format };
    if input.peek(4)?.is_empty() {
        return Err(Error::Empty);
    }
    if format.is_none() {
        skip_tag(&mut input)?;
    }
    let start = input.peek(4)?;
    if wav::has_signature(start) {
        return Source::wav(input, forced);
    }
    if start.starts_with(b"fLaC") {
        if forced.is_some() {
            return Err(Error::BadOption(
                "this is a FLAC file, to which a raw sample format does not apply".into(),
            ));
        }
        return Source::flac(input);
    }
    let Some(format) = format else {
        refuse_other(start)?;
        if input.position() > 0 {
            refuse_other(b"ID3")?;
        }
        if let Some(header) = sdriq::header(input.peek(sdriq::HEADER_BYTES)?) {
            input.consume(sdriq::HEADER_BYTES);
            return Ok(raw(header, input));
        }
        if tar::has_signature(input.peek(262)?) {
            return Err(Error::Unsupported(
                "a SigMF archive cannot be read from a pipe; name the file".into(),
            ));
        }
        return Err(Error::UnknownFormat(
            "the input is not WAV, FLAC or SigMF, and no file name gives its format".into(),
        ));
    };
    Ok(raw(Header { sample_rate: hints.sample_rate, ..Header::new("raw", format, 1) }, input))
}

/// The rest of `input` is samples.
fn raw(header: Header, input: Input) -> Source {
    Source { header, body: Body::Pcm(Pcm::listed(input, vec![(0, Run::ENDLESS)])) }
}

fn refuse_other(start: &[u8]) -> Result<()> {
    match OTHER_SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)) {
        Some((_, advice)) => Err(Error::Unsupported(format!("the input is {advice}"))),
        None => Ok(()),
    }
}

/// Tagging programs put an ID3v2 tag in front of any audio file.
fn skip_tag(input: &mut Input) -> Result<()> {
    if let [b'I', b'D', b'3', _, _, _, a, b, c, d, ..] = *input.peek(10)? {
        input.skip(
            10 + [a, b, c, d].iter().fold(0, |size, &byte| size << 7 | u64::from(byte & 0x7F)),
        )?;
    }
    Ok(())
}
