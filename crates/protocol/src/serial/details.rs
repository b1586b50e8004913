//! The second page of a station's status, which it sends only when asked.

use super::report::{DETAILS_BIT, STATUS_BYTES};
use super::{KeyTimes, VERSION};

/// The bytes after the status that may carry details. The next is zero, which no settings have
/// there, so a host that knows only reports passes the page over.
pub const DETAIL_BYTES: usize = 12;

/// The answer to [`Command::Details`](super::Command::Details).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Details {
    /// The key line's lead and tail.
    pub key_times: KeyTimes,
}

impl Details {
    /// Reads the content of a frame, if it is this page and answers the command with `tag`.
    pub fn from_bytes(content: &[u8], tag: u8) -> Option<Self> {
        let (&[version, _, answered, .., modes], rest) =
            content.split_first_chunk::<STATUS_BYTES>()?;
        let &[lead, tail, ..] = rest.first_chunk::<DETAIL_BYTES>()?;
        ((version, answered) == (VERSION, tag) && modes >> DETAILS_BIT == 1)
            .then_some(Self { key_times: KeyTimes::from_steps([lead, tail]) })
    }
}
