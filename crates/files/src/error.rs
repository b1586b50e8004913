//! What is wrong with a file, and where.

use meteorgram_protocol::terminal_safe;
use std::fmt::{self, Display};
use std::io;
use std::path::{Path, PathBuf};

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

    /// A failure to read the file.
    #[doc(hidden)]
    pub fn unreadable(path: &Path, error: &io::Error) -> Self {
        Self::new(path, format!("cannot read it: {error}"))
    }

    pub(crate) fn after(path: &Path, text_before: &str, cause: impl Display) -> Self {
        Self { line: Some(text_before.matches('\n').count() + 1), ..Self::new(path, cause) }
    }
}

impl Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!(", line {line}")).unwrap_or_default();
        f.write_str(&terminal_safe(&format!("{}{line}: {}", self.path.display(), self.cause)))
    }
}
