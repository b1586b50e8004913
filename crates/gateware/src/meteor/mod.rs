//! The meteor-burst modem.

pub mod combining;
pub mod common;
pub mod demodulator;
pub mod paper;
pub mod receiver;
pub mod transmitter;
