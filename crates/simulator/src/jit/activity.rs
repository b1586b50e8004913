//! Lets a block sleep through the edges at which nothing that it reads has changed.
//!
//! Such an edge would only store again what the block stored last time. Each block has a bit that
//! says it is awake, and a register that changes sets those of its readers for the next edge.

use super::order::{Sequence, arrange};
use meteorgram_design::graph::{Graph, Node, NodeId};
use std::collections::HashMap;

/// One bit for each block, in the order in which they run.
pub(super) type BlockSet = Vec<u64>;

/// Something whose change wakes blocks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Slot(usize),
    Memory(usize),
}

impl Source {
    pub fn of(graph: &Graph, place: NodeId) -> Option<Self> {
        match graph[place] {
            Node::Slot { index, .. } => Some(Self::Slot(index)),
            Node::Read { memory, .. } => Some(Self::Memory(memory)),
            _ => None,
        }
    }
}

/// A register that a later block still has to read. Its own block writes to the word `draft`, which
/// is copied to `slot` when all blocks have run.
#[derive(Clone, Copy)]
pub(super) struct Deferred {
    pub slot: usize,
    pub draft: usize,
}

pub(super) struct BlockPlan {
    pub steps: Sequence,
    pub deferred: Vec<Deferred>,
}

pub(super) struct Activity {
    pub blocks: Vec<BlockPlan>,
    /// The first word of the state's set of blocks that are awake.
    pub awake_at: usize,
    readers: HashMap<Source, BlockSet>,
}

impl Activity {
    /// Appends its own words to `state`, with every block awake.
    pub fn new(graph: &Graph, blocks: Vec<Sequence>, state: &mut Vec<u64>) -> Self {
        let words = blocks.len().div_ceil(u64::BITS as usize);
        let mut activity =
            Self { blocks: Vec::new(), awake_at: state.len(), readers: HashMap::new() };
        state.resize(state.len() + words, u64::MAX);
        let blocks = blocks.into_iter().map(|steps| (steps.access.clone(), steps)).collect();
        for (number, (read_later, steps)) in arrange(blocks).into_iter().enumerate() {
            for source in steps.access.reads.iter().filter_map(|&place| Source::of(graph, place)) {
                let readers = activity.readers.entry(source).or_insert_with(|| vec![0; words]);
                readers[number / u64::BITS as usize] |= 1 << (number % u64::BITS as usize);
            }
            // A memory is read only by its own block.
            let defer = |place| {
                let Source::Slot(slot) = Source::of(graph, place)? else { return None };
                state.push(state[slot]);
                Some(Deferred { slot, draft: state.len() - 1 })
            };
            let deferred = read_later.into_iter().filter_map(defer).collect();
            activity.blocks.push(BlockPlan { steps, deferred });
        }
        activity
    }

    /// The length of a [`BlockSet`].
    pub fn words(&self) -> usize {
        self.blocks.len().div_ceil(u64::BITS as usize)
    }

    /// The blocks that read `source`. It is empty if none does.
    pub fn readers(&self, source: Source) -> &[u64] {
        self.readers.get(&source).map_or(&[], Vec::as_slice)
    }
}
