//! Lowers blocks to a netlist, and refuses what Rust and Verilog would read differently.

mod expression;
pub mod glitch;
pub mod hierarchy;
mod inclusive;
pub mod link;
mod range;
pub mod scope;
mod statements;
pub mod typing;
mod walk;
