//! One module a command, each with its `Args`, whose doc comment is its help, and its `run`.

pub mod completions;
pub mod plan;
