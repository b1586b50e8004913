//! The flat design: state, and the logic that gives its next value.

use crate::graph::{Graph, NodeId};

pub struct Register {
    /// The path of the block that it belongs to.
    pub block: String,
    pub slot: NodeId,
    pub next: NodeId,
}

pub struct Memory {
    pub width: u32,
    /// A power of two long.
    pub contents: Vec<u64>,
}

#[derive(Clone, Copy)]
pub struct WritePort {
    pub memory: usize,
    /// The memory's only read, which sees the word from before the write.
    pub read: NodeId,
    pub enable: NodeId,
    pub address: NodeId,
    pub data: NodeId,
}

#[derive(Default)]
pub struct Netlist {
    pub graph: Graph,
    /// The first value of each slot.
    pub initial: Vec<u64>,
    pub registers: Vec<Register>,
    pub memories: Vec<Memory>,
    pub writes: Vec<WritePort>,
    /// The value of each of the design's signals.
    pub values: Vec<NodeId>,
}
