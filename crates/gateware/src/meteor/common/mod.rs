//! What the receivers share.

pub mod checksum;
pub mod ports;
pub mod reporter;
pub mod timeout;
pub mod vote_memory;
