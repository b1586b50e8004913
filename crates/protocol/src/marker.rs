//! The fixed fields round a frame's body.

/// PBS, the 32 alternating bits that open a frame.
pub const PREAMBLE: u32 = 0xAAAA_AAAA;

/// PBS, F and F* together.
pub(crate) const MARKER_BITS: usize = 96;
