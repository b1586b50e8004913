//! The folder in which the program remembers things between runs.

use meteorgram_files::FileError;
use std::env;
use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

/// `$METEORGRAM_STATE_DIR`, or `meteorgram` in the first that is set of `$XDG_STATE_HOME`,
/// `%LOCALAPPDATA%` and `$HOME/.local/state`.
pub(crate) fn user_folder() -> Result<PathBuf, FileError> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let state = variable("XDG_STATE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(".local/state")));
    variable("METEORGRAM_STATE_DIR").or_else(|| Some(state?.join("meteorgram"))).ok_or_else(|| {
        FileError::new("$HOME".as_ref(), "it is not set, nor is METEORGRAM_STATE_DIR")
    })
}

/// What the system's clock says, in seconds since 1970.
pub fn unix_s() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs()
}
