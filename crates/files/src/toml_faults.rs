//! What someone who typed a TOML file meant, where the parser refuses it.

use std::ops::Range;

/// Where the word is, if the fault is a choice that has capital letters.
pub(crate) fn capitalized_choice(text: &str, error: &toml::de::Error) -> Option<Range<usize>> {
    let (word, _) = error.message().strip_prefix("unknown variant `")?.split_once('`')?;
    let span = error.span()?;
    let start = span.start + text.get(span)?.find(word)?;
    word.bytes().any(|byte| byte.is_ascii_uppercase()).then_some(start..start + word.len())
}

/// Serde names Rust's types, which mean nothing to someone editing a file.
pub(crate) fn plain_words(message: &str) -> String {
    let Some((found, expected)) = message.rsplit_once(", expected ") else { return message.into() };
    let expected = match expected {
        "u8" => "a whole number from 0 to 255",
        "u16" => "a whole number from 0 to 65535",
        "u32" | "u64" | "usize" => "a whole number, not negative and without quotes",
        "i32" | "i64" => "a whole number without quotes",
        "f32" | "f64" => "a number without quotes",
        "a sequence" => "a list in [ ]",
        other => other,
    };
    format!("{found}, expected {expected}")
}

/// Advice in brackets for the fault in `line`, or nothing.
pub(crate) fn hint(line: &str, message: &str) -> String {
    if line.starts_with("```") {
        return " (delete this fence, which came with a copied example)".into();
    }
    // What stands in straight quotes or in a comment is free text.
    let unquoted: String = line.split(['"', '\'']).step_by(2).collect();
    let code = unquoted.split('#').next().unwrap_or_default();
    let hint = code.chars().find_map(lookalike).map(String::from);
    let hint =
        hint.or_else(|| unquoted_name(line, message)).or_else(|| comma_in_number(code, message));
    hint.map(|hint| format!(" ({hint})")).unwrap_or_default()
}

/// Word processors put in characters that look right in the quoted line.
fn lookalike(character: char) -> Option<&'static str> {
    match character {
        '\u{2018}'..='\u{201E}' => Some("use straight quotes, not curly ones"),
        '\u{A0}' | '\u{202F}' => Some("the line has a no-break space"),
        '\u{200B}' | '\u{FEFF}' => Some("the line has an invisible character"),
        '\u{2013}' | '\u{2212}' => Some("use - as the minus sign"),
        _ => None,
    }
}

fn unquoted_name(line: &str, message: &str) -> Option<String> {
    let name = line.split_once('=')?.0.trim();
    let is_bare = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
    // A point makes a table of the name, which is a fault only where no table belongs.
    let points_are_meant = !message.starts_with("invalid type: map");
    let is_valid = name.split('.').all(|part| part.trim().chars().all(is_bare));
    let needs_quotes = !is_valid || (name.contains('.') && !points_are_meant);
    (needs_quotes && !name.starts_with(['\'', '{', '[', '#']) && !name.contains('"')).then(|| {
        "put the name in double quotes: without them it may hold only A to Z, digits, - and _"
            .into()
    })
}

fn comma_in_number(code: &str, message: &str) -> Option<String> {
    let is_between_digits =
        |three: &[u8]| three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit();
    let is_list = code.contains('[') || message.starts_with("invalid");
    (!is_list && code.as_bytes().windows(3).any(is_between_digits))
        .then(|| "a number has a decimal point, and no commas".into())
}
