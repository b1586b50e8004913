//! The meteorgram modem in rust-hdl. Each block has a namesake in `meteorgram-model` that it equals.
//!
//! The functions here give a checked [`Design`](meteorgram_simulator::Design), which holds the
//! Verilog and runs in the simulator.

#![allow(missing_docs, reason = "a port such as `clock` needs none, and `blocks` is for tests")]

mod agreement;
mod checksum;
mod combining;
mod correlator;
mod decoder;
mod deframer;
mod demodulator;
mod designs;
mod discriminator;
mod framer;
mod front_end;
mod gain_control;
mod history;
mod kit;
mod lock_rule;
mod loops;
mod marker;
mod matched_filter;
mod modulator;
mod overlay;
mod polar;
mod product;
mod published;
mod receiver;
mod reporter;
mod scheduler;
mod search;
mod soft_filter;
mod station;
mod sums;
mod synchronizer;
mod timeout;
mod tracker;
mod transmitter;
mod trigger;
mod vote_memory;
mod voter;

pub use designs::{matched_filter, receiver, station, synchronizer, transmitter, voter};
pub use station::{OptionalPins, Polarity, RadioSignal, StationConfig, StationError};

/// The blocks themselves, for the tests that hold them equal to the model. No stable interface.
#[doc(hidden)]
pub mod blocks {
    pub use crate::checksum::Checksum;
    pub use crate::deframer::Deframer;
    pub use crate::demodulator::Demodulator;
    pub use crate::matched_filter::MatchedFilter;
    pub use crate::receiver::Receiver;
    pub use crate::synchronizer::Synchronizer;
    pub use crate::voter::Voter;
}
