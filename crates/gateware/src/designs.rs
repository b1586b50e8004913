//! The blocks that stand alone, checked and ready to emit or simulate.

use crate::dsp::front_end_core::FrontEndCore;
use crate::dsp::viterbi::Viterbi;
use crate::meteor::paper::matched_filter::MatchedFilter;
use crate::meteor::paper::synchronizer::Synchronizer;
use crate::meteor::paper::voter::Voter;
use crate::meteor::receiver::Receiver;
use crate::meteor::side_by_side::SideBySide;
use crate::meteor::transmitter::Transmitter;
use crate::station::{I2sCore, Station, StationConfig, StationError};
use meteorgram_design::{Design, DesignError};
use meteorgram_model::front_end::Plan;
use meteorgram_model::{Code, Config, Subclocks, Tuning};
use meteorgram_protocol::{AirMode, BitRate, Profile};

/// The receiver that `config` describes, as the module `name`.
pub fn receiver(name: &str, config: &Config) -> Result<Design, DesignError> {
    Design::new(name, Receiver::new(config))
}

/// Both receivers on the same samples, with the ports of the first.
#[doc(hidden)]
pub fn side_by_side(name: &str, combining: &Config, paper: &Config) -> Result<Design, DesignError> {
    Design::new(name, SideBySide::new(combining, paper))
}

/// A transmitter whose samples are taken at the rate that `tuning` was made for.
pub fn transmitter(
    name: &str,
    profile: Profile,
    bit_rate: BitRate,
    tuning: Tuning,
) -> Result<Design, DesignError> {
    transmitter_in(name, profile.into(), bit_rate, tuning)
}

/// The same for any mode.
pub fn transmitter_in(
    name: &str,
    mode: AirMode,
    bit_rate: BitRate,
    tuning: Tuning,
) -> Result<Design, DesignError> {
    Design::new(name, Transmitter::new(mode, bit_rate, tuning))
}

/// The Viterbi decoder of `code`.
pub fn viterbi(name: &str, code: &Code) -> Result<Design, DesignError> {
    Design::new(name, Viterbi::new(code))
}

/// A whole station, whose ports are a board's pins.
pub fn station(name: &str, config: &StationConfig) -> Result<Design, StationError> {
    Ok(Design::new(name, Station::new(config)?)?)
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
    Design::new(name, Voter::default())
}

/// The front end, for I/Q or for `audio`.
#[doc(hidden)]
pub fn front_end(name: &str, plan: &Plan, audio: bool) -> Result<Design, DesignError> {
    Design::new(name, FrontEndCore::new(plan, audio))
}

/// The I2S master of the station that `config` describes.
#[doc(hidden)]
pub fn i2s(name: &str, config: &StationConfig) -> Result<Design, StationError> {
    Ok(Design::new(name, I2sCore::new(config.clock_hz, config.phase_shift()?.unwrap_or(0)))?)
}
