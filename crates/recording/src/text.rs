//! Makes text from files safe to show, and writes quantities for people.

use std::path::Path;

const LONGEST_QUOTE: usize = 200;

/// Escapes whatever a terminal could act on, and cuts very long text short.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    let mut characters = text.chars();
    for character in characters.by_ref().take(LONGEST_QUOTE) {
        let reorders_text = matches!(character, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let illegal_in_xml = matches!(character, '\u{fffe}' | '\u{ffff}');
        if character.is_control() || reorders_text || illegal_in_xml {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    if characters.next().is_some() {
        shown.push_str("...");
    }
    shown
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
