//! Reads text however an editor saved it, and writes files whole or not at all.
//!
//! Only [`FileError`] is a stable interface.

mod draft;
mod encoding;
mod error;
mod text_file;
mod toml_faults;

pub use error::FileError;

#[doc(hidden)]
pub use {
    draft::{Access, Draft, folder_of, write_atomic},
    encoding::decode_lossy,
    text_file::{TextFile, read_bytes, read_text},
};
