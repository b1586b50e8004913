//! The meteor-burst modem.

pub mod coded;
pub mod combining;
pub mod common;
pub mod config;
pub mod demodulator;
pub mod event;
pub mod paper;
pub mod parameters;
pub mod receiver;
pub mod transmitter;
