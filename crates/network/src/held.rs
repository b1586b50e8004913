//! Protected messages that no pad has opened yet, kept on the disk until one does.

use crate::state;
use meteorgram_files::{FileError, read_text, write_atomic};
use meteorgram_protocol::{Body, Flag};
use serde::Deserialize;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 12;

/// A folder with a file for each held message.
#[derive(Clone, Debug)]
pub struct HeldStore {
    folder: Result<PathBuf, FileError>,
}

/// A message that waits for its pad.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Held {
    /// The address that was called.
    pub flag: Flag,
    /// T and INF.
    pub body: Body,
    /// The receiver's word on how it arrived.
    pub details: u32,
    /// How long it has been held.
    pub age: Duration,
}

#[derive(Deserialize)]
struct Keys {
    flag: Flag,
    body: Vec<u8>,
    details: u32,
    received_unix_s: u64,
}

impl HeldStore {
    /// Bounds the disk that forged messages can take.
    pub const CAPACITY: usize = 1000;

    /// The store in `folder`, which is created when first needed.
    pub fn in_folder(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Ok(folder.into()) }
    }

    /// `held` in the user's state folder.
    pub fn of_user() -> Self {
        Self { folder: state::user_folder().map(|folder| folder.join("held")) }
    }

    /// Puts a message on the disk, unless it is there already, and gives its file.
    pub fn hold(&self, flag: Flag, body: &Body, details: u32) -> Result<PathBuf, FileError> {
        let folder = self.folder.as_ref().map_err(Clone::clone)?;
        fs::create_dir_all(folder).map_err(|error| FileError::unwritable(folder, &error))?;
        let (files, now) = (self.files()?, state::unix_s());
        let is_same = |path: &&PathBuf| {
            Held::read(path).is_ok_and(|held| held.flag == flag && held.body == *body)
        };
        if let Some(path) = files.iter().find(is_same) {
            return Ok(path.clone());
        }
        // The name sorts by arrival, and listeners that share the folder never choose the same one.
        let number = |path: &PathBuf| path.file_stem()?.to_str()?.split('-').next()?.parse().ok();
        let next =
            files.iter().filter_map(number).max().map_or(0, |last: u64| last.saturating_add(1));
        let path = folder.join(format!("{next:010}-{}.toml", std::process::id()));
        let text = format!(
            "version = {VERSION}\nflag = {flag}\nbody = {:?}\ndetails = {details}\nreceived_unix_s = {now}\n",
            body.as_bytes()
        );
        write_atomic(&path, text.as_bytes()).map(|()| path)
    }

    /// The files of the held messages, the oldest first.
    pub fn files(&self) -> Result<Vec<PathBuf>, FileError> {
        let Ok(folder) = &self.folder else { return Ok(Vec::new()) };
        let entries = match fs::read_dir(folder) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.map_err(|error| FileError::unreadable(folder, &error))?,
        };
        let paths = entries.flatten().map(|entry| entry.path());
        let mut files: Vec<_> =
            paths.filter(|path| path.extension() == Some("toml".as_ref())).collect();
        files.sort();
        Ok(files)
    }
}

impl Held {
    /// Reads one of [`HeldStore::files`].
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let file = read_text(path, MAX_FILE_BYTES)?;
        let Keys { flag, body, details, received_unix_s } = file.versioned_toml(VERSION)?;
        let body = Body::from_bytes(body).map_err(|error| file.error(error))?;
        let age = Duration::from_secs(state::unix_s().saturating_sub(received_unix_s));
        Ok(Self { flag, body, details, age })
    }
}
