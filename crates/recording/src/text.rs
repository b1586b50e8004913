//! Makes text from files safe to show, and writes quantities for people.

use std::path::Path;

use meteorgram_protocol::terminal_safe;

const LONGEST_QUOTE: usize = 200;

/// Escapes whatever a terminal could act on, and cuts very long text short.
pub(crate) fn printable(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => terminal_safe(&text[..end]) + "...",
        None => terminal_safe(text),
    }
}

pub(crate) fn printable_path(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// A frequency or rate, in the unit that suits its size.
pub(crate) fn hertz(hz: f64) -> String {
    if hz.abs() >= 1e12 {
        format!("{hz:e} Hz")
    } else if hz.abs() >= 1e6 {
        format!("{} MHz", hz.round() / 1e6)
    } else {
        format!("{} Hz", (hz * 1e3).round() / 1e3)
    }
}
