//! What an update writes to.

use meteorgram_design::graph::NodeId;
use meteorgram_design::netlist::WritePort;

#[derive(Clone, Copy)]
pub(super) enum Target {
    Register(NodeId),
    Memory(WritePort),
}

impl Target {
    /// The node whose value a store destroys.
    pub fn place(self) -> NodeId {
        match self {
            Target::Register(slot) => slot,
            Target::Memory(port) => port.read,
        }
    }
}
