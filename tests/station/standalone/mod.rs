//! The station that needs no host.

mod attendant;
mod flash;
mod image;
mod pins;
mod poly1305;
mod power_cuts;
mod rules;
mod speech;
mod village;
