//! The secret that sending needs, and reading from another machine.

use meteorgram_files::{Access, Draft, FileError, read_text};
use meteorgram_protocol::hex;
use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

const LENGTHS: RangeInclusive<usize> = 16..=200;
const MAX_FILE_BYTES: u64 = 1 << 10;

pub(super) struct Secret(String);

/// 128 bits from the operating system, in hexadecimal.
pub(super) fn random_word() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(io::Error::other).map(|()| hex(&bytes))
}

impl Secret {
    pub fn load_or_make(path: &Path) -> Result<Self, FileError> {
        if !path.exists() {
            let make = || {
                Draft::create_new(path, Access::Private)?
                    .holding((random_word()? + "\n").as_bytes())?
                    .commit_durably()
            };
            make().map_err(|error| FileError::unwritable(path, &error))?;
        }
        let file = read_text(path, MAX_FILE_BYTES)?;
        let secret = file.text().trim();
        // It must pass as the name of a WebSocket protocol.
        if LENGTHS.contains(&secret.len())
            && secret.chars().all(|it| it.is_ascii_alphanumeric() || "-_.".contains(it))
        {
            return Ok(Self(secret.into()));
        }
        Err(file.error(format!(
            "a secret is {} to {} of A to Z, a to z, digits and - _ .",
            LENGTHS.start(),
            LENGTHS.end()
        )))
    }

    /// It takes as long wherever the first difference is.
    pub fn is(&self, offered: &[u8]) -> bool {
        let differences = self
            .0
            .bytes()
            .zip(offered)
            .fold(0, |all, (own, other)| std::hint::black_box(all | own ^ other));
        differences == 0 && offered.len() == self.0.len()
    }
}
