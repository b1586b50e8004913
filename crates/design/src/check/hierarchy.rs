//! What is known of a design while its blocks are walked.

use super::glitch::Process;
use crate::graph::{Node, NodeId, mask};
use crate::netlist::Netlist;
use crate::refusal::DesignError;
use crate::signal::Signal;
use std::collections::BTreeMap;

/// The design before linking: each signal's driver refers to other blocks' signals through wires.
#[derive(Default)]
pub(crate) struct Hierarchy {
    pub netlist: Netlist,
    pub signals: Vec<Signal>,
    pub drivers: Vec<Option<NodeId>>,
    pub processes: Vec<Process>,
    /// The source of each signal that a link wires straight to a port.
    pub links: BTreeMap<usize, usize>,
    pub error: DesignError,
}

impl Hierarchy {
    pub fn wire(&mut self, signal: usize) -> NodeId {
        let width = self.signals[signal].shape.width;
        self.netlist.graph.insert(Node::Wire { signal, width })
    }

    /// Adds a word of state. A register's next value is filled in by the caller.
    pub fn slot(&mut self, width: u32, initial: u64) -> NodeId {
        let index = self.netlist.initial.len();
        self.netlist.initial.push(initial & mask(width));
        self.netlist.graph.insert(Node::Slot { index, width })
    }
}
