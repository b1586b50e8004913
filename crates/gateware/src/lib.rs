//! The meteorgram modem in rust-hdl. Each block has a namesake in `meteorgram-model` that it equals.
//!
//! The functions here give a checked [`Design`](meteorgram_design::Design), which holds the
//! Verilog and runs in the simulator.

#![allow(missing_docs, reason = "a port such as `clock` needs none, and `blocks` is for tests")]

mod designs;
mod dsp;
mod kit;
mod meteor;
mod standalone;
mod station;

pub use designs::{
    front_end, i2s, matched_filter, receiver, side_by_side, station, synchronizer, transmitter,
    transmitter_in, viterbi, voter,
};
pub use station::{FIXED_PINS, OptionalPins, Polarity, RadioSignal, StationConfig, StationError};

/// The blocks themselves, for the tests that hold them equal to the model. No stable interface.
#[doc(hidden)]
pub mod blocks {
    pub use crate::dsp::{
        front_end::FrontEnd, front_end_core::FrontEndCore, notch::Notch, polar::Polar,
        viterbi::Viterbi,
    };
    pub use crate::kit::{Magnitude, Multiplier, Saturate};
    pub use crate::meteor::combining::{
        agreement::Agreement, decoder::Decoder, overlay::Overlay, scheduler::Scheduler,
        search::Search, sums::Sums, tracker::Tracker, trigger::Trigger,
    };
    pub use crate::meteor::common::checksum::Checksum;
    pub use crate::meteor::demodulator::{
        Demodulator, correlator::Correlator, gain_control::GainControl, history::History,
        product::Product,
    };
    pub use crate::meteor::paper::deframer::Deframer;
    pub use crate::meteor::paper::lock_rule::LockRule;
    pub use crate::meteor::paper::matched_filter::MatchedFilter;
    pub use crate::meteor::paper::synchronizer::Synchronizer;
    pub use crate::meteor::paper::voter::Voter;
    pub use crate::meteor::receiver::Receiver;
    pub use crate::meteor::transmitter::keyer::KeyedTransmitter;
    pub use crate::standalone::{
        Attendant, alarm::Alarm, player::Player, program, speaker::Speaker, spi::SpiController,
    };
}
