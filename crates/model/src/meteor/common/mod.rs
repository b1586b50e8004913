//! What the receivers share.

pub mod checksum;
pub mod reporter;
pub mod timeout;
pub mod vote_memory;
