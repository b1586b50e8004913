//! What keeps paths whole on their way to a tool.

/// Yosys hands its temporary folder to ABC without quotes, so the tools get one with no space in it.
pub(super) const TEMPORARY_FOLDER: (&str, &str) = ("TMPDIR", ".");

/// `word` as one argument of a POSIX shell.
pub(super) fn quote(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./".contains(c)) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}
