//! Orders updates so that registers can be overwritten in place.
//!
//! Readers go before writers. Where they form a cycle, the old value is loaded before the write.

use super::target::Target;
use meteorgram_design::graph::{Graph, Node, NodeId};
use std::collections::{BTreeSet, HashMap, HashSet};

pub(super) enum Step {
    /// Loads a value now, because it is about to be overwritten and is read later.
    Keep(NodeId),
    Store(Target, NodeId),
    Branch {
        on: NodeId,
        arms: Vec<(u64, Sequence)>,
        default: Sequence,
    },
}

pub(super) struct Sequence {
    pub steps: Vec<Step>,
    pub access: Access,
}

/// Slots and memory reads.
#[derive(Clone, Default)]
pub(super) struct Access {
    pub reads: BTreeSet<NodeId>,
    pub writes: BTreeSet<NodeId>,
}

impl Access {
    fn of(graph: &Graph, step: &Step) -> Access {
        let mut access = Access::default();
        let mut pending = match step {
            Step::Keep(value) => vec![*value],
            Step::Store(target, value) => {
                access.writes.insert(target.place());
                match target {
                    Target::Register(_) => vec![*value],
                    Target::Memory(port) => vec![port.address, port.data],
                }
            }
            Step::Branch { on, arms, default } => {
                arms.iter()
                    .map(|arm| &arm.1)
                    .chain([default])
                    .for_each(|arm| access.include(&arm.access));
                vec![*on]
            }
        };
        let mut seen = HashSet::new();
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                if matches!(graph[id], Node::Slot { .. } | Node::Read { .. }) {
                    access.reads.insert(id);
                }
                pending.extend(graph[id].operands());
            }
        }
        access
    }

    fn include(&mut self, other: &Access) {
        self.reads.extend(&other.reads);
        self.writes.extend(&other.writes);
    }
}

/// What the steps that are not yet placed do to one slot.
#[derive(Default)]
struct Demand {
    readers: usize,
    /// In the order in which they must run, last first.
    writers: Vec<usize>,
    kept: bool,
}

struct Pending<T> {
    index: usize,
    step: T,
    access: Access,
}

impl<T> Pending<T> {
    /// The old values that running this step now would take from other steps.
    fn destroys<'a>(
        &'a self,
        demands: &'a HashMap<NodeId, Demand>,
    ) -> impl Iterator<Item = NodeId> + 'a {
        self.access.writes.iter().copied().filter(|place| {
            let demand = &demands[place];
            !demand.kept && demand.readers > usize::from(self.access.reads.contains(place))
        })
    }

    /// How much running this step now frees other steps to overwrite.
    fn frees(&self, demands: &HashMap<NodeId, Demand>) -> f64 {
        let awaited = self.access.reads.iter().map(|place| &demands[place]).filter(|demand| {
            !demand.kept && demand.writers.iter().any(|&writer| writer != self.index)
        });
        awaited.map(|demand| 1.0 / demand.readers as f64).sum()
    }
}

/// Steps that write the same place keep their order.
pub(super) fn order(graph: &Graph, steps: Vec<Step>) -> Sequence {
    let mut sequence = Sequence { steps: Vec::new(), access: Access::default() };
    let steps: Vec<_> = steps.into_iter().map(|step| (Access::of(graph, &step), step)).collect();
    steps.iter().for_each(|(access, _)| sequence.access.include(access));
    for (kept, step) in arrange(steps) {
        sequence.steps.extend(kept.into_iter().map(Step::Keep).chain([step]));
    }
    sequence
}

/// The steps in order, each with the places that it overwrites although a later one reads them.
pub(super) fn arrange<T>(steps: Vec<(Access, T)>) -> Vec<(Vec<NodeId>, T)> {
    let mut pending: Vec<_> = steps
        .into_iter()
        .enumerate()
        .map(|(index, (access, step))| Pending { index, access, step })
        .collect();
    let (mut arranged, mut demands) = (Vec::new(), HashMap::<_, Demand>::new());
    for step in pending.iter().rev() {
        step.access.reads.iter().for_each(|&place| demands.entry(place).or_default().readers += 1);
        step.access
            .writes
            .iter()
            .for_each(|&place| demands.entry(place).or_default().writers.push(step.index));
    }
    while let Some(position) = best(&pending, &demands) {
        let next = pending.remove(position);
        let kept: Vec<_> = next.destroys(&demands).collect();
        kept.iter().for_each(|&place| demands.entry(place).or_default().kept = true);
        next.access.reads.iter().for_each(|&place| demands.entry(place).or_default().readers -= 1);
        for &place in &next.access.writes {
            demands.entry(place).or_default().writers.pop();
        }
        arranged.push((kept, next.step));
    }
    arranged
}

fn best<T>(pending: &[Pending<T>], demands: &HashMap<NodeId, Demand>) -> Option<usize> {
    let ready = pending.iter().enumerate().filter(|(_, step)| {
        step.access.writes.iter().all(|place| demands[place].writers.last() == Some(&step.index))
    });
    let worth = |step: &Pending<T>| step.frees(demands) / step.destroys(demands).count() as f64;
    let harmless = ready.clone().find(|(_, step)| step.destroys(demands).next().is_none());
    harmless.map(|(position, _)| position).or_else(|| {
        let scored = ready.map(|(position, step)| (position, worth(step)));
        scored.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(position, _)| position)
    })
}
