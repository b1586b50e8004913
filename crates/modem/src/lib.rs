//! The meteorgram receiver behind one interface, whether it is the model or the gateware.

pub mod scenario;

mod comparison;
mod driver;
mod engine;
mod error;
pub mod station;

pub use comparison::{Comparison, Mismatch};
pub use driver::Driver;
pub use engine::{Engine, RECEIVER_MODULE, Receiver};
pub use error::ModemError;
