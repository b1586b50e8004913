//! The golden model of the meteorgram modem, in plain integer Rust.
//!
//! [`Receiver`] gives the same events as the gateware for the same samples. The models of the blocks
//! that are emitted as cores are public too. Each file has a namesake in `meteorgram-gateware`.

mod agreement;
mod checksum;
mod combining;
mod config;
mod correlator;
mod decoder;
mod deframer;
mod demodulator;
mod event;
#[doc(hidden)]
pub mod front_end;
mod gain_control;
mod marker;
mod matched_filter;
mod modulator;
mod overlay;
#[doc(hidden)]
pub mod parameters;
mod polar;
mod published;
mod receiver;
mod reporter;
mod search;
mod synchronizer;
mod timeout;
mod tracker;
mod transmitter;
mod trigger;
mod vote_memory;
mod voter;
#[cfg(target_arch = "x86_64")]
mod wide_sum;

pub use config::{Architecture, Config, ConfigError, Subclocks};
pub use event::{Delivery, Event, Level};
pub use matched_filter::{Match, MatchedFilter};
pub use modulator::{Modulator, Tuning, TuningError};
pub use receiver::Receiver;
pub use synchronizer::{Synchronized, Synchronizer};
pub use transmitter::{Transmitted, Transmitter};
pub use voter::{Candidate, Voter};

/// The inner blocks, for the tests that hold the gateware equal to them. No stable interface.
#[doc(hidden)]
pub mod blocks {
    pub use crate::checksum::Checksum;
    pub use crate::deframer::{Deframed, Deframer};
    pub use crate::demodulator::Demodulator;
}

/// One complex sample, I then Q, with full scale at 32768.
pub type Sample = [i16; 2];
