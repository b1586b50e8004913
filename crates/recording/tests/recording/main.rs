//! The crate's integration tests.

mod reference;
mod support;
