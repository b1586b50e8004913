//! Reading text and TOML files, however an editor saved them.

use crate::{FileError, encoding};
use serde::{Deserialize, de::DeserializeOwned};
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use toml::Spanned;

/// The most of a line that an error quotes.
const QUOTE_CHARACTERS: usize = 80;

/// A file's text, with `\n` line ends and no byte-order mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextFile {
    path: PathBuf,
    text: String,
}

/// Reads a file of at most `max_bytes` in UTF-8 or UTF-16, with or without a byte-order mark and
/// with any line ends. A legacy code page is refused, since nothing says which one it is.
pub fn read_text(path: &Path, max_bytes: u64) -> Result<TextFile, FileError> {
    TextFile::from_bytes(path, &read_bytes(path, max_bytes)?)
}

/// Reads a file of at most `max_bytes`.
pub fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes))
        .map_err(|error| FileError::unreadable(path, &error))?;
    if bytes.len() as u64 > max_bytes {
        return Err(FileError::new(path, format!("it is over the limit of {max_bytes} bytes")));
    }
    Ok(bytes)
}

impl TextFile {
    /// As [`read_text`], for bytes from elsewhere. Errors call them `path`.
    pub fn from_bytes(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] = bytes {
            return Err(FileError::new(path, "it is UTF-32; save it as UTF-8"));
        }
        let text = encoding::decode(bytes).map_err(|before| {
            let cause = "the text is not UTF-8 or UTF-16 (an old code page?); save it as UTF-8";
            FileError::after(path, &before, cause)
        })?;
        if let Some((before, _)) = text.split_once('\0') {
            let cause = "it has a NUL byte, so it is not text; save it as UTF-8";
            return Err(FileError::after(path, before, cause));
        }
        Ok(Self { path: path.into(), text })
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error about the file as a whole.
    pub fn error(&self, cause: impl Display) -> FileError {
        FileError::new(&self.path, cause)
    }

    /// An error that names and quotes the line holding byte `offset` of the text, for faults found
    /// after parsing. `toml::Spanned` gives the offset.
    pub fn error_at(&self, offset: usize, cause: impl Display) -> FileError {
        let (before, _) = self.text.split_at(self.text.floor_char_boundary(offset));
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        let line = self.text[start..].lines().next().unwrap_or_default();
        let quote: String = line.chars().take(QUOTE_CHARACTERS).collect();
        let cause = match quote.trim() {
            "" => cause.to_string(),
            quote => format!("{cause}, in `{quote}`"),
        };
        FileError::after(&self.path, before, cause)
    }

    /// Parses the text as TOML.
    pub fn toml<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        toml::from_str(&self.text).map_err(|error| match error.span() {
            Some(span) if span != (0..0) => {
                let hint = self.text.get(span.start..).map_or("", lookalike_hint);
                self.error_at(span.start, plain_words(error.message()) + hint)
            }
            _ => FileError::new(&self.path, error.message()),
        })
    }

    /// Parses TOML whose `version` key must be `version`, and which `T` must allow. That key is
    /// checked first, so a newer file is called newer and not misspelt.
    pub fn versioned_toml<T: DeserializeOwned>(&self, version: u32) -> Result<T, FileError> {
        #[derive(Deserialize)]
        struct Head {
            version: Option<Spanned<u32>>,
        }
        match self.toml::<Head>()?.version {
            Some(found) if *found.get_ref() == version => self.toml(),
            Some(found) => {
                let cause = format!("this program reads only version {version} of this file");
                Err(self.error_at(found.span().start, cause))
            }
            None => {
                let cause = format!("it has no version; begin it with `version = {version}`");
                Err(FileError::new(&self.path, cause))
            }
        }
    }
}

/// Serde names Rust's types, which mean nothing to someone editing a file.
fn plain_words(message: &str) -> String {
    let Some((found, expected)) = message.rsplit_once(", expected ") else { return message.into() };
    let expected = match expected {
        "u8" => "a whole number from 0 to 255",
        "u16" => "a whole number from 0 to 65535",
        "u32" | "u64" | "usize" => "a whole number, not negative and without quotes",
        "i32" | "i64" => "a whole number without quotes",
        "f32" | "f64" => "a number without quotes",
        "a sequence" => "a list in [ ]",
        other => other,
    };
    format!("{found}, expected {expected}")
}

/// Word processors put in characters that look right in the quoted line.
fn lookalike_hint(rest: &str) -> &'static str {
    let hint = |character| match character {
        '\u{2018}'..='\u{201E}' => Some(" (use straight quotes, not curly ones)"),
        '\u{A0}' | '\u{202F}' => Some(" (the line has a no-break space)"),
        '\u{200B}' | '\u{FEFF}' => Some(" (the line has an invisible character)"),
        '\u{2013}' | '\u{2212}' => Some(" (use - as the minus sign)"),
        _ => None,
    };
    rest.chars().take_while(|&character| character != '\n').find_map(hint).unwrap_or_default()
}
