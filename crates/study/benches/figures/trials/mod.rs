//! The seeded measurements behind docs/figures.md. The benchmark runs them at full size and the
//! tests at a small one.

pub mod bit_errors;
pub mod changes;
pub mod coded;
pub mod echoes;
pub mod frames;
pub mod link;
pub mod site;
pub mod viterbi;
pub mod wrong_alerts;
