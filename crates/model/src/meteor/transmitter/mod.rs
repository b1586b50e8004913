//! The transmitter: repeats a frame for a set time.

mod framer;
pub mod keyer;
pub mod modulator;

use keyer::{KeyedTransmitter, Transmitted};
use meteorgram_protocol::serial::{KeyTimes, Order};
use modulator::Tuning;

/// The golden model of the transmitter core, as after reset. Its signal starts and stops with the key.
///
/// A new request waits for the end of the frame on the air, or of its time if that comes first.
/// A coded signal gives way at the end of a byte.
#[derive(Clone, Debug)]
pub struct Transmitter(KeyedTransmitter);

impl Transmitter {
    /// A transmitter that is off the air.
    pub fn new(tuning: Tuning) -> Self {
        Self(KeyedTransmitter::new(tuning, KeyTimes::default(), false))
    }

    /// Takes a transmit request, in place of any that still waits.
    pub fn load(&mut self, order: Order) {
        self.0.load(order);
    }

    /// Drops the request that waits, as one of a wrong length does in the gateware.
    pub fn cancel(&mut self) {
        self.0.framer.waiting = None;
    }

    /// The next sample.
    pub fn sample(&mut self) -> Transmitted {
        self.0.sample()
    }
}
