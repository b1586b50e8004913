//! The matched filter's sum, for judging frames and flags before they go on the air.

/// Agreements less disagreements between two words: -32 to 32.
pub(crate) fn correlation(window: u32, word: u32) -> i8 {
    32 - 2 * (window ^ word).count_ones() as i8
}

/// Every 32 bits in a row of `bytes`; item `n` begins at bit `n`.
pub(crate) fn windows(bytes: impl IntoIterator<Item = u8>) -> impl Iterator<Item = u32> {
    let bits = bytes.into_iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
    bits.scan(0, |window, bit| {
        *window = *window << 1 | u32::from(bit);
        Some(*window)
    })
    .skip(31)
}
