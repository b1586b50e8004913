//! Tests of the protocol crate through its public interface.

mod frame;
mod settings;
