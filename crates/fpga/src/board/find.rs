//! Finds a board by its name or its file.

use super::{ALIASES, Board, file};
use crate::FpgaError;
use meteorgram_boards::BUILT_IN;
use meteorgram_files::{TextFile, read_text};
use std::path::Path;

const MAX_FILE_BYTES: u64 = 1 << 16;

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
