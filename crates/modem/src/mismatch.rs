//! Where the gateware departs from the model.

/// The first output on which the gateware and the model disagree.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the gateware differs from the model at cycle {cycle}, on {signal}: it gives {gateware}, and the model {model}"
)]
#[non_exhaustive]
pub struct Mismatch {
    /// The number of clock edges before it.
    pub cycle: u64,
    /// The receiver's port.
    pub signal: &'static str,
    /// What the gateware gave, in words.
    pub gateware: String,
    /// What the model gave, in words.
    pub model: String,
}
