//! The plain 44-byte WAV header, which other programs read most reliably.

use crate::{Error, Result, SampleFormat};

const MAX_DATA_BYTES: u64 = u32::MAX as u64 - 36;

pub(super) fn check_size(data_bytes: u64) -> Result<()> {
    if data_bytes > MAX_DATA_BYTES {
        return Err(Error::PastLimit(
            "a WAV file holds 4 GiB at most; write SigMF or raw samples".into(),
        ));
    }
    Ok(())
}

/// For 16-bit samples. A size that is unknown or too large is stated as all ones, as ffmpeg does on a pipe.
pub(super) fn header(format: SampleFormat, sample_rate: u32, data_bytes: Option<u64>) -> Vec<u8> {
    let sizes = data_bytes
        .filter(|&bytes| bytes <= MAX_DATA_BYTES)
        .map(|bytes| (bytes as u32 + 36, bytes as u32));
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
        b"data",
        &data_size.to_le_bytes(),
    ]
    .concat()
}
