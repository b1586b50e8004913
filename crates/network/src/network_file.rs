//! The network file: its keys, and the checks that turn it into a [`Network`].

use crate::network::MAX_FRAME_MS;
use crate::{Network, name, standalone, template::Template};
use meteorgram_files::{FileError, TextFile, read_text};
use meteorgram_protocol::cap::Position;
use meteorgram_protocol::{AirMode, BitRate, Flag, LockRule, SettingsError, Thresholds};
use serde::{Deserialize, de::IgnoredAny};
use std::{collections::BTreeMap, convert::Infallible, fmt::Display, path::Path};
use toml::Spanned;

const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;
const MAX_BOOK_FLAGS: usize = 1024;
const MAX_NAME_CHARACTERS: usize = 64;

/// Keeps a filled template well inside what one environment variable of the alert hook can hold.
const MAX_STORED_CHARACTERS: usize = 500;

const SPELT_TWICE: &str = "this name is given twice, with its accents composed in two ways";

type Table<T> = BTreeMap<Spanned<String>, T>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Keys {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    profile: AirMode,
    bit_rate: BitRate,
    max_frame_ms: Option<Spanned<u32>>,
    listen: Option<Spanned<Vec<Spanned<String>>>>,
    accept_only_protected: Option<Spanned<bool>>,
    position: Option<Position>,
    addresses: Table<Flag>,
    receiver: ReceiverKeys,
    voice: Table<String>,
    templates: Table<String>,
    pads: Table<String>,
    clips: Table<String>,
    standalone: standalone::Keys,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ReceiverKeys {
    start_threshold: Option<Spanned<i64>>,
    end_threshold: Option<Spanned<i64>>,
    lock_rule: LockRule,
    lock_threshold: Option<u8>,
}

/// The text of a new network file whose addresses are `book`, named `station-1` and onwards.
pub fn network_file_text(book: &[Flag]) -> String {
    let line = |(index, flag)| format!("station-{} = {flag}\n", index + 1);
    let addresses: String = book.iter().enumerate().map(line).collect();
    format!("version = {VERSION}\n# listen = [\"station-1\"]\n\n[addresses]\n{addresses}")
}

impl Network {
    /// Reads a network file. The paths of its pads and clips are relative to its folder, and are not opened yet.
    pub fn load(path: &Path) -> Result<Self, FileError> {
        let file = read_text(path, MAX_FILE_BYTES)?;
        let keys: Keys = file.versioned_toml(VERSION)?;
        let mut loader = Loader { file, network: Self::default() };
        loader.network.position = keys.position;
        loader.air(&keys)?;
        loader.addresses(&keys)?;
        loader.receiver(&keys.receiver)?;
        loader.stored_texts(&keys)?;
        let folder = path.parent().unwrap_or(path);
        loader.pads(&keys, folder)?;
        loader.standalone(&keys, folder)?;
        Ok(loader.network)
    }
}

struct Loader {
    file: TextFile,
    network: Network,
}

/// An error belongs to the later of two entries that clash.
fn in_file_order<T>(table: &Table<T>) -> Vec<(&Spanned<String>, &T)> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

impl Loader {
    fn error<T>(&self, place: &Spanned<T>, cause: impl Display) -> FileError {
        self.file.error_at(place.span().start, cause)
    }

    fn air(&mut self, keys: &Keys) -> Result<(), FileError> {
        self.network.set_mode(keys.profile);
        self.network.bit_rate = keys.bit_rate;
        let Some(limit) = &keys.max_frame_ms else { return Ok(()) };
        let holds_a_byte = |&max_frame_ms: &u32| {
            Network { max_frame_ms, ..self.network.clone() }.capacity(false) > 0
        };
        let least = (1..MAX_FRAME_MS).find(holds_a_byte).unwrap_or(MAX_FRAME_MS);
        if !(least..=MAX_FRAME_MS).contains(limit.get_ref()) {
            let cause =
                format!("at this profile and rate a frame takes {least} to {MAX_FRAME_MS} ms");
            return Err(self.error(limit, cause));
        }
        self.network.max_frame_ms = *limit.get_ref();
        Ok(())
    }

    fn name(&self, key: &Spanned<String>) -> Result<String, FileError> {
        let name = name::normalized(key.get_ref());
        let plain = name.chars().all(|next| name::is_letter(next) || "-_.' ".contains(next));
        let fits = (1..=MAX_NAME_CHARACTERS).contains(&name.chars().count());
        if !plain || !fits || name.parse::<Flag>().is_ok() {
            let cause = format!(
                "a name has 1 to {MAX_NAME_CHARACTERS} letters, digits, spaces or - _ . ' and is not itself a flag"
            );
            return Err(self.error(key, cause));
        }
        Ok(name)
    }

    fn addresses(&mut self, keys: &Keys) -> Result<(), FileError> {
        for (key, &flag) in in_file_order(&keys.addresses) {
            if self.network.addresses.len() == MAX_BOOK_FLAGS {
                let cause = format!("a network has at most {MAX_BOOK_FLAGS} addresses");
                return Err(self.error(key, cause));
            }
            if let Some(owner) = self.network.name_of(flag) {
                return Err(self.error(key, format!("flag {flag} already belongs to {owner:?}")));
            }
            self.network.refuse_complement(flag).map_err(|error| self.error(key, error))?;
            let name = self.name(key)?;
            if self.network.addresses().any(|(known, _)| known == name) {
                return Err(self.error(key, SPELT_TWICE));
            }
            self.network.addresses.push((name, flag));
        }
        let Some(listen) = &keys.listen else { return Ok(()) };
        let flag = |name: &Spanned<String>| {
            self.network.address(name.get_ref()).map_err(|error| self.error(name, error))
        };
        let flags: Vec<Flag> = listen.get_ref().iter().map(flag).collect::<Result<_, _>>()?;
        self.network.listen_on(&flags).map_err(|error| self.error(listen, error))
    }

    fn receiver(&mut self, keys: &ReceiverKeys) -> Result<(), FileError> {
        let value = |key: &Option<Spanned<i64>>, default: i8| {
            key.as_ref().map_or((default.into(), 0), |key| (*key.get_ref(), key.span().start))
        };
        let (start, start_at) = value(&keys.start_threshold, Thresholds::default().start());
        let (end, end_at) = value(&keys.end_threshold, Thresholds::default().end());
        let settings = &mut self.network.receiver;
        settings.thresholds = Thresholds::new(start, end).map_err(|error| match error {
            SettingsError::EndThreshold(_) => self.file.error_at(end_at, error),
            _ => self.file.error_at(start_at, error),
        })?;
        settings.lock_rule = keys.lock_rule;
        settings.lock_threshold = keys.lock_threshold.unwrap_or(settings.lock_threshold);
        Ok(())
    }

    fn stored_texts(&mut self, keys: &Keys) -> Result<(), FileError> {
        self.network.voice = self.numbered(&keys.voice, str::parse)?;
        self.network.templates = self.numbered(&keys.templates, Template::parse)?;
        Ok(())
    }

    fn standalone(&mut self, keys: &Keys, folder: &Path) -> Result<(), FileError> {
        let clips = self.numbered(&keys.clips, |path| Ok::<_, Infallible>(folder.join(path)))?;
        let standalone = keys.standalone.with(clips);
        self.network.standalone =
            standalone.map_err(|(offset, cause)| self.file.error_at(offset, cause))?;
        Ok(())
    }

    fn numbered<T, E: Display>(
        &self,
        table: &Table<String>,
        parse: impl Fn(&str) -> Result<T, E>,
    ) -> Result<BTreeMap<u8, T>, FileError> {
        let mut numbered = BTreeMap::new();
        for (key, text) in in_file_order(table) {
            let number = key.get_ref().parse();
            let number =
                number.map_err(|_| self.error(key, "the key is a number from 0 to 255"))?;
            if !(1..=MAX_STORED_CHARACTERS).contains(&text.chars().count()) {
                let cause = format!("a stored text has 1 to {MAX_STORED_CHARACTERS} characters");
                return Err(self.error(key, cause));
            }
            let parsed = parse(text).map_err(|error| self.error(key, error))?;
            if numbered.insert(number, parsed).is_some() {
                return Err(self.error(key, format!("number {number} is given twice")));
            }
        }
        Ok(numbered)
    }

    fn pads(&mut self, keys: &Keys, folder: &Path) -> Result<(), FileError> {
        for (key, path) in &keys.pads {
            if self.network.pads.insert(self.name(key)?, folder.join(path)).is_some() {
                return Err(self.error(key, SPELT_TWICE));
            }
        }
        if let Some(only) = keys.accept_only_protected.as_ref().filter(|only| *only.get_ref()) {
            if keys.pads.is_empty() {
                return Err(self.error(only, "with no [pads] every alert would be rejected"));
            }
            self.network.accept_only_protected = true;
        }
        Ok(())
    }
}
