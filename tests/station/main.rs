//! The transmitter, and whole stations worked through their pins.

mod air;
mod bench;
mod coded;
mod commands;
mod faults;
mod inversion;
mod keying;
mod load;
mod modes;
mod site;
mod standalone;
mod transmitter;
mod version_1;
