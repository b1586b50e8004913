//! Checks a rust-hdl design and compiles it to a cycle-accurate simulator.

mod design;
mod error;
mod graph;
mod jit;
mod machine;

pub use design::{Design, DesignError, Direction, Hazard, Port, Refusal};
pub use error::{Error, Result};
pub use jit::Simulator;
pub use machine::{Input, Machine, Output};
