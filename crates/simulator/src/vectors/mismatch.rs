//! Where a machine departs from its vectors.

/// The first output that differs from the vectors.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cycle {cycle}: {signal} is {actual:#x}, but {expected:#x} was expected")]
#[non_exhaustive]
pub struct Mismatch {
    /// The number of edges before it.
    pub cycle: u64,
    /// The port's name.
    pub signal: String,
    /// What the vectors hold.
    pub expected: u64,
    /// What the machine gave.
    pub actual: u64,
}
