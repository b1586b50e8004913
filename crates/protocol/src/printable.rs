//! Showing what came over the air without letting it drive the terminal.

/// `text` on one line, with every character that could move the cursor, reorder or hide text
/// written out as `\n` or `\u{202e}`. Applying it twice changes nothing more.
pub fn terminal_safe(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if acts_unseen(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}

/// The joiners U+200C and U+200D pass, because Persian, the Indic scripts and emoji need them.
fn acts_unseen(character: char) -> bool {
    character.is_control()
        || matches!(character,
            '\u{061C}' | '\u{200E}' | '\u{200F}' // direction marks
            | '\u{2028}'..='\u{202E}' // line separators, embeddings and overrides
            | '\u{2060}'..='\u{206F}' // invisible operators and isolates
            | '\u{00AD}' | '\u{180E}' | '\u{200B}' | '\u{FEFF}' // no width
            | '\u{FFF9}'..='\u{FFFB}' | '\u{E0000}'..='\u{E007F}' // annotations and tags
            | '\u{FFFE}' | '\u{FFFF}' // no characters, and illegal in XML
        )
}

/// Two lower-case hexadecimal digits a byte.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// `items` with commas between them, and `before_last` before the last.
pub fn listed(items: impl IntoIterator<Item = impl ToString>, before_last: &str) -> String {
    let names: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match names.split_last() {
        Some((last, most @ [_, ..])) => format!("{}{before_last}{last}", most.join(", ")),
        _ => names.concat(),
    }
}
