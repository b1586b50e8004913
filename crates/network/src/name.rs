//! The names of addresses, pads and fields, in any script.

use meteorgram_protocol::terminal_safe;
use unicode_normalization::UnicodeNormalization;

/// One spelling for a letter and its accents, however a keyboard composed them.
pub(crate) fn normalized(name: &str) -> String {
    name.nfc().collect()
}

/// Whether a name may hold `character`. Beyond ASCII, words need marks, joiners and punctuation of
/// their own, so all that can be seen is allowed.
pub(crate) fn is_letter(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric();
    }
    let text = character.to_string();
    !character.is_whitespace() && terminal_safe(&text) == text
}
