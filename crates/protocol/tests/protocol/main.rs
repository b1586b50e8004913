//! Tests of the protocol crate through its public interface.

mod air_mode;
mod book;
mod coded;
mod compression;
mod frame;
mod hazard;
mod message;
mod serial;
mod settings;
