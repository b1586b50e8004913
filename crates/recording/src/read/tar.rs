//! Lists the files of a tar archive. Nothing is unpacked, so no name ever becomes a path.

use super::input::Input;
use crate::limits::{MAX_ARCHIVE_ENTRIES, MAX_ENTRY_NAME_BYTES};
use crate::{Error, Result};

const RECORD: usize = 512;
const MAX_EXTENDED_HEADER_BYTES: u64 = 1 << 16;

pub(super) struct Entry {
    pub name: String,
    pub offset: u64,
    pub size: u64,
}

pub(super) fn has_signature(start: &[u8]) -> bool {
    start.get(257..262) == Some(b"ustar")
}

fn damaged(cause: &str) -> Error {
    Error::Damaged(format!("the SigMF archive is damaged: {cause}"))
}

/// The regular files; links and folders are left out.
pub(super) fn list(input: &mut Input) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let (mut long_name, mut long_size) = (None, None);
    for _ in 0..=MAX_ARCHIVE_ENTRIES {
        let head = match input.take::<RECORD>()? {
            Some(head) if head != [0; RECORD] => head,
            _ => return Ok(entries),
        };
        let sum: u64 = head[..148]
            .iter()
            .chain(&[b' '; 8])
            .chain(&head[156..])
            .map(|&byte| u64::from(byte))
            .sum();
        if number(&head[148..156]) != Some(sum) {
            return Err(damaged("an entry is no tar header"));
        }
        let mut size = number(&head[124..136]).ok_or_else(|| damaged("an entry has no size"))?;
        let offset = input.position();
        match head[156] {
            b'L' | b'x' if size > MAX_EXTENDED_HEADER_BYTES => {
                return Err(Error::PastLimit(format!(
                    "a header in the archive is past the limit of {MAX_EXTENDED_HEADER_BYTES} bytes"
                )));
            }
            b'L' => long_name = Some(text(&input.take_vec(size as usize)?)),
            b'x' => {
                for record in text(&input.take_vec(size as usize)?).lines() {
                    match record.split_once(' ').and_then(|(_, pair)| pair.split_once('=')) {
                        Some(("path", name)) => long_name = Some(name.to_owned()),
                        Some(("size", size)) => long_size = size.parse().ok(),
                        _ => {}
                    }
                }
            }
            kind => {
                size = long_size.take().unwrap_or(size);
                let name = long_name.take().unwrap_or_else(|| short_name(&head));
                if name.len() > MAX_ENTRY_NAME_BYTES {
                    return Err(Error::PastLimit(format!(
                        "a name in the archive is past the limit of {MAX_ENTRY_NAME_BYTES} bytes"
                    )));
                }
                if matches!(kind, b'0' | b'7' | 0) {
                    entries.push(Entry { name, offset, size });
                }
            }
        }
        let padded = size
            .checked_next_multiple_of(RECORD as u64)
            .ok_or_else(|| damaged("an entry has an impossible size"))?;
        input.skip(padded - (input.position() - offset))?;
    }
    Err(Error::PastLimit(format!("the archive is past the limit of {MAX_ARCHIVE_ENTRIES} entries")))
}

fn short_name(head: &[u8; RECORD]) -> String {
    let name = text(&head[..100]);
    let has_prefix = head[257..263] == *b"ustar\0" && head[345] != 0;
    if has_prefix { format!("{}/{name}", text(&head[345..500])) } else { name }
}

fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(field.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

/// Octal, or GNU's binary form for sizes past 8 GiB.
fn number(field: &[u8]) -> Option<u64> {
    match field {
        [0x80, digits @ ..] => digits
            .iter()
            .try_fold(0u64, |value, &byte| Some(value.checked_mul(256)? | u64::from(byte))),
        _ => u64::from_str_radix(text(field).trim(), 8).ok(),
    }
}
