//! Why a recording cannot be read, tuned or written.

use std::io;
use std::path::Path;

use crate::text::printable_path;

/// The result of this crate's functions.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure. Its message is one line, and holds no control characters.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused or failed.
    #[error("cannot {action}: {cause}")]
    Io {
        /// What was being done, and to which file.
        action: String,
        /// The system's reason.
        cause: io::Error,
    },
    /// The input has no bytes at all.
    #[error("the recording is empty (0 bytes)")]
    Empty,
    /// Neither contents nor name give the format; [`ReadOptions::format`](crate::ReadOptions::format) settles it.
    #[error("{0}; for raw samples give the format (cf32, cs16, cs8 or cu8) and the sample rate")]
    UnknownFormat(String),
    /// Nothing gives the sample rate; [`ReadOptions::sample_rate`](crate::ReadOptions::sample_rate) settles it.
    #[error("the recording does not state its sample rate; give the rate in Hz")]
    UnknownRate,
    /// There are several channels; [`ReadOptions::channel`](crate::ReadOptions::channel) settles it.
    #[error("the recording has {0} channels; pick a channel from 1 to {0}")]
    SeveralChannels(usize),
    /// The file breaks its format's rules in a way that cannot be read past.
    #[error("{0}")]
    Damaged(String),
    /// The file is of a kind that is not handled.
    #[error("{0}")]
    Unsupported(String),
    /// A size, rate or count is past one of the [`limits`](crate::limits).
    #[error("{0}")]
    PastLimit(String),
    /// An option does not fit the recording or the other options.
    #[error("{0}")]
    BadOption(String),
}

impl Error {
    /// For `map_err`: names the file on which `verb` failed.
    pub(crate) fn on(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io { action: format!("{verb} {}", printable_path(path)), cause }
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        Self::Io { action: "read the recording".into(), cause }
    }
}
