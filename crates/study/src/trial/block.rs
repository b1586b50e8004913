//! The step in which a trial measures power.

/// The length of a block: 10 ms at 2400 bit/s.
pub(super) const BLOCK_BITS: usize = 24;
