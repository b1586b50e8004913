//! The paper's subclock-interval synchronizer.

use crate::Subclocks;
use meteorgram_protocol::{LockRule, Strength};

/// The interval with the largest sum in one period.
#[derive(Clone, Copy, Debug, Default)]
struct Winner {
    interval: usize,
    size: u16,
    over_threshold: bool,
}

/// What one value brought about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Synchronized {
    /// The lock rule was met for this interval.
    pub locked: Option<usize>,
    /// A bit was decided.
    pub bit: Option<bool>,
}

/// Finds the bit timing in N values a bit, and decides the bits.
///
/// A win counts only where the winning sum has the other sign one period before and after, as all
/// through the preamble. In a run of equal bits every interval is as good as any other.
#[derive(Clone, Debug)]
pub struct Synchronizer {
    subclocks: usize,
    rule: LockRule,
    threshold: u8,
    values: [i8; 16],
    sum: i16,
    /// Whether each of the latest sums was negative, the newest in bit 0.
    signs: u64,
    interval: usize,
    leader: Winner,
    previous: Winner,
    /// The periods since the last lock that each interval won, the newest in bit 0.
    wins: [u32; 16],
    /// Those in which the winning sum was over the threshold.
    strong: u32,
    chosen: usize,
    deciding: usize,
    since_bit: usize,
}

impl Synchronizer {
    /// A synchronizer as after reset. The hybrid rules call a sum over `threshold` strong.
    pub fn new(subclocks: Subclocks, rule: LockRule, threshold: u8) -> Self {
        Self {
            subclocks: subclocks.get(),
            rule,
            threshold,
            values: [0; 16],
            sum: 0,
            signs: 0,
            interval: 0,
            leader: Winner::default(),
            previous: Winner::default(),
            wins: [0; 16],
            strong: 0,
            chosen: 0,
            deciding: 0,
            since_bit: 0,
        }
    }

    /// Takes one value, positive for a one. With `hold`, the timing stays and the wins are forgotten.
    #[inline]
    pub fn push(&mut self, value: i8, hold: bool) -> Synchronized {
        let interval = self.interval;
        self.interval = if interval + 1 == self.subclocks { 0 } else { interval + 1 };
        self.sum +=
            i16::from(value) - i16::from(std::mem::replace(&mut self.values[interval], value));
        let sum = self.sum;
        self.signs = self.signs << 1 | u64::from(sum < 0);
        let size = sum.unsigned_abs();
        if interval == 0 || size > self.leader.size {
            self.leader = Winner { interval, size, over_threshold: size > self.threshold.into() };
        }
        let locked = if self.interval == 0 { self.close_period(hold) } else { None };

        // New timing starts after a bit and half a period or more away, so no bit is lost or doubled.
        self.since_bit += 1;
        let due = interval == self.deciding && self.since_bit > self.subclocks / 2;
        if due {
            (self.deciding, self.since_bit) = (self.chosen, 0);
        }
        Synchronized { locked, bit: due.then_some(sum >= 0) }
    }

    /// Judges the period before the one that just ended, now that its successor is known.
    fn close_period(&mut self, hold: bool) -> Option<usize> {
        let winner = std::mem::replace(&mut self.previous, self.leader);
        if hold {
            self.wins = [0; 16];
            return None;
        }
        let sign = |periods_ago: usize| {
            self.signs >> ((periods_ago + 1) * self.subclocks - 1 - winner.interval) & 1
        };
        let counts = (sign(0) != sign(1)) & (sign(1) != sign(2));
        self.wins = self.wins.map(|periods| periods << 1);
        self.wins[winner.interval] |= u32::from(counts);
        self.strong = self.strong << 1 | u32::from(winner.over_threshold);

        let criteria = self.rule.criteria();
        let window = !u32::MAX.unbounded_shl(criteria.window.into());
        let wins = self.wins[winner.interval] & window;
        let enough = counts & (wins.count_ones() >= criteria.wins.into());
        let strong_enough = match criteria.strength {
            Strength::Ignored => true,
            Strength::Newest => winner.over_threshold,
            Strength::Any => wins & self.strong != 0,
        };
        (enough && strong_enough).then(|| {
            self.wins = [0; 16];
            self.chosen = winner.interval;
            winner.interval
        })
    }
}
