//! Runs the `meteorgram` binary as a user would. One module a command.

mod support;

mod alerts;
mod boards;
#[cfg(unix)]
mod build;
mod cap;
mod channel;
mod coded;
mod delivery;
mod emit;
mod files;
#[cfg(unix)]
mod listen;
mod live;
mod network;
mod pad;
#[cfg(unix)]
mod plan;
mod recordings;
mod release;
mod rx;
#[cfg(target_os = "linux")]
mod serve;
mod sim;
mod site;
#[cfg(unix)]
mod standalone;
mod station;
mod study;
mod trial;
mod tx;
mod usage;
