//! Making a pad from the operating system's randomness.

use super::header::{Header, PAD_MAGIC};
use super::page::{self, SECRET_BYTES};
use super::{MAX_PAD_PAGES, PadError, PadRole, record::Record};
use meteorgram_files::{Access, Draft, FileError};
use std::fs;
use std::path::{Path, PathBuf};

/// The two copies of a new pad. Beside each lies its record, under the same name plus `.used`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PadFiles {
    /// For the one station that sends.
    pub send: PathBuf,
    /// For every station that receives.
    pub receive: PathBuf,
}

/// Makes `STEM.send.pad` and `STEM.receive.pad` for `pages` messages, with their records, readable
/// by their owner alone. It replaces no file, and leaves none if it fails.
pub fn create_pad(stem: &Path, pages: u32) -> Result<PadFiles, PadError> {
    if !(1..=MAX_PAD_PAGES).contains(&pages) {
        return Err(PadError::Pages(pages));
    }
    let path = |role: PadRole| {
        let mut name = stem.as_os_str().to_owned();
        name.push(format!(".{role}.pad"));
        PathBuf::from(name)
    };
    let (mut id, mut secrets) = ([0; 16], vec![0; pages as usize * SECRET_BYTES]);
    getrandom::fill(&mut id)
        .and_then(|()| getrandom::fill(&mut secrets))
        .map_err(|error| PadError::Randomness(error.to_string()))?;

    // The sending copy comes last, so that a crash cannot leave a pad that nobody can read.
    let mut files = Vec::new();
    for role in [PadRole::Receive, PadRole::Send] {
        let header = Header { role, id, pages };
        let mut pad = header.to_bytes(PAD_MAGIC);
        for (number, secret) in (0..=u16::MAX).zip(secrets.chunks(SECRET_BYTES)) {
            pad.extend(page::stored(&header, number, secret));
        }
        let record = Record::blank(&path(role), header);
        files.extend([(path(role), pad), (record.path().into(), record.to_bytes())]);
    }
    create_all(&files)?;
    Ok(PadFiles { send: path(PadRole::Send), receive: path(PadRole::Receive) })
}

fn create_all(files: &[(PathBuf, Vec<u8>)]) -> Result<(), PadError> {
    if let Some((path, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(PadError::Exists(path.clone()));
    }
    for (done, (path, contents)) in files.iter().enumerate() {
        create_private(path, contents).inspect_err(|_| {
            for (path, _) in &files[..done] {
                // The first error is the one to report.
                let _ = fs::remove_file(path);
            }
        })?;
    }
    Ok(())
}

fn create_private(path: &Path, contents: &[u8]) -> Result<(), FileError> {
    let create = || Draft::create_new(path, Access::Private)?.holding(contents)?.commit_durably();
    create().map_err(|error| FileError::unwritable(path, &error))
}
