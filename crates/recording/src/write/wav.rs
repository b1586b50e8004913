//! The plain 44-byte WAV header, which other programs read most reliably, and a comment if need be.

use crate::{Error, Result, SampleFormat};

/// The RIFF size counts the header too, with any comment.
const MAX_DATA_BYTES: u64 = u32::MAX as u64 - 1024;
const MAX_COMMENT_BYTES: usize = 400;

pub(super) fn check_size(data_bytes: u64) -> Result<()> {
    if data_bytes > MAX_DATA_BYTES {
        return Err(Error::PastLimit(
            "a WAV file holds 4 GiB at most; write SigMF or raw samples".into(),
        ));
    }
    Ok(())
}

fn comment_list(comment: &str) -> Vec<u8> {
    let mut text = comment.as_bytes()[..comment.floor_char_boundary(MAX_COMMENT_BYTES)].to_vec();
    // At least one zero, and an even length.
    text.resize((text.len() + 1).next_multiple_of(2), 0);
    let size = text.len() as u32;
    [&b"LIST"[..], &(size + 12).to_le_bytes(), b"INFOICMT", &size.to_le_bytes(), &text].concat()
}

/// For 16-bit samples. A size that is unknown or too large is stated as all ones, as ffmpeg does on a pipe.
pub(super) fn header(
    format: SampleFormat,
    sample_rate: u32,
    comment: Option<&str>,
    data_bytes: Option<u64>,
) -> Vec<u8> {
    let list = comment.map(comment_list).unwrap_or_default();
    let sizes = data_bytes
        .filter(|&bytes| bytes <= MAX_DATA_BYTES)
        .map(|bytes| (bytes as u32 + 36 + list.len() as u32, bytes as u32));
    let (riff_size, data_size) = sizes.unwrap_or((u32::MAX, u32::MAX));
    let frame_bytes = format.sample_bytes() as u16;
    let (pcm, channels, bits) = (1u16, frame_bytes / 2, 16u16);
    [
        &b"RIFF"[..],
        &riff_size.to_le_bytes(),
        b"WAVEfmt ",
        &16u32.to_le_bytes(),
        &pcm.to_le_bytes(),
        &channels.to_le_bytes(),
        &sample_rate.to_le_bytes(),
        &(sample_rate * u32::from(frame_bytes)).to_le_bytes(),
        &frame_bytes.to_le_bytes(),
        &bits.to_le_bytes(),
        &list,
        b"data",
        &data_size.to_le_bytes(),
    ]
    .concat()
}
