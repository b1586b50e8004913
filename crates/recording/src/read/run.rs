//! Stretches of samples among other bytes.

/// A stretch of sample bytes that begins where the input stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Run {
    pub bytes: u64,
    /// Whether the input may end sooner without being damaged.
    pub open_ended: bool,
}

impl Run {
    pub const ENDLESS: Self = Self { bytes: u64::MAX, open_ended: true };

    pub fn exactly(bytes: u64) -> Self {
        Self { bytes, open_ended: false }
    }
}
