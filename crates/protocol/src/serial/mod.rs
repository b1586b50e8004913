//! The serial protocol between a host and a station. docs/station.md has it byte for byte.

mod command;
mod details;
mod framing;
mod key_times;
mod registers;
mod report;

pub use command::{Airtime, AirtimeError, Command, Order};
pub use details::{Carriers, Details};
pub use framing::{Damaged, Unframer, frame};
pub use key_times::{KeyTimes, KeyTimesError};
pub use report::{Build, Counters, Report, ReportError, SelfTest, VERSION, Waiting};

/// What the gateware is built from. No stable interface.
#[doc(hidden)]
pub mod wire {
    pub use super::command::{Kind, ORDER_HEADER_BYTES};
    pub use super::details::{DETAIL_BYTES, NOTCH_BIT};
    pub use super::framing::{DELIMITER, ESCAPE, ESCAPE_FLIP};
    pub use super::key_times::KEY_STEP_BITS;
    pub use super::registers::{REGISTERS, register_masks, to_registers};
    pub use super::report::{description, held_modes};
}
