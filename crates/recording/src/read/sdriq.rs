//! SDRangel's recordings: a header of 32 bytes, then little-endian I/Q.

use super::header::Header;
use crate::format::Number;
use crate::{Kind, SampleFormat};

pub(super) const HEADER_BYTES: usize = 32;

/// The header, if `start` is one. It has no signature but its CRC.
pub(super) fn header(start: &[u8]) -> Option<Header> {
    static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    let (fields, check) = start.get(..HEADER_BYTES)?.split_last_chunk()?;
    let (rate, rest) = fields.split_first_chunk()?;
    let (frequency, rest) = rest.split_first_chunk()?;
    let (_start_time, rest) = rest.split_first_chunk::<8>()?;
    if CRC.checksum(fields) != u32::from_le_bytes(*check) {
        return None;
    }
    let (format, gain) = match u32::from_le_bytes(*rest.first_chunk()?) {
        16 => (SampleFormat::CS16, 1.0),
        // These lie at the low end of 32 bits.
        24 => {
            let mut format = SampleFormat::new(Kind::Iq, Number::Signed, 4);
            format.encoding.bits = 24;
            (format, 256.0)
        }
        _ => return None,
    };
    Some(Header {
        sample_rate: Some(u32::from_le_bytes(*rate).into()),
        frequency_hz: Some(u64::from_le_bytes(*frequency) as f64).filter(|&hz| hz > 0.0),
        gain,
        ..Header::new("SDRangel", format, 1)
    })
}
