//! The meteorgram receiver behind one interface, whether it is the model or the gateware.
//!
//! [`scenario`] compares the two on a signal, and [`station`] is the host of a whole station.

pub mod scenario;
pub mod station;

mod comparison;
mod driver;
mod engine;
mod error;
mod mismatch;
mod monitor;

pub use comparison::Comparison;
pub use driver::Driver;
#[doc(hidden)]
pub use engine::RECEIVER_MODULE;
pub use engine::{Engine, Receiver};
pub use error::ModemError;
pub use mismatch::Mismatch;
