//! From the bytes of an XML file to its text.

use encoding_rs::{Encoding, ISO_2022_JP};
use meteorgram_files::{FileError, TextFile};
use quick_xml::{Reader, events::Event};
use std::path::Path;

/// A declaration is far shorter.
const HEAD_BYTES: usize = 1024;

/// Editors save a file anew and leave its declaration, so that counts only where the bytes are not Unicode.
pub(crate) fn decode(name: &Path, bytes: &[u8]) -> Result<TextFile, FileError> {
    let unicode = TextFile::from_bytes(name, bytes);
    let Some(label) = declared(bytes) else { return unicode };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        // This one uses only ASCII's bytes, and so passes for UTF-8.
        Some(encoding) if unicode.is_err() || encoding == ISO_2022_JP && bytes.is_ascii() => {
            // The label of a UTF-16 file cannot have been read as ASCII.
            let text = encoding
                .output_encoding()
                .decode_without_bom_handling_and_without_replacement(bytes);
            let cause = format!("the text is not in the encoding {label:?} that it declares");
            TextFile::from_bytes(name, text.ok_or_else(|| FileError::new(name, cause))?.as_bytes())
        }
        None if unicode.is_err() => Err(FileError::new(
            name,
            format!("its encoding {label:?} is unknown; save it as UTF-8"),
        )),
        _ => unicode,
    }
}

fn declared(bytes: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD_BYTES)]);
    match Reader::from_str(head.trim_start()).read_event().ok()? {
        Event::Decl(declaration) => Some(declaration.encoding()?.ok()?.into()),
        _ => None,
    }
}
