//! Where a design's state lies in memory: one word for each slot, then the memories.
//! The words of `Activity` follow.

use crate::{Error, Result};
use meteorgram_design::graph::{Graph, Node, NodeId};
use meteorgram_design::netlist::Netlist;

#[derive(Clone, Copy)]
pub(super) struct Region {
    /// In bytes, from the start of the state.
    pub offset: usize,
    /// 1, 2, 4 or 8.
    pub word_bytes: usize,
    pub last_address: u64,
}

pub(super) struct StateMap {
    pub slots: usize,
    pub memories: Vec<Region>,
}

impl StateMap {
    /// Also returns the state at power-up.
    pub fn new(netlist: &Netlist) -> Result<(StateMap, Vec<u64>)> {
        let (mut state, mut memories) = (netlist.initial.clone(), Vec::new());
        for memory in &netlist.memories {
            let word_bytes = memory.width.div_ceil(8).next_power_of_two() as usize;
            memories.push(Region {
                offset: state.len() * 8,
                word_bytes,
                last_address: memory.contents.len() as u64 - 1,
            });
            let pack = |words: &[u64]| {
                words
                    .iter()
                    .zip((0..).step_by(word_bytes * 8))
                    .fold(0, |packed, (word, shift)| packed | word << shift)
            };
            state.extend(memory.contents.chunks(8 / word_bytes).map(pack));
        }
        if cfg!(target_endian = "big") || cfg!(not(target_pointer_width = "64")) {
            return Err(Error::Compile("it needs a 64-bit little-endian processor".into()));
        }
        Ok((StateMap { slots: netlist.initial.len(), memories }, state))
    }
}

/// Computes signals straight from the graph. Internal signals are many and seldom read, so they are not compiled.
#[derive(Clone, Default)]
pub(super) struct Interpreter {
    /// Each node's value, and the generation in which it held.
    values: Vec<(u64, u64)>,
    generation: u64,
}

impl Interpreter {
    /// Call this whenever the state changes.
    pub fn forget(&mut self) {
        self.generation += 1;
    }

    pub fn value(&mut self, graph: &Graph, map: &StateMap, state: &[u64], id: NodeId) -> u64 {
        self.values.resize(graph.nodes().len(), (0, u64::MAX));
        let (value, generation) = self.values[id.index()];
        if generation == self.generation {
            return value;
        }
        let mut of = |id| self.value(graph, map, state, id);
        let value = match graph[id] {
            Node::Const(value) => value,
            Node::Clock | Node::Wire { .. } => 0,
            Node::Slot { index, .. } => state[index],
            Node::Op(op, a, b) => op.apply(of(a), of(b)),
            Node::Select(ref select) => {
                let on = of(select.on);
                of(select.pick(on))
            }
            Node::Read { memory, address, width } => {
                let region = map.memories[memory];
                let byte = region.offset
                    + (of(address) & region.last_address) as usize * region.word_bytes;
                state[byte / 8] >> (byte % 8 * 8) & meteorgram_design::graph::mask(width)
            }
        };
        self.values[id.index()] = (value, self.generation);
        value
    }
}
