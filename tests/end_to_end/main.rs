//! Runs the `meteorgram` binary as a user would. One module a command.

#[allow(dead_code, reason = "not every helper has a user yet")]
mod support;

mod boards;
#[cfg(unix)]
mod build;
mod delivery;
mod sim;
mod emit;
mod usage;
