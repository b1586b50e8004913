//! The paper's rules for when the subclock synchronizer locks.

use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// The most bit periods that a rule looks back over: the preamble's length.
const MAX_WINDOW: u8 = 32;

/// When the synchronizer takes a subclock interval for the bit timing.
///
/// Written as `count:8`, `in-a-row:4`, `3-of-4`, `hybrid-in-a-row` or `hybrid-2-of-3`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct LockRule(LockCriteria);

/// The form that all the rules share: the newest winner has won `wins` of the last `window` periods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LockCriteria {
    /// Periods that the interval must have won, the newest included.
    pub wins: u8,
    /// Periods looked at.
    pub window: u8,
    /// Which of those wins must have had a sum over the lock threshold.
    pub strength: Strength,
}

/// What the hybrid rules ask of the winning sums.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// Nothing.
    Ignored = 0,
    /// The newest is over the threshold.
    Newest = 1,
    /// At least one is.
    Any = 2,
}

/// A lock rule that is misspelt or out of range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "lock rule {0:?} is none of count:P, in-a-row:M, K-of-N (numbers from 1 to 32, K at most N), hybrid-in-a-row and hybrid-2-of-3"
)]
pub struct LockRuleError(String);

impl LockRule {
    /// The same winner twice in a row, the second time over the threshold.
    pub const HYBRID_IN_A_ROW: Self =
        Self(LockCriteria { wins: 2, window: 2, strength: Strength::Newest });

    /// The same winner in two of three periods, at least once over the threshold.
    pub const HYBRID_TWO_OF_THREE: Self =
        Self(LockCriteria { wins: 2, window: 3, strength: Strength::Any });

    /// The same winner `p` times within the length of a preamble.
    pub fn count(p: u8) -> Result<Self, LockRuleError> {
        Self::k_of_n(p, MAX_WINDOW)
    }

    /// The same winner `m` times in a row.
    pub fn in_a_row(m: u8) -> Result<Self, LockRuleError> {
        Self::k_of_n(m, m)
    }

    /// The same winner in `k` of the last `n` periods.
    pub fn k_of_n(k: u8, n: u8) -> Result<Self, LockRuleError> {
        if k == 0 || k > n || n > MAX_WINDOW {
            return Err(LockRuleError(format!("{k}-of-{n}")));
        }
        Ok(Self(LockCriteria { wins: k, window: n, strength: Strength::Ignored }))
    }

    /// The rule as the synchronizer's three settings.
    pub const fn criteria(self) -> LockCriteria {
        self.0
    }
}

impl Default for LockRule {
    /// The paper's P = 8 of 32.
    fn default() -> Self {
        Self(LockCriteria { wins: 8, window: MAX_WINDOW, strength: Strength::Ignored })
    }
}

impl FromStr for LockRule {
    type Err = LockRuleError;

    fn from_str(text: &str) -> Result<Self, LockRuleError> {
        let name = text.trim().to_ascii_lowercase();
        let parse = || {
            if name == "hybrid-in-a-row" {
                Some(Self::HYBRID_IN_A_ROW)
            } else if name == "hybrid-2-of-3" {
                Some(Self::HYBRID_TWO_OF_THREE)
            } else if let Some(p) = name.strip_prefix("count:") {
                Self::count(p.parse().ok()?).ok()
            } else if let Some(m) = name.strip_prefix("in-a-row:") {
                Self::in_a_row(m.parse().ok()?).ok()
            } else {
                let (k, n) = name.split_once("-of-")?;
                Self::k_of_n(k.parse().ok()?, n.parse().ok()?).ok()
            }
        };
        parse().ok_or_else(|| LockRuleError(text.into()))
    }
}

impl fmt::Display for LockRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let LockCriteria { wins, window, strength } = self.0;
        f.pad(&match strength {
            Strength::Newest => "hybrid-in-a-row".into(),
            Strength::Any => "hybrid-2-of-3".into(),
            Strength::Ignored if window == MAX_WINDOW => format!("count:{wins}"),
            Strength::Ignored if window == wins => format!("in-a-row:{wins}"),
            Strength::Ignored => format!("{wins}-of-{window}"),
        })
    }
}

impl TryFrom<String> for LockRule {
    type Error = LockRuleError;

    fn try_from(text: String) -> Result<Self, LockRuleError> {
        text.parse()
    }
}

impl From<LockRule> for String {
    fn from(rule: LockRule) -> String {
        rule.to_string()
    }
}
