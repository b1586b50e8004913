//! The built-in scenario of this folder. It is a crate so that a package can carry it.

/// What `sim` runs when it is given no file.
pub const BUILT_IN: &str = include_str!("both.toml");
