//! The names that a block can use.

use super::typing::Operand;
use std::collections::BTreeMap;

/// What a block may do with a signal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Input,
    Output,
    Local,
    ChildInput,
    ChildOutput,
}

#[derive(Clone, Copy)]
pub(crate) enum Name {
    Signal(usize, Role),
    Fixed(Operand),
}

/// The names that one Verilog module declares.
#[derive(Default)]
pub(crate) struct Scope {
    pub block: String,
    pub names: BTreeMap<String, Name>,
    /// The enum variants of the block's own signals, which its parent declares too.
    pub variants: Vec<(String, u64)>,
}
