//! The header that opens both a pad and its record.

use super::PadError;
use super::limits::{MAX_PAD_PAGES, VERSION};
use std::{fmt, path::Path};

pub(super) const PAD_MAGIC: &[u8; 6] = b"MGPAD\0";
pub(super) const RECORD_MAGIC: &[u8; 6] = b"MGUSED";
pub(super) const HEADER_BYTES: usize = 28;

/// The CRC that finds accidental damage in pages and records.
pub(super) fn checksum(parts: &[&[u8]]) -> [u8; 4] {
    static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_BZIP2);
    CRC.checksum(&parts.concat()).to_be_bytes()
}

/// What a copy of a pad is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PadRole {
    /// The one copy that sends.
    Send,
    /// The copy that every receiving station gets.
    Receive,
}

impl PadRole {
    const fn code(self) -> u8 {
        match self {
            Self::Send => b'S',
            Self::Receive => b'R',
        }
    }
}

impl fmt::Display for PadRole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Send => "send",
            Self::Receive => "receive",
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) role: PadRole,
    pub(super) id: [u8; 16],
    pub(super) pages: u32,
}

impl Header {
    pub(super) fn to_bytes(self, magic: &[u8; 6]) -> Vec<u8> {
        [&magic[..], &[VERSION, self.role.code()], &self.id, &self.pages.to_be_bytes()].concat()
    }

    pub(super) fn parse(bytes: &[u8], magic: &[u8; 6], path: &Path) -> Result<Self, PadError> {
        let fields = |code: u8, rest: &[u8]| {
            let role = [PadRole::Send, PadRole::Receive].into_iter().find(|r| r.code() == code)?;
            let (&id, rest) = rest.split_first_chunk()?;
            let pages = u32::from_be_bytes(*rest.first_chunk()?);
            (1..=MAX_PAD_PAGES).contains(&pages).then_some(Self { role, id, pages })
        };
        let header = match bytes.strip_prefix(magic) {
            Some([VERSION, role, rest @ ..]) => fields(*role, rest),
            Some([other, _, ..]) => return Err(PadError::Version(path.into(), *other)),
            _ => None,
        };
        header.ok_or_else(|| PadError::Damaged(path.into()))
    }
}
