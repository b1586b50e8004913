//! The golden model of the meteorgram modem, in plain integer Rust.
//!
//! [`Receiver`] gives the same events as the gateware for the same samples. The models of the blocks
//! that are emitted as cores are public too. Each file has a namesake in `meteorgram-gateware`.

mod dsp;
mod meteor;
#[doc(hidden)]
pub mod standalone;

pub use dsp::viterbi::{Code, CodeError, Viterbi};
#[doc(hidden)]
pub use dsp::{blanker, fft, front_end, notch, phasor, viterbi};
#[doc(hidden)]
pub use meteor::coded::parameters as coded;
#[doc(hidden)]
pub use meteor::config::ReceiverChoice;
pub use meteor::config::{Architecture, Config, ConfigError, Subclocks};
pub use meteor::event::{Delivery, Event, Level};
pub use meteor::paper::matched_filter::{Match, MatchedFilter};
pub use meteor::paper::synchronizer::{Synchronized, Synchronizer};
pub use meteor::paper::voter::{Candidate, Voter};
#[doc(hidden)]
pub use meteor::parameters;
pub use meteor::receiver::Receiver;
pub use meteor::transmitter::Transmitter;
pub use meteor::transmitter::keyer::Transmitted;
pub use meteor::transmitter::modulator::{Modulator, Tuning, TuningError};

/// The inner blocks, for the tests that hold the gateware equal to them. No stable interface.
#[doc(hidden)]
pub mod blocks {
    pub use crate::meteor::common::checksum::Checksum;
    pub use crate::meteor::demodulator::Demodulator;
    pub use crate::meteor::paper::deframer::{Deframed, Deframer};
    pub use crate::meteor::paper::polarity::{PREAMBLE_ERRORS, SUSPECT_ERRORS};
    pub use crate::meteor::transmitter::keyer::{KeyedTransmitter, RAMP_BITS};
}

/// One complex sample, I then Q, with full scale at 32768.
pub type Sample = [i16; 2];
