//! Boards: the built-in ones and users' own.

mod file;
mod pin;

pub use pin::Port;
pub(crate) use pin::{Active, Pin, Pull, STANDARDS};

use crate::{Device, FpgaError};
use meteorgram_boards::BUILT_IN;
use meteorgram_network::{TextFile, read_text};
use std::collections::BTreeMap;
use std::path::Path;

const MAX_FILE_BYTES: u64 = 1 << 16;

const ALIASES: [(&str, &str); 2] = [("ecp5", "ulx3s-85f"), ("ice40", "icebreaker")];

/// A board whose file has passed every check.
#[derive(Clone, Debug, PartialEq)]
pub struct Board {
    name: String,
    built_in: bool,
    description: String,
    text: String,
    device: Device,
    pub(crate) package: &'static str,
    pub(crate) speed: Option<u8>,
    clock_hz: u32,
    pub(crate) loader: Option<String>,
    pub(crate) pins: BTreeMap<Port, Pin>,
}

impl Board {
    /// Every built-in board.
    pub fn all() -> Vec<Self> {
        BUILT_IN.into_iter().map(Self::from_built_in).collect()
    }

    /// The built-in board with this name or alias, or else the board in this file.
    pub fn find(name_or_file: impl AsRef<Path>) -> Result<Self, FpgaError> {
        let path = name_or_file.as_ref();
        let given = path.to_string_lossy().to_ascii_lowercase();
        let name = ALIASES.iter().find(|alias| alias.0 == given).map_or(&*given, |alias| alias.1);
        if let Some(&board) = BUILT_IN.iter().find(|board| board.0 == name) {
            return Ok(Self::from_built_in(board));
        }
        if !(path.is_file() || given.ends_with(".toml") || path.components().count() > 1) {
            let known = BUILT_IN.iter().chain(&ALIASES).map(|board| board.0).collect();
            return Err(FpgaError::UnknownBoard { name: path.to_string_lossy().into(), known });
        }
        Ok(file::parse(safe_stem(path), &read_text(path, MAX_FILE_BYTES)?)?)
    }

    fn from_built_in((name, text): (&str, &str)) -> Self {
        let board = TextFile::from_bytes(Path::new(name), text.as_bytes())
            .and_then(|text| file::parse(name.into(), &text))
            .expect("a test reads every built-in board");
        Self { built_in: true, ..board }
    }

    /// Its name, which for a file is the file's own, in letters, digits, `-` and `_`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The shorter name that stands for it.
    pub fn alias(&self) -> Option<&'static str> {
        ALIASES.iter().find(|alias| self.built_in && alias.1 == self.name).map(|alias| alias.0)
    }

    /// What its file says it is. This is the user's text, and goes into no generated file.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The text of its file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its FPGA.
    pub fn device(&self) -> Device {
        self.device
    }

    /// The frequency of its oscillator, which clocks the whole station.
    pub fn clock_hz(&self) -> u32 {
        self.clock_hz
    }

    /// The package pin of `port`, if the board has one.
    pub fn pin(&self, port: Port) -> Option<&str> {
        self.pins.get(&port).map(|pin| &*pin.site)
    }

    /// What follows `--board` in the command that a generated file names.
    pub(crate) fn argument(&self) -> String {
        format!("{}{}", self.name, if self.built_in { "" } else { ".toml" })
    }
}

/// A name that is only a name in a comment, a script or a path.
fn safe_stem(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let safe = |(place, c): (usize, char)| match c {
        '-' if place > 0 => c,
        _ if c.is_ascii_alphanumeric() => c,
        _ => '_',
    };
    stem.chars().enumerate().map(safe).collect()
}
