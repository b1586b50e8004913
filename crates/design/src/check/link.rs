//! Joins the blocks into one graph by replacing each wire with its driver.

use super::hierarchy::Hierarchy;
use crate::graph::{Graph, Node, NodeId};
use crate::netlist::Netlist;
use crate::refusal::{DesignError, Hazard};
use crate::signal::Signal;

/// Later passes recurse through the graph, and must not run out of stack.
const MAX_DEPTH: usize = 1000;

#[derive(Clone, Copy)]
enum Visit {
    New,
    Open,
    Done(NodeId),
}

struct Linker<'a> {
    old: &'a Graph,
    new: Graph,
    visits: Vec<Visit>,
    /// The longest chain of operations below each new node.
    depths: Vec<usize>,
    signals: &'a [Signal],
    drivers: &'a [Option<NodeId>],
    error: &'a mut DesignError,
}

impl Linker<'_> {
    fn sources(&self, id: NodeId) -> Vec<NodeId> {
        match self.old[id] {
            Node::Wire { signal, .. } => self.drivers[signal].into_iter().collect(),
            ref node => node.operands(),
        }
    }

    fn resolve(&mut self, root: NodeId) -> NodeId {
        let mut stack = vec![root];
        while let Some(&id) = stack.last() {
            if !matches!(self.visits[id.index()], Visit::Done(_)) {
                self.visits[id.index()] = Visit::Open;
                let sources = self.sources(id);
                if let Some(&next) =
                    sources.iter().find(|source| matches!(self.visits[source.index()], Visit::New))
                {
                    stack.push(next);
                    continue;
                }
                let operands: Vec<_> =
                    sources.iter().map(|&source| self.resolved(source, &stack)).collect();
                let node = match &self.old[id] {
                    // An undriven signal has been refused already.
                    Node::Wire { .. } => {
                        operands.first().copied().unwrap_or_else(|| self.new.insert(Node::Clock))
                    }
                    node => self.new.rebuild(node, &operands),
                };
                self.visits[id.index()] = Visit::Done(node);
            }
            stack.pop();
        }
        self.resolved(root, &[])
    }

    /// A node that is still open closes a loop through `stack`.
    fn resolved(&mut self, id: NodeId, stack: &[NodeId]) -> NodeId {
        if let Visit::Done(node) = self.visits[id.index()] {
            return node;
        }
        let members = stack.iter().skip_while(|&&member| member != id).filter_map(|&member| {
            match self.old[member] {
                Node::Wire { signal, .. } => Some(&self.signals[signal]),
                _ => None,
            }
        });
        let members: Vec<_> = members.collect();
        if let Some(first) = members.first() {
            let route: Vec<_> = members.iter().chain([first]).map(|signal| signal.path()).collect();
            self.error.add(
                &first.block,
                &first.name,
                Hazard::CombinationalLoop,
                &route.join(" <- "),
            );
        }
        self.new.constant(0)
    }

    fn depth(&mut self, id: NodeId) -> usize {
        for node in self.new.nodes().iter().skip(self.depths.len()) {
            let deepest =
                node.operands().iter().map(|operand| self.depths[operand.index()] + 1).max();
            self.depths.push(deepest.unwrap_or(0));
        }
        self.depths[id.index()]
    }
}

pub(crate) fn link(mut hierarchy: Hierarchy) -> Result<(Netlist, Vec<Signal>), DesignError> {
    let wires: Vec<_> = (0..hierarchy.signals.len()).map(|signal| hierarchy.wire(signal)).collect();
    let Hierarchy { mut netlist, signals, drivers, mut error, .. } = hierarchy;
    let mut linker = Linker {
        old: &netlist.graph,
        new: Graph::default(),
        visits: vec![Visit::New; netlist.graph.nodes().len()],
        depths: Vec::new(),
        signals: &signals,
        drivers: &drivers,
        error: &mut error,
    };
    for register in &mut netlist.registers {
        register.slot = linker.resolve(register.slot);
    }
    netlist.values = wires.into_iter().map(|wire| linker.resolve(wire)).collect();
    for register in &mut netlist.registers {
        register.next = linker.resolve(register.next);
    }
    for port in &mut netlist.writes {
        for node in [&mut port.read, &mut port.enable, &mut port.address, &mut port.data] {
            *node = linker.resolve(*node);
        }
    }
    let mut bad_clocks = Vec::new();
    for (signal, &value) in signals.iter().zip(&netlist.values) {
        // Each bad clock is reported where it first appears.
        if signal.is_clock && linker.new[value] != Node::Clock && !bad_clocks.contains(&value) {
            bad_clocks.push(value);
            linker.error.add(&signal.block, &signal.name, Hazard::DerivedClock, "");
        }
        let depth = linker.depth(value);
        if depth > MAX_DEPTH {
            linker.error.add(
                &signal.block,
                &signal.name,
                Hazard::Limit,
                &format!("{depth} operations deep"),
            );
        }
    }
    netlist.graph = linker.new;
    if error.refusals().is_empty() { Ok((netlist, signals)) } else { Err(error) }
}
