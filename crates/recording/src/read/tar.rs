//! Lists the files of a tar archive. Nothing is unpacked, so no name ever becomes a path.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::limits::{MAX_ARCHIVE_ENTRIES, MAX_ENTRY_NAME_BYTES, MAX_METADATA_BYTES};
use crate::text::printable;
use crate::{Error, Result};

pub(super) struct Entry {
    pub name: String,
    pub offset: u64,
    pub size: u64,
}

pub(super) fn has_signature(start: &[u8]) -> bool {
    start.get(257..262) == Some(b"ustar")
}

/// The listing seeks past every file, so all that it reads is headers. This bounds them.
struct Headers {
    file: io::Take<File>,
    ended: bool,
}

impl Read for Headers {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.ended |= count < buffer.len();
        Ok(count)
    }
}

impl Seek for Headers {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.get_mut().seek(position)
    }
}

/// The regular files, as far as the archive goes; links and folders are left out.
pub(super) fn list(path: &Path) -> Result<Vec<Entry>> {
    let file = File::open(path).map_err(Error::on("open", path))?.take(MAX_METADATA_BYTES);
    let (mut headers, mut entries) = (Headers { file, ended: false }, Vec::new());
    match walk(&mut headers, &mut entries) {
        _ if headers.file.limit() == 0 => Err(Error::PastLimit(format!(
            "the archive's headers are past the limit of {} MiB",
            MAX_METADATA_BYTES >> 20
        ))),
        Err(Error::Io { cause, .. }) if !headers.ended => Err(Error::Damaged(format!(
            "the SigMF archive is damaged: an entry is no tar header ({})",
            printable(&cause.to_string())
        ))),
        Ok(()) | Err(Error::Io { .. }) => Ok(entries),
        Err(error) => Err(error),
    }
}

fn walk(headers: &mut Headers, entries: &mut Vec<Entry>) -> Result<()> {
    for (count, entry) in tar::Archive::new(headers).entries_with_seek()?.enumerate() {
        let entry = entry?;
        let (name, kind) = (entry.path_bytes(), entry.header().entry_type());
        if count == MAX_ARCHIVE_ENTRIES {
            return Err(Error::PastLimit(format!(
                "the archive is past the limit of {MAX_ARCHIVE_ENTRIES} entries"
            )));
        }
        if name.len() > MAX_ENTRY_NAME_BYTES {
            return Err(Error::PastLimit(format!(
                "a name in the archive is past the limit of {MAX_ENTRY_NAME_BYTES} bytes"
            )));
        }
        if kind.is_file() || kind.is_contiguous() {
            let name = String::from_utf8_lossy(&name).into();
            entries.push(Entry { name, offset: entry.raw_file_position(), size: entry.size() });
        }
    }
    Ok(())
}
