//! The last sequence number sent to each address, kept between runs.

use meteorgram_files::{FileError, TextFile, read_text, write_atomic};
use meteorgram_protocol::{Flag, Sequence};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::{env, io, path::PathBuf};

const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;

/// Where a sender keeps its sequence numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SequenceStore {
    folder: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Head {
    version: u32,
}

#[derive(Deserialize)]
struct Keys {
    last: BTreeMap<Flag, u8>,
}

impl SequenceStore {
    /// The store in `folder`, which is created when first needed.
    pub fn in_folder(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()) }
    }

    /// The user's store: `$METEORGRAM_STATE_DIR`, or `meteorgram` in the first that is set of
    /// `$XDG_STATE_HOME`, `%LOCALAPPDATA%` and `$HOME/.local/state`.
    pub fn of_user() -> Self {
        let variable =
            |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let state = variable("XDG_STATE_HOME")
            .or_else(|| variable("LOCALAPPDATA"))
            .or_else(|| Some(variable("HOME")?.join(".local/state")));
        Self {
            folder: variable("METEORGRAM_STATE_DIR").or_else(|| Some(state?.join("meteorgram"))),
        }
    }

    /// Waits for other senders, and keeps them waiting until the result is dropped.
    pub(crate) fn lock(&self) -> Result<Counters, FileError> {
        let folder = self.folder.as_ref().ok_or_else(|| {
            FileError::new("$HOME".as_ref(), "it is not set, nor is METEORGRAM_STATE_DIR")
        })?;
        // The numbers' own file is replaced at each step, so it cannot carry the lock.
        let take_lock = || -> io::Result<File> {
            fs::create_dir_all(folder)?;
            let lock = File::create(folder.join("sequence.lock"))?;
            lock.lock().map(|()| lock)
        };
        let lock = take_lock().map_err(|error| FileError::new(folder, error))?;
        let path = folder.join("sequence.toml");
        let mut counters = Counters { _lock: lock, path, last: BTreeMap::new(), damage: None };
        if counters.path.exists() {
            let file = read_text(&counters.path, MAX_FILE_BYTES);
            // A later program's file is left as it is; a damaged one is written anew.
            if let Ok(Ok(Head { version })) = file.as_ref().map(TextFile::toml)
                && version > VERSION
            {
                let cause = format!("it has version {version}; this program reads {VERSION}");
                return Err(FileError::new(&counters.path, cause));
            }
            match file.and_then(|file| file.versioned_toml(VERSION)) {
                Ok(Keys { last }) => counters.last = last,
                Err(damage) => counters.damage = Some(damage),
            }
        }
        Ok(counters)
    }
}

/// The store's contents, under its lock.
pub(crate) struct Counters {
    _lock: File,
    path: PathBuf,
    last: BTreeMap<Flag, u8>,
    damage: Option<FileError>,
}

impl Counters {
    /// Each address counts alone, or fifteen alerts to others would bring its last number back.
    pub(crate) fn next(&self, flag: Flag) -> Result<Sequence, FileError> {
        let after = |&last: &u8| Sequence::wrapping(last).next();
        self.damage.clone().map_or(Ok(self.last.get(&flag).map(after).unwrap_or_default()), Err)
    }

    /// Also mends a damaged file.
    pub(crate) fn record(mut self, flag: Flag, sequence: Sequence) -> Result<(), FileError> {
        self.last.insert(flag, sequence.get());
        let lines: String =
            self.last.iter().map(|(flag, last)| format!("{flag} = {last}\n")).collect();
        write_atomic(&self.path, format!("version = {VERSION}\n\n[last]\n{lines}").as_bytes())
    }
}
