//! Why a pad cannot be made or used.

use super::limits::{MAX_PAD_PAGES, VERSION};
use crate::FileError;
use std::io;
use std::path::{Path, PathBuf};

/// Why a pad cannot be made or used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PadError {
    /// The system refused to read, write or lock a file.
    #[error(transparent)]
    File(#[from] FileError),
    /// A size out of range.
    #[error("a pad has 1 to {MAX_PAD_PAGES} pages, one for each message, not {0}")]
    Pages(u32),
    /// The operating system gave no random bytes.
    #[error("the operating system gave no random bytes: {0}")]
    Randomness(String),
    /// A new pad would replace a file.
    #[error("{0:?} exists, and a pad never replaces a file; choose another name")]
    Exists(PathBuf),
    /// A pad or record of another format version.
    #[error("{0:?} has format version {1}, and this program reads version {VERSION}")]
    Version(PathBuf, u8),
    /// A pad or record that fails its checks.
    #[error("{0:?} is damaged, or is not a file of this pad; make a new pad")]
    Damaged(PathBuf),
    /// No record beside the pad.
    #[error(
        "the record {0:?} is missing, so nothing says which pages are used; a pad moves only together with its record"
    )]
    MissingRecord(PathBuf),
    /// The record calls a page fresh that the pad has erased.
    #[error("the record of {0:?} is older than the pad (put back from a backup?); make a new pad")]
    StaleRecord(PathBuf),
    /// An attempt to send with the receiving copy.
    #[error(
        "{0:?} is a receiving copy and cannot send; each sending station needs a pad of its own"
    )]
    ReceivingCopy(PathBuf),
    /// No fresh page is left.
    #[error("every page of {0:?} is used; make a new pad")]
    UsedUp(PathBuf),
    /// More than a page covers, which is more than any frame holds.
    #[error("the message is longer than a page of the pad")]
    TooLong,
}

impl PadError {
    pub(super) fn io(path: &Path, error: &io::Error) -> Self {
        FileError::new(path, format!("cannot use the pad: {error}")).into()
    }
}
