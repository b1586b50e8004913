//! The record beside a pad: one bit for each page that has been sent or accepted.

use super::PadError;
use super::header::{HEADER_BYTES, Header, RECORD_MAGIC, checksum};
use meteorgram_files::{Access, Draft, FileError};
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

pub(super) struct Record {
    path: PathBuf,
    header: Header,
    used: Vec<u8>,
}

impl Record {
    /// The record of the new pad at `pad`.
    pub(super) fn blank(pad: &Path, header: Header) -> Self {
        let used = vec![0; header.pages.div_ceil(8) as usize];
        Self { path: pad.with_added_extension("used"), header, used }
    }

    pub(super) fn read(pad: &Path, header: Header) -> Result<Self, PadError> {
        let mut record = Self::blank(pad, header);
        let (length, mut bytes) = (record.to_bytes().len(), Vec::new());
        File::open(&record.path)
            .and_then(|file| file.take(length as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| match error.kind() {
                ErrorKind::NotFound => PadError::MissingRecord(record.path.clone()),
                _ => PadError::io(&record.path, &error),
            })?;
        Header::parse(&bytes, RECORD_MAGIC, &record.path)?;
        if let Some(used) = bytes.get(HEADER_BYTES..HEADER_BYTES + record.used.len()) {
            record.used = used.to_vec();
        }
        // One comparison checks the length, the CRC and that the header is this pad's.
        if record.to_bytes() == bytes { Ok(record) } else { Err(PadError::Damaged(record.path)) }
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let header = self.header.to_bytes(RECORD_MAGIC);
        [&header[..], &self.used, &checksum(&[&header, &self.used])].concat()
    }

    pub(super) fn is_used(&self, page: u16) -> bool {
        self.used.get(usize::from(page / 8)).is_none_or(|byte| byte & 0x80 >> (page % 8) != 0)
    }

    pub(super) fn used(&self) -> u32 {
        self.used.iter().map(|byte| byte.count_ones()).sum()
    }

    /// The page after the last used one.
    pub(super) fn first_fresh(&self) -> u32 {
        let last = (0..self.header.pages).rfind(|&page| self.is_used(page as u16));
        last.map_or(0, |page| page + 1)
    }

    /// Writes a record in which `page` is marked, ready to take this one's place.
    pub(super) fn marking(&mut self, page: u16) -> Result<Marking, PadError> {
        if let Some(byte) = self.used.get_mut(usize::from(page / 8)) {
            *byte |= 0x80 >> (page % 8);
        }
        let draft =
            Draft::replace(&self.path, Access::Usual).and_then(|it| it.holding(&self.to_bytes()));
        let draft = draft.map_err(|error| FileError::unwritable(&self.path, &error))?;
        Ok(Marking { path: self.path.clone(), draft })
    }
}

/// A mark that does not count until it is committed.
pub(super) struct Marking {
    path: PathBuf,
    draft: Draft,
}

impl Marking {
    pub(super) fn commit(self) -> Result<(), PadError> {
        Ok(self
            .draft
            .commit_durably()
            .map_err(|error| FileError::unwritable(&self.path, &error))?)
    }
}
