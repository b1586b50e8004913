//! Checks a rust-hdl design, and prints it as Verilog.
//!
//! [`Design::new`] refuses the constructs on which rust-hdl, its Verilog and Yosys disagree.
//! `meteorgram-simulator` runs a design that passes.

mod check;
mod design;
#[doc(hidden)]
pub mod graph;
mod mutation;
#[doc(hidden)]
pub mod netlist;
#[doc(hidden)]
pub mod notes;
mod primitive;
mod refusal;
#[doc(hidden)]
pub mod signal;
mod snapshot;
#[doc(hidden)]
pub mod syntax;
mod verilog;

pub use design::{Design, Direction, Port};
#[doc(hidden)]
pub use mutation::Mutation;
pub use refusal::{DesignError, Hazard, Refusal};
pub use verilog::{PrintOptions, Printout};
#[doc(hidden)]
pub use verilog::{SPRAM_MACRO, Twins};
