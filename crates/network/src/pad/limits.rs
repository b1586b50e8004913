//! What the files of a pad can hold.

/// The version of the format of pads and records.
pub(super) const VERSION: u8 = 1;

/// The most pages, and so messages, of one pad: its page number takes two bytes on the air.
pub const MAX_PAD_PAGES: u32 = 1 << 16;
