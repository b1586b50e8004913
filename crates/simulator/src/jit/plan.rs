//! Turns the registers' next values back into branches, so that idle logic costs a test and no more.
//!
//! Updates that choose on the same value share one branch, inside which that value is a constant.
//! A register that keeps its value is not touched.

use super::layer::Layer;
use super::order::{Sequence, Step, order};
use super::target::Target;
use meteorgram_design::graph::{Graph, NodeId};
use meteorgram_design::netlist::Netlist;
use std::collections::{BTreeMap, HashMap, VecDeque};

/// A condition that forces this many registers to constants is taken for a reset.
const RESET_FANOUT: usize = 4;

/// Plans one clock edge for each block. New nodes go into `graph`, a copy of the netlist's.
pub(super) fn plan(graph: &mut Graph, netlist: &Netlist) -> Vec<Sequence> {
    let mut blocks = BTreeMap::<&str, Vec<Layer>>::new();
    for register in &netlist.registers {
        let layers = blocks.entry(&register.block).or_default();
        layers.push(Layer::of_register(graph, register));
        let writes = netlist.writes.iter().filter(|port| port.read == register.next);
        layers.extend(writes.map(|port| Layer::of_write(graph, port)));
    }
    blocks.into_values().map(|layers| sequence(graph, layers)).collect()
}

/// Layers with equal keys can share a branch.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    on: NodeId,
    /// Set where the default is too large to repeat under the values that other layers test.
    only_value: Option<u64>,
}

fn key(graph: &Graph, layer: &Layer) -> Option<Key> {
    let select = layer.choice(graph)?;
    let large_default = select.default != layer.held && graph.as_select(select.default).is_some();
    let only_value =
        select.arms.first().filter(|_| large_default && !graph.is_flag(select.on)).map(|arm| arm.0);
    Some(Key { on: select.on, only_value })
}

/// `layers` holds each target's layers together and in order.
fn sequence(graph: &mut Graph, layers: Vec<Layer>) -> Sequence {
    let mut simple = Vec::new();
    for layer in peel_resets(graph, layers) {
        layer.split(graph, &mut simple);
    }
    let keyed: Vec<_> = simple.into_iter().map(|layer| (key(graph, &layer), layer)).collect();
    let mut queues: Vec<VecDeque<_>> = keyed
        .chunk_by(|a, b| a.1.target.place() == b.1.target.place())
        .map(|layers| layers.iter().copied().collect())
        .collect();
    let mut waiting = HashMap::<_, usize>::new();
    for (key, _) in queues.iter().flat_map(|queue| queue.iter().skip(1)) {
        *waiting.entry(*key).or_default() += 1;
    }
    let mut steps = Vec::new();
    // A branch is opened once all its layers are ready, if possible, so that it is opened only once.
    while let Some(next) = queues
        .iter()
        .filter_map(|queue| Some(queue.front()?.0))
        .min_by_key(|key| key.is_some() && waiting.get(key).is_some_and(|&count| count > 0))
    {
        let mut group = Vec::new();
        for queue in &mut queues {
            while let Some((_, layer)) = queue.pop_front_if(|(key, _)| *key == next) {
                group.push(layer);
                if let Some(count) = queue.front().and_then(|(key, _)| waiting.get_mut(key)) {
                    *count -= 1;
                }
            }
        }
        match (next, group.as_slice()) {
            (Some(_), [only]) if only.is_cheaper_without_branch(graph) => steps.push(only.store()),
            (Some(key), _) => steps.push(branch(graph, key.on, &group)),
            (None, _) => steps.extend(group.iter().map(Layer::store)),
        }
    }
    order(graph, steps)
}

/// Moves resets after the logic that they override. Left around it, a reset would separate
/// the registers that have one from those in the same `match` that do not.
fn peel_resets(graph: &Graph, layers: Vec<Layer>) -> Vec<Layer> {
    let reset_of = |layer: &Layer| {
        let select = layer.choice(graph).filter(|select| graph.is_flag(select.on))?;
        let is_register = matches!(layer.target, Target::Register(_));
        (is_register && graph.as_constant(select.default).is_some())
            .then(|| (select.on, select.pick(0)))
    };
    let mut fanout = HashMap::<_, usize>::new();
    for (reset, _) in layers.iter().filter_map(reset_of) {
        *fanout.entry(reset).or_default() += 1;
    }
    let mut peeled = Vec::new();
    for layer in layers {
        match reset_of(&layer) {
            Some((reset, otherwise)) if fanout[&reset] >= RESET_FANOUT => {
                peeled.extend(layer.through(otherwise))
            }
            _ => peeled.push(layer),
        }
    }
    peeled
}

fn branch(graph: &mut Graph, on: NodeId, group: &[Layer]) -> Step {
    let choices: Vec<_> =
        group.iter().filter_map(|layer| Some((*layer, layer.choice(graph)?.clone()))).collect();
    let mut values: Vec<_> =
        choices.iter().flat_map(|(_, select)| &select.arms).map(|arm| arm.0).collect();
    values.sort_unstable();
    values.dedup();
    let mut arm = |value: Option<u64>| {
        let mut known = HashMap::new();
        if let Some(value) = value.or(graph.is_flag(on).then_some(1)) {
            known.insert(on, graph.constant(value));
        }
        let layers = choices.iter().filter_map(|(layer, select)| {
            let value = value.map_or(select.default, |value| select.pick(value));
            (value != layer.held).then(|| Layer { value, ..*layer }.substitute(graph, &mut known))
        });
        let layers = layers.collect();
        sequence(graph, layers)
    };
    let arms = values.into_iter().map(|value| (value, arm(Some(value)))).collect();
    Step::Branch { on, arms, default: arm(None) }
}
