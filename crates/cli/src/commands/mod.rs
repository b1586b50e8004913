//! One module a command, each with its `Args`, whose doc comment is its help, and its `run`.

pub mod boards;
pub mod build;
pub mod channel;
pub mod completions;
pub mod delivery;
pub mod emit;
pub mod network;
pub mod pad;
pub mod plan;
pub mod provision;
pub mod rx;
pub mod serve;
pub mod sim;
#[cfg(unix)]
pub mod simulate_board;
pub mod station;
pub mod study;
pub mod text_table;
pub mod trial;
pub mod tx;
