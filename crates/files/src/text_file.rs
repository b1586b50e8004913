//! Reading text and TOML files, however an editor saved them.

use crate::toml_faults::{capitalized_choice, hint, plain_words};
use crate::{FileError, encoding};
use serde::{Deserialize, de::DeserializeOwned};
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use toml::Spanned;

/// The most of a line that an error quotes.
const QUOTE_CHARACTERS: usize = 80;

/// Each costs another parse.
const MAX_LOWERED_WORDS: usize = 100;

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
        let quote: String = self.line_at(offset).chars().take(QUOTE_CHARACTERS).collect();
        let cause = match quote.trim() {
            "" => cause.to_string(),
            quote => format!("{cause}, in `{quote}`"),
        };
        FileError::after(&self.path, before, cause)
    }

    /// Parses the text as TOML. A word from a fixed choice may be in any letter case.
    pub fn toml<T: DeserializeOwned>(&self) -> Result<T, FileError> {
        let (mut text, mut lowered) = (self.text.clone(), 0);
        loop {
            let error = match toml::from_str(&text) {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            match capitalized_choice(&text, &error) {
                Some(word) if lowered < MAX_LOWERED_WORDS => text[word].make_ascii_lowercase(),
                _ => return Err(self.explain(&error)),
            }
            lowered += 1;
        }
    }

    fn explain(&self, error: &toml::de::Error) -> FileError {
        let Some(span) = error.span().filter(|span| *span != (0..0)) else {
            return self.error(error.message());
        };
        let hint = hint(self.line_at(span.start), error.message());
        self.error_at(span.start, plain_words(error.message()) + &hint)
    }

    fn line_at(&self, offset: usize) -> &str {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        self.text[before.rfind('\n').map_or(0, |end| end + 1)..].lines().next().unwrap_or_default()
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
