//! Each block alone against its model.

pub mod checksum;
pub mod deframer;
pub mod demodulator;
mod front_end;
mod kit;
mod latency;
pub mod matched_filter;
pub mod notch;
pub mod standalone;
mod stream;
pub mod synchronizer;
pub mod viterbi;
pub mod voter;

use crate::subject::Outcome;
use meteorgram_simulator::Machine;

/// Reaches ports by name.
pub trait Pins: Machine {
    fn put(&mut self, input: &str, value: impl Into<u64>) -> Outcome {
        self.set(self.input(input)?, value.into());
        Ok(())
    }

    fn read(&mut self, output: &str) -> Outcome<u64> {
        Ok(self.get(self.output(output)?))
    }

    /// Raises `input` for one cycle.
    fn pulse(&mut self, input: &str) -> Outcome {
        self.put(input, true)?;
        self.step();
        self.put(input, false)
    }
}

impl<M: Machine + ?Sized> Pins for M {}
