//! One stage in the update of a register or memory.
//!
//! A run of `if` statements lowers to choices that share the earlier result. Expanding those as a
//! tree would take exponential space, so the earlier result is stored first and later layers overwrite it.

use super::order::Step;
use super::target::Target;
use meteorgram_design::graph::{Graph, Node, NodeId, Op, Select};
use meteorgram_design::netlist::{Register, WritePort};
use std::collections::{BTreeSet, HashMap};

/// The most paths that a condition may have and still be expanded into branches.
const MAX_CONDITION_PATHS: usize = 32;

/// Stand-ins for the value of a write port. They are not 0 and 1, so that a choice between them stays a choice.
const NO_WRITE: u64 = 2;
const WRITE: u64 = 3;

/// The target holds `held` and must be made to hold `value`.
#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub target: Target,
    pub held: NodeId,
    pub value: NodeId,
    /// Compute the value whole, without branching on it.
    pub opaque: bool,
}

impl Layer {
    pub fn of_register(graph: &mut Graph, register: &Register) -> Layer {
        // `DFFWithInit` inverts some bits on the way in and out, which would hide that it keeps its value.
        let inverted_flag = graph
            .as_op_with(Op::Eq, register.next)
            .filter(|&(flag, value)| value == 0 && graph.is_flag(flag));
        let value = match graph
            .as_op_with(Op::Xor, register.next)
            .or(inverted_flag.map(|(flag, _)| (flag, 1)))
        {
            Some((inner, bits)) => invert_choices(graph, inner, bits, &mut HashMap::new()),
            None => register.next,
        };
        Layer { target: Target::Register(register.slot), held: register.slot, value, opaque: false }
    }

    pub fn of_write(graph: &mut Graph, port: &WritePort) -> Layer {
        let (held, write) = (graph.constant(NO_WRITE), graph.constant(WRITE));
        Layer {
            target: Target::Memory(*port),
            held,
            value: graph.choose(port.enable, write, held),
            opaque: false,
        }
    }

    pub fn choice<'g>(&self, graph: &'g Graph) -> Option<&'g Select> {
        graph.as_select(self.value).filter(|_| !self.opaque && self.value != self.held)
    }

    pub fn store(&self) -> Step {
        Step::Store(self.target, self.value)
    }

    /// The same update in two layers, with `middle` stored in between.
    pub fn through(self, middle: NodeId) -> [Layer; 2] {
        [Layer { value: middle, ..self }, Layer { held: middle, ..self }]
    }

    pub fn substitute(mut self, graph: &mut Graph, known: &mut HashMap<NodeId, NodeId>) -> Layer {
        if let Target::Memory(port) = &mut self.target {
            port.address = graph.substitute(port.address, known);
            port.data = graph.substitute(port.data, known);
        }
        Layer {
            held: graph.substitute(self.held, known),
            value: graph.substitute(self.value, known),
            ..self
        }
    }

    /// A lone choice between two simple values often follows the data, where a branch would be mispredicted.
    pub fn is_cheaper_without_branch(&self, graph: &Graph) -> bool {
        let simple = |id| {
            id != self.held
                && graph.as_select(id).is_none()
                && graph[id].operands().iter().all(|&operand| {
                    graph[operand].operands().iter().all(|&inner| graph[inner].is_leaf())
                })
        };
        matches!(self.target, Target::Register(_))
            && self
                .choice(graph)
                .is_some_and(|select| select.arms.len() == 1 && select.choices().all(simple))
    }

    /// Appends layers that do the same and can each be expanded as a tree.
    pub fn split(mut self, graph: &mut Graph, out: &mut Vec<Layer>) {
        let mut later = Vec::new();
        loop {
            while let Some(value) = self.expand_condition(graph) {
                self.value = value;
            }
            if let Some(shared) = self.shared_choice(graph) {
                let [first, second] = self.through(shared);
                later.push(second);
                self = first;
                continue;
            }
            if self.value != self.held {
                let mut counts = HashMap::new();
                let paths = count_paths(graph, self.value, self.held, &mut counts);
                let edges: usize = counts
                    .keys()
                    .filter_map(|&id| graph.as_select(id))
                    .map(|select| select.arms.len() + 1)
                    .sum();
                self.opaque |= matches!(self.target, Target::Register(_)) && paths > 4 * edges;
                out.push(self);
            }
            let Some(next) = later.pop() else { return };
            self = next;
        }
    }

    /// Rewrites `if a & b` as nested tests, and a test of a choice as a choice of tests, where there is no `else`.
    fn expand_condition(&self, graph: &mut Graph) -> Option<NodeId> {
        let select = self
            .choice(graph)
            .filter(|select| graph.is_flag(select.on) && select.pick(0) == self.held)?;
        let (condition, then) = (select.on, select.default);
        match graph[condition].clone() {
            Node::Op(Op::And, a, b) if graph.is_flag(a) && graph.is_flag(b) => {
                let inner = graph.choose(b, then, self.held);
                Some(graph.choose(a, inner, self.held))
            }
            Node::Select(inner) => {
                let live = inner.choices().filter(|&id| graph.as_constant(id) != Some(0)).count();
                let small = count_paths(graph, condition, self.held, &mut HashMap::new())
                    <= MAX_CONDITION_PATHS;
                (small && (live == 1 || graph[then].is_leaf())).then(|| {
                    map_choices(graph, &inner, |graph, id| graph.choose(id, then, self.held))
                })
            }
            _ => None,
        }
    }

    /// The outermost choice that several arms fall back on, if storing it first loses nothing.
    fn shared_choice(&self, graph: &Graph) -> Option<NodeId> {
        let select = self.choice(graph).filter(|_| matches!(self.target, Target::Register(_)))?;
        // The default of a `match` stands for several values.
        let repeated_default = (select.arms.len() > 1).then_some(select.default);
        let (mut seen, mut shared) = (BTreeSet::new(), None);
        for arm in select.choices().chain(repeated_default) {
            for id in reachable_choices(graph, arm, self.held) {
                if !seen.insert(id) && id > self.held && graph.as_select(id).is_some() {
                    shared = shared.max(Some(id));
                }
            }
        }
        shared.filter(|&shared| !reachable_choices(graph, self.value, shared).contains(&self.held))
    }
}

fn map_choices(
    graph: &mut Graph,
    select: &Select,
    mut map: impl FnMut(&mut Graph, NodeId) -> NodeId,
) -> NodeId {
    let arms = select.arms.iter().map(|&(value, arm)| (value, map(graph, arm))).collect();
    let default = map(graph, select.default);
    graph.select(select.on, arms, default)
}

fn invert_choices(
    graph: &mut Graph,
    id: NodeId,
    bits: u64,
    done: &mut HashMap<NodeId, NodeId>,
) -> NodeId {
    if let Some(&result) = done.get(&id) {
        return result;
    }
    let result = match graph.as_select(id).cloned() {
        Some(select) => {
            map_choices(graph, &select, |graph, arm| invert_choices(graph, arm, bits, done))
        }
        None => graph.op_with(Op::Xor, id, bits),
    };
    done.insert(id, result);
    result
}

/// Every node that `root` can choose, looking no further than `stop`.
fn reachable_choices(graph: &Graph, root: NodeId, stop: NodeId) -> BTreeSet<NodeId> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![root]);
    while let Some(id) = pending.pop() {
        if found.insert(id) && id != stop {
            pending.extend(graph.as_select(id).into_iter().flat_map(Select::choices));
        }
    }
    found
}

fn count_paths(
    graph: &Graph,
    id: NodeId,
    stop: NodeId,
    counts: &mut HashMap<NodeId, usize>,
) -> usize {
    let Some(select) = graph.as_select(id).filter(|_| id != stop) else { return 1 };
    if let Some(&count) = counts.get(&id) {
        return count;
    }
    let count = select
        .choices()
        .map(|arm| count_paths(graph, arm, stop, counts))
        .fold(0, usize::saturating_add);
    counts.insert(id, count);
    count
}
