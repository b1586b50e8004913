//! What the sender is told of an alert.

/// How what goes on the air differs from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remarks {
    /// What the compact form has no place for, or what was not asked for.
    pub left_out: Vec<String>,
    /// What was unreadable or did not fit.
    pub warnings: Vec<String>,
}

/// A damaged file may have a fault in every line.
const MAX_OF_A_KIND: usize = 40;

/// The most of a file's text that a remark or an error quotes.
const QUOTE_CHARACTERS: usize = 60;

impl Remarks {
    pub(crate) fn leave_out(&mut self, what: impl Into<String>) {
        add(&mut self.left_out, what.into());
    }

    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        add(&mut self.warnings, warning.into());
    }
}

fn add(remarks: &mut Vec<String>, remark: String) {
    if remarks.len() < MAX_OF_A_KIND && !remarks.contains(&remark) {
        remarks.push(remark);
    }
}

pub(crate) fn brief(text: &str) -> String {
    match text.char_indices().nth(QUOTE_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}
