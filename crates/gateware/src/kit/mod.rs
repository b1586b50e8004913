//! Small parts that keep rust-hdl's limits and traps out of the modem's own blocks.

mod at_least;
mod fifo;
mod memory;
mod multiplier;
mod pin;
mod ports;
mod signed;
mod value;

pub use at_least::AtLeast;
pub use fifo::Fifo;
pub use memory::{Memory, Table};
pub use multiplier::Multiplier;
pub use pin::{InputSynchronizer, Pin};
pub(crate) use ports::{delegate_block, flat_ports, with_ports};
pub use rust_hdl::prelude::*;
pub use signed::{SignExtend, TwosComplement};
pub use value::Value;
