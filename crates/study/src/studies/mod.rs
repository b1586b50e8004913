//! Studies of the paper's claims. Each gives tables and plots, with theory beside the measurement.

mod error_rates;
mod lock_rules;
mod lock_trials;
mod matched_filter;
mod one_frame;
mod random;
mod scale;
mod thule_nord;
mod voting;

use crate::error::check;
use crate::{Report, StudyError};
use scale::Scale;

/// One study.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Study {
    /// Bit and frame error rate against Eb/N0, for both receivers.
    ErrorRates,
    /// The matched filter's misses and false alarms against its threshold.
    MatchedFilter,
    /// The synchronizer's lock rules, at equal rates of false locks.
    LockRules,
    /// What a majority gains, and how often the XOR passes a wrong message.
    Voting,
    /// The wait for 2000 bits on the Thule-Nord path.
    ThuleNord,
}

impl Study {
    /// Runs it with `effort` (0.01 to 100) times the usual number of trials. The results do not
    /// depend on the number of threads.
    pub fn run(self, effort: f64, seed: u64) -> Result<Report, StudyError> {
        check("effort", effort, 0.01..=100.0)?;
        let scale = Scale { effort, seed };
        match self {
            Self::ErrorRates => error_rates::run(scale),
            Self::MatchedFilter => Ok(matched_filter::run(scale)),
            Self::LockRules => lock_rules::run(scale),
            Self::Voting => Ok(voting::run(scale)),
            Self::ThuleNord => thule_nord::run(scale),
        }
    }
}
