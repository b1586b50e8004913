//! Whether two runs of soft symbols say the same thing.

use crate::meteor::parameters::{CONFLICT_SCORE, CONFLICT_WEIGHT, MATCH_SCORE};

/// Each pair counts with the size of its weaker symbol, and three times over when it disagrees.
#[derive(Clone, Copy, Debug, Default)]
pub struct Agreement {
    same: i32,
    opposite: i32,
    worst_disagreement: u8,
}

impl Agreement {
    pub fn between(first: &[i8], second: &[i8]) -> Self {
        let (mut total, mut differing, mut worst_disagreement) = (0u32, 0u32, 0);
        for (&a, &b) in first.iter().zip(second) {
            let weight = a.unsigned_abs().min(b.unsigned_abs());
            total = total.wrapping_add(weight.into());
            let disagreement = if a ^ b < 0 { weight } else { 0 };
            differing = differing.wrapping_add(disagreement.into());
            worst_disagreement = worst_disagreement.max(disagreement);
        }
        let (alike, differing) = ((total - differing) as i32, differing as i32);
        Self { same: alike - 3 * differing, opposite: differing - 3 * alike, worst_disagreement }
    }

    /// If they match, whether it is with opposite signs.
    pub fn matched(self) -> Option<bool> {
        (self.same.max(self.opposite) >= MATCH_SCORE).then_some(self.opposite >= MATCH_SCORE)
    }

    /// They are from different messages.
    pub fn conflicts(self) -> bool {
        self.same < -CONFLICT_SCORE || self.worst_disagreement >= CONFLICT_WEIGHT
    }
}
