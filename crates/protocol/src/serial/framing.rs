//! Frames on the line: delimited, escaped and checked, so that the next one survives any noise.

/// Opens and closes a frame, and never occurs inside one.
pub const DELIMITER: u8 = 0x7E;
/// Inside a frame, the next byte has [`ESCAPE_FLIP`] inverted.
pub const ESCAPE: u8 = 0x7D;
/// The bit that an escape inverts.
pub const ESCAPE_FLIP: u8 = 0x20;

/// The longest content and checksum.
const MAX_BYTES: usize = 254;

/// `content` and its CRC-32, as they go on the line.
pub fn frame(content: &[u8]) -> Vec<u8> {
    let mut line = vec![DELIMITER];
    for &byte in content.iter().chain(&crate::profile::CRC.checksum(content).to_be_bytes()) {
        match byte {
            DELIMITER | ESCAPE => line.extend([ESCAPE, byte ^ ESCAPE_FLIP]),
            _ => line.push(byte),
        }
    }
    line.push(DELIMITER);
    line
}

/// Bytes between two delimiters that are no frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a frame on the serial line was damaged")]
#[non_exhaustive]
pub struct Damaged;

/// Finds frames in the bytes from a line.
#[derive(Clone, Debug, Default)]
pub struct Unframer {
    bytes: Vec<u8>,
    escaped: bool,
}

impl Unframer {
    /// Takes one byte. At the end of a frame it gives the content.
    pub fn push(&mut self, byte: u8) -> Option<Result<Vec<u8>, Damaged>> {
        let escaped = std::mem::replace(&mut self.escaped, byte == ESCAPE);
        match byte {
            DELIMITER if self.bytes.is_empty() => None,
            DELIMITER => {
                let bytes = std::mem::take(&mut self.bytes);
                let content = bytes.split_last_chunk().filter(|(content, sum)| {
                    bytes.len() <= MAX_BYTES
                        && crate::profile::CRC.checksum(content).to_be_bytes() == **sum
                });
                Some(content.map(|(content, _)| content.to_vec()).ok_or(Damaged))
            }
            ESCAPE => None,
            _ => {
                if self.bytes.len() <= MAX_BYTES {
                    self.bytes.push(if escaped { byte ^ ESCAPE_FLIP } else { byte });
                }
                None
            }
        }
    }
}
