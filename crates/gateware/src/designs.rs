//! The blocks that stand alone, checked and ready to emit or simulate.

use crate::matched_filter::MatchedFilter;
use crate::receiver::Receiver;
use crate::synchronizer::Synchronizer;
use crate::voter::Voter;
use meteorgram_model::{Config, Subclocks};
use meteorgram_simulator::{Design, DesignError};

/// The receiver that `config` describes, as the module `name`.
pub fn receiver(name: &str, config: &Config) -> Result<Design, DesignError> {
    Design::new(name, Receiver::new(config))
}

/// The paper's 32-bit programmable matched filter.
pub fn matched_filter(name: &str) -> Result<Design, DesignError> {
    Design::new(name, MatchedFilter::default())
}

/// The paper's subclock synchronizer.
pub fn synchronizer(name: &str, subclocks: Subclocks) -> Result<Design, DesignError> {
    Design::new(name, Synchronizer::new(subclocks))
}

/// The paper's majority voter.
pub fn voter(name: &str) -> Result<Design, DesignError> {
    Design::new(name, Voter::new())
}
