//! Whether a candidate's checksum holds.

use meteorgram_protocol::{Flag, PREAMBLE, Profile};

/// The check of one profile.
#[derive(Clone, Copy, Debug)]
pub struct Checksum(pub Profile);

impl Checksum {
    /// T and INF of `content`, if its CS is right for `flag`.
    pub fn verify(self, flag: Flag, content: &[u8]) -> Option<&[u8]> {
        let (body, sum) =
            content.split_at_checked(content.len().checked_sub(self.0.checksum_bytes())?)?;
        let is_preamble = self.0.checksum_is_weak() && resembles_inverted_preamble(content);
        (sum == self.0.checksum(flag, body) && !is_preamble).then_some(body)
    }
}

/// An inverted spectrum swaps F and F*, and the preamble between them then passes the XOR.
fn resembles_inverted_preamble(content: &[u8]) -> bool {
    content.try_into().is_ok_and(|word| (u32::from_be_bytes(word) ^ !PREAMBLE).count_ones() <= 4)
}
