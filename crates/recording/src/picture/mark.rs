//! Moments to point out.

/// What a [`Mark`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MarkKind {
    /// A flag was detected.
    Flag,
    /// A message was delivered.
    Delivery,
}

/// A moment to point out in a picture.
#[derive(Clone, Debug)]
pub struct Mark {
    pub(super) kind: MarkKind,
    pub(super) time_s: f64,
    pub(super) label: String,
}

impl Mark {
    /// A mark at `time_s` seconds from the start of input. The label may be empty.
    pub fn new(kind: MarkKind, time_s: f64, label: impl Into<String>) -> Self {
        Self { kind, time_s, label: label.into() }
    }
}
