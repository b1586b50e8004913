//! The meteor-burst modem.

pub mod coded;
pub mod combining;
pub mod common;
pub mod demodulator;
pub mod paper;
pub mod receiver;
pub mod side_by_side;
pub mod transmitter;
