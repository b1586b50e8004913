//! The values that an expression can take.

use crate::graph::Op;

/// Far outside every 64-bit type, yet safe to add to itself.
const HUGE: i128 = 1 << 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    pub const UNKNOWN: Range = Range { low: -HUGE, high: HUGE };

    pub fn only(value: impl Into<i128>) -> Range {
        let value = value.into();
        Range { low: value, high: value }
    }

    pub fn of_type(width: u32, signed: bool) -> Range {
        let count = 1_i128 << width.min(64);
        let low = if signed { -count / 2 } else { 0 };
        Range { low, high: low + count - 1 }
    }

    pub fn constant(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn fits(self, width: u32, signed: bool) -> bool {
        let room = Range::of_type(width, signed);
        room.low <= self.low && self.high <= room.high
    }

    /// What is left after wrapping into a type.
    pub fn wrapped(self, width: u32, signed: bool) -> Range {
        let room = Range::of_type(width, signed);
        let wrap = |value: i128| (value - room.low).rem_euclid(room.high - room.low + 1) + room.low;
        let (low, high) = (wrap(self.low), wrap(self.high));
        if high - low == self.high - self.low { Range { low, high } } else { room }
    }

    /// The result of `op` on unbounded integers.
    pub fn apply(self, op: Op, other: Range) -> Range {
        self.try_apply(op, other)
            .filter(|range| -HUGE < range.low && range.high < HUGE)
            .unwrap_or(Range::UNKNOWN)
    }

    fn try_apply(self, op: Op, other: Range) -> Option<Range> {
        let corners = |f: fn(i128, i128) -> Option<i128>| {
            let all = [
                f(self.low, other.low)?,
                f(self.low, other.high)?,
                f(self.high, other.low)?,
                f(self.high, other.high)?,
            ];
            Some(Range { low: *all.iter().min()?, high: *all.iter().max()? })
        };
        let constants = self.constant().zip(other.constant());
        let natural = self.low >= 0 && other.low >= 0;
        let ones = || (1 << (128 - (self.high | other.high).leading_zeros())) - 1;
        match (op, constants) {
            (Op::Add, _) => corners(i128::checked_add),
            (Op::Sub, _) => corners(i128::checked_sub),
            (Op::Mul, _) => corners(i128::checked_mul),
            (Op::Shl, _) => corners(|a, b| a.checked_mul(2_i128.checked_pow(b.try_into().ok()?)?)),
            (Op::Shr, _) => corners(|a, b| Some(a >> b.clamp(0, 127))),
            (Op::And, Some((a, b))) => Some(Range::only(a & b)),
            (Op::Or, Some((a, b))) => Some(Range::only(a | b)),
            (Op::Xor, Some((a, b))) => Some(Range::only(a ^ b)),
            (Op::And, _) => {
                let high = [self, other]
                    .iter()
                    .filter(|range| range.low >= 0)
                    .map(|range| range.high)
                    .min()?;
                Some(Range { low: 0, high })
            }
            (Op::Or, _) if natural => Some(Range { low: self.low.max(other.low), high: ones() }),
            (Op::Xor, _) if natural => Some(Range { low: 0, high: ones() }),
            _ => None,
        }
    }
}
