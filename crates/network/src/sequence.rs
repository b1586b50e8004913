//! The sequence numbers that a sender has used, kept between runs.

use crate::{RepeatFilter, state};
use meteorgram_files::{FileError, TextFile, read_text, write_atomic};
use meteorgram_protocol::{Body, Flag, Sequence};
use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::{io, iter, path::PathBuf};

const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;
const SEQUENCE_NUMBERS: usize = 16;
/// What the pilots of a coded message tell apart.
const PILOT_NUMBERS: u8 = 4;
const REMEMBERED_SENDS: usize = 1000;

/// Where a sender keeps its sequence numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SequenceStore {
    folder: Result<PathBuf, FileError>,
}

/// A checksum of what a message says and to whom, without its sequence number.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
pub(crate) struct Words(u32);

impl Words {
    pub(crate) fn new(flag: Flag, numbered_zero: &Body) -> Self {
        static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_BZIP2);
        Self(CRC.checksum(&[&flag.word().to_be_bytes(), numbered_zero.as_bytes()].concat()))
    }
}

/// Words, their sequence number, and when they were sent in seconds since 1970.
#[derive(Clone, Copy, Deserialize)]
struct Sent(Words, u8, u64);

#[derive(Deserialize)]
struct Head {
    version: u32,
}

#[derive(Default, Deserialize)]
struct Keys {
    /// The oldest first.
    #[serde(default)]
    recent: Vec<Sent>,
    last: BTreeMap<Flag, u8>,
}

impl SequenceStore {
    /// The store in `folder`, which is created when first needed.
    pub fn in_folder(folder: impl Into<PathBuf>) -> Self {
        Self { folder: Ok(folder.into()) }
    }

    /// The user's store: `$METEORGRAM_STATE_DIR`, or `meteorgram` in the first that is set of
    /// `$XDG_STATE_HOME`, `%LOCALAPPDATA%` and `$HOME/.local/state`.
    pub fn of_user() -> Self {
        Self { folder: state::user_folder() }
    }

    /// Waits for other senders, and keeps them waiting until the result is dropped.
    pub(crate) fn lock(&self) -> Result<Counters, FileError> {
        let folder = self.folder.as_ref().map_err(Clone::clone)?;
        // The numbers' own file is replaced at each step, so it cannot carry the lock.
        let take_lock = || -> io::Result<File> {
            fs::create_dir_all(folder)?;
            let lock = File::create(folder.join("sequence.lock"))?;
            lock.lock().map(|()| lock)
        };
        let lock = take_lock().map_err(|error| FileError::new(folder, error))?;
        let path = folder.join("sequence.toml");
        let mut counters = Counters { _lock: lock, path, keys: Keys::default(), damage: None };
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
                Ok(keys) => counters.keys = keys,
                Err(damage) => counters.damage = Some(damage),
            }
        }
        Ok(counters)
    }
}

/// Every number, from `first` on.
fn all_from(first: Sequence) -> Vec<Sequence> {
    iter::successors(Some(first), |number| Some(number.next())).take(SEQUENCE_NUMBERS).collect()
}

/// Every number, from a random one on, so that senders that know nothing of each other seldom agree.
pub(crate) fn random_choices() -> Vec<Sequence> {
    all_from(Sequence::wrapping(getrandom::u32().unwrap_or_else(|_| std::process::id()) as u8))
}

/// The store's contents, under its lock.
pub(crate) struct Counters {
    _lock: File,
    path: PathBuf,
    keys: Keys,
    damage: Option<FileError>,
}

impl Counters {
    /// Every number, the best first: in turn from the address's last, but those that these words
    /// have had come last, in the order in which they had them. Of the others, those that are most like
    /// the numbers `beside` come later.
    pub(crate) fn choices(
        &self,
        flag: Flag,
        words: Option<Words>,
        beside: &[Sequence],
    ) -> Result<Vec<Sequence>, FileError> {
        self.damage.clone().map_or(Ok(()), Err)?;
        let after = |&last: &u8| all_from(Sequence::wrapping(last).next());
        let mut choices = self.keys.last.get(&flag).map_or_else(random_choices, after);
        let alike = |one: Sequence| {
            beside
                .iter()
                .filter(|other| other.get() % PILOT_NUMBERS == one.get() % PILOT_NUMBERS)
                .count()
        };
        choices.sort_by_cached_key(|&sequence| (self.place_of(words, sequence), alike(sequence)));
        Ok(choices)
    }

    fn place_of(&self, words: Option<Words>, sequence: Sequence) -> Option<usize> {
        self.keys.recent.iter().position(|it| Some(it.0) == words && it.1 == sequence.get())
    }

    /// Whether these words had this number so lately that a receiver may still remember them.
    pub(crate) fn is_recent(&self, words: Option<Words>, sequence: Sequence) -> bool {
        self.place_of(words, sequence).is_some_and(|place| {
            let Sent(.., unix_s) = self.keys.recent[place];
            state::unix_s().saturating_sub(unix_s) < RepeatFilter::LIFE.as_secs()
        })
    }

    /// Also mends a damaged file.
    pub(crate) fn record(
        mut self,
        flag: Flag,
        words: Option<Words>,
        sequence: Sequence,
    ) -> Result<(), FileError> {
        if let Some(place) = self.place_of(words, sequence) {
            self.keys.recent.remove(place);
        }
        let Keys { recent, last } = &mut self.keys;
        recent.extend(words.map(|words| Sent(words, sequence.get(), state::unix_s())));
        recent.drain(..recent.len().saturating_sub(REMEMBERED_SENDS));
        last.insert(flag, sequence.get());
        let send = |Sent(Words(words), number, unix_s): &Sent| {
            format!("  [{words:#010X}, {number}, {unix_s}],\n")
        };
        let recent: String = recent.iter().map(send).collect();
        let last: String = last.iter().map(|(flag, last)| format!("{flag} = {last}\n")).collect();
        let text = format!("version = {VERSION}\nrecent = [\n{recent}]\n\n[last]\n{last}");
        write_atomic(&self.path, text.as_bytes())
    }
}
