//! What can go wrong once a design has passed its checks.

use crate::{DesignError, Mismatch};
use std::path::PathBuf;

/// The result of this crate's operations.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure to build or run a machine.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The design is refused.
    #[error(transparent)]
    Design(#[from] DesignError),
    /// No port or signal has this name.
    #[error("there is no {kind} {name:?}; the choices are: {}", known.join(", "))]
    UnknownName {
        /// What was looked for.
        kind: &'static str,
        /// The name or pattern that was given.
        name: String,
        /// The names that exist in its place.
        known: Vec<String>,
    },
    /// Machine code cannot be made or run on this computer.
    #[error("cannot compile the design for this computer: {0}")]
    Compile(String),
    /// A machine differs from the vectors.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    /// rust-hdl's own simulation found no stable state.
    #[error("the block's signals do not settle in rust-hdl's simulation")]
    Unsettled,
    /// An option or argument is not allowed.
    #[error("{0}")]
    Setting(String),
    /// Verilator cannot be started.
    #[error("cannot run {}: {source}; install Verilator (apt install verilator g++ make), or set VERILATOR to its path", program.display())]
    MissingVerilator {
        /// The program that was tried.
        program: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// Verilator or its C++ compiler failed.
    #[error("Verilator's build failed: {0}")]
    Verilator(String),
    /// A file or folder cannot be read or written.
    #[error("cannot use {}: {source}", path.display())]
    File {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
}
