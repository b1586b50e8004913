//! Small parts that keep rust-hdl's limits and traps out of the modem's own blocks.

mod at_least;
mod fifo;
mod large_memory;
mod magnitude;
mod memory;
mod multiplier;
mod pin;
mod ports;
mod saturate;
mod signed;
mod value;

pub use at_least::AtLeast;
pub use fifo::Fifo;
pub use large_memory::LargeMemory;
pub use magnitude::Magnitude;
pub use memory::{Memory, Table};
pub use meteorgram_macros::{Documented, documented};
pub use multiplier::Multiplier;
pub use pin::{InputSynchronizer, Pin};
pub(crate) use ports::{delegate_block, flat_ports, with_ports};
pub use rust_hdl::prelude::*;
pub use saturate::Saturate;
pub use signed::{SignExtend, TwosComplement};
pub use value::{MinusOne, SignBit, Value};

/// Stands where `#[documented]` found a comment. `hdl_gen` knows it by its name.
macro_rules! comment {
    ($number:literal) => {};
}

pub(crate) use comment;
