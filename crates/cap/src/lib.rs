//! Reads OASIS CAP alerts into their compact form, and writes them out again.
//!
//! It serves the other crates of meteorgram, and is no stable interface.

#![doc(hidden)]

mod area;
mod cover;
mod document;
mod encoding;
mod fit;
mod json;
mod original;
mod remarks;
mod time;
mod write;
mod xml;

pub use document::{CapError, Choice, Compact, Document, MAX_FILE_BYTES};
pub use json::fields;
pub use remarks::Remarks;
pub use write::{file_name, to_xml, xml_element, xml_text};
