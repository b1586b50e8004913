//! Reading text and TOML files, however an editor saved them.

use meteorgram_protocol::terminal_safe;
use serde::{Deserialize, de::DeserializeOwned};
use std::fmt::{self, Display};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use toml::Spanned;

/// The most of a line that an error quotes.
const QUOTE_CHARACTERS: usize = 80;

/// A file that cannot be read, understood or written. It displays safely on a terminal.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct FileError {
    /// The file.
    pub path: PathBuf,
    /// The line at fault, counted from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl FileError {
    /// A fault of the whole file.
    pub fn new(path: &Path, cause: impl Display) -> Self {
        Self { path: path.into(), line: None, cause: cause.to_string() }
    }

    /// A failure to write the file.
    #[doc(hidden)]
    pub fn unwritable(path: &Path, error: &io::Error) -> Self {
        Self::new(path, format!("cannot write it: {error}"))
    }

    fn after(path: &Path, text_before: &str, cause: impl Display) -> Self {
        Self { line: Some(text_before.matches('\n').count() + 1), ..Self::new(path, cause) }
    }
}

impl Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        f.write_str(&terminal_safe(&format!("{}{line}: {}", self.path.display(), self.cause)))
    }
}

/// A file's text, with `\n` line ends and no byte-order mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextFile {
    path: PathBuf,
    text: String,
}

/// Reads a file of at most `max_bytes` in UTF-8 or UTF-16, with or without a byte-order mark and
/// with any line ends. A legacy code page is refused, since nothing says which one it is.
pub fn read_text(path: &Path, max_bytes: u64) -> Result<TextFile, FileError> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes))
        .map_err(|error| FileError::new(path, format!("cannot read it: {error}")))?;
    if bytes.len() as u64 > max_bytes {
        return Err(FileError::new(path, format!("it is over the limit of {max_bytes} bytes")));
    }
    TextFile::from_bytes(path, &bytes)
}

impl TextFile {
    /// As [`read_text`], for bytes from elsewhere. Errors call them `path`.
    pub fn from_bytes(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        // Line ends and other ASCII put a zero in the high half of a UTF-16 unit.
        let zeros =
            |offset| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
        let mostly = |offset: usize| zeros(offset) > 2 * zeros(1 - offset) + bytes.len() / 64;
        let decoded = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(FileError::new(path, "it is UTF-32; save it as UTF-8"));
            }
            [0xFF, 0xFE, ..] => utf16(bytes, u16::from_le_bytes),
            [0xFE, 0xFF, ..] => utf16(bytes, u16::from_be_bytes),
            _ if zeros(1) > 1 && mostly(1) => utf16(bytes, u16::from_le_bytes),
            _ if zeros(0) > 1 && mostly(0) => utf16(bytes, u16::from_be_bytes),
            _ => utf8(bytes),
        };
        let text = decoded.map(|text| tidy(&text)).map_err(|before| {
            let cause = "the text is not UTF-8 or UTF-16 (an old code page?); save it as UTF-8";
            FileError::after(path, &tidy(&before), cause)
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

/// Drops byte-order marks and the end-of-file mark of DOS, and makes every line end `\n`.
fn tidy(text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\x1A');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The text, or what comes before the first fault.
fn utf8(bytes: &[u8]) -> Result<String, String> {
    str::from_utf8(bytes)
        .map(String::from)
        .map_err(|error| String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into_owned())
}

/// The text, or what comes before the first fault.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::new();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let Ok(character) = character else { return Err(text) };
        text.push(character);
    }
    if odd_byte.is_empty() { Ok(text) } else { Err(text) }
}
