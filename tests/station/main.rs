//! The transmitter, and whole stations worked through their pins.

mod air;
mod bench;
mod commands;
mod faults;
mod load;
mod transmitter;
