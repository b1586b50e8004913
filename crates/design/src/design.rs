//! Checks a rust-hdl block and lowers it to a netlist.

use crate::check::hierarchy::Hierarchy;
use crate::check::scope::{Name, Role, Scope};
use crate::check::{glitch, link};
use crate::graph::Node;
use crate::netlist::Netlist;
use crate::refusal::{DesignError, Hazard};
use crate::signal::Signal;
use crate::snapshot::Snapshot;
use crate::syntax;
use rust_hdl::core::check_error::CheckError;
use rust_hdl::core::prelude::{Block, ModuleDefines, check_all};
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Which way a port carries data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Into the design.
    Input,
    /// Out of the design.
    Output,
}

/// A data port of the top block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// The name in the Verilog, such as `bus$data` for a signal in an interface.
    pub name: String,
    /// Which way it carries data.
    pub direction: Direction,
    /// The number of bits, from 1 to 64.
    pub width: u32,
    #[doc(hidden)]
    pub signal: usize,
}

struct Checked {
    name: String,
    snapshot: Snapshot,
    verilog: OnceLock<String>,
    clock: Option<String>,
    ports: Vec<Port>,
    signals: Vec<Signal>,
    by_path: HashMap<String, usize>,
    netlist: Netlist,
    glitch_loops: Vec<String>,
}

/// A rust-hdl block that has passed every check. Clones share their data.
#[derive(Clone)]
pub struct Design(Arc<Checked>);

impl Design {
    /// Checks and lowers `block`, whose top module will be called `name`. There is no need to connect its inputs.
    ///
    /// # Errors
    /// Lists every construct that is unsupported, or on which rust-hdl, its Verilog and Yosys disagree.
    pub fn new(name: &str, mut block: impl Block) -> Result<Design, DesignError> {
        block.connect_all();
        Design::from_connected(name, &block)
    }

    pub(crate) fn from_connected(name: &str, block: &dyn Block) -> Result<Design, DesignError> {
        let mut hierarchy = Hierarchy::default();
        if !syntax::is_identifier(name) {
            hierarchy.error.add(name, "(the design's name)", Hazard::Name, "");
        }
        let Some(snapshot) = Snapshot::of(block) else {
            hierarchy.error.add(
                name,
                "(all)",
                Hazard::Limit,
                "the top must be a struct that derives LogicBlock",
            );
            return Err(hierarchy.error);
        };
        let top = hierarchy.add_block(name.to_owned(), &snapshot);
        let (clock, ports) = connect_ports(&mut hierarchy, &top);
        let glitching = glitch::circulating(&hierarchy.processes, &hierarchy.links);
        let glitch_loops =
            glitching.into_iter().map(|signal| hierarchy.signals[signal].path()).collect();
        let (netlist, signals) = link::link(hierarchy)?;
        // These come last because they print to standard error and stop at the first kind of fault.
        check_all(&snapshot).map_err(|error| translate(name, error))?;
        let by_path = signals.iter().map(Signal::path).zip(0..).collect();
        let (name, verilog) = (name.to_owned(), OnceLock::new());
        Ok(Design(Arc::new(Checked {
            name,
            snapshot,
            verilog,
            clock,
            ports,
            signals,
            by_path,
            netlist,
            glitch_loops,
        })))
    }

    /// The name of the top module.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// rust-hdl's Verilog, with a module `name$child` for each instance. It is the same on every run.
    pub fn verilog(&self) -> &str {
        self.0.verilog.get_or_init(|| {
            let mut modules = ModuleDefines::default();
            self.0.snapshot.accept(self.name(), &mut modules);
            modules.defines()
        })
    }

    /// The top's ports in the order of their declaration, without the clock.
    pub fn ports(&self) -> &[Port] {
        &self.0.ports
    }

    /// The name of the clock port. A design without registers needs none.
    pub fn clock(&self) -> Option<&str> {
        self.0.clock.as_deref()
    }

    /// The dotted path of every signal, such as `filter.taps.3.q`.
    pub fn signal_paths(&self) -> impl Iterator<Item = String> + '_ {
        self.signals().iter().map(Signal::path)
    }

    /// The paths of signals that can make Icarus hang. They are harmless in hardware and on every `Machine`.
    ///
    /// Each gets a default and then another value, and so wakes a block that does the same in return.
    /// To break the circle, build one side's values in Locals and assign each port once.
    pub fn glitch_loops(&self) -> &[String] {
        &self.0.glitch_loops
    }

    pub(crate) fn snapshot(&self) -> &Snapshot {
        &self.0.snapshot
    }

    #[doc(hidden)]
    pub fn signals(&self) -> &[Signal] {
        &self.0.signals
    }

    #[doc(hidden)]
    pub fn netlist(&self) -> &Netlist {
        &self.0.netlist
    }

    #[doc(hidden)]
    pub fn ports_facing(&self, direction: Direction) -> impl Iterator<Item = &Port> {
        self.ports().iter().filter(move |port| port.direction == direction)
    }

    /// The index in `signals` of the signal at a dotted path below the top.
    #[doc(hidden)]
    pub fn signal_index(&self, path: &str) -> Option<usize> {
        self.0.by_path.get(path).copied()
    }
}

impl fmt::Debug for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Design")
            .field("name", &self.name())
            .field("ports", &self.ports())
            .finish_non_exhaustive()
    }
}

/// Drives the top's inputs from outside. Returns the clock's name and the other ports.
fn connect_ports(hierarchy: &mut Hierarchy, top: &Scope) -> (Option<String>, Vec<Port>) {
    let mut declared: Vec<_> = top
        .names
        .iter()
        .filter_map(|(name, entry)| match *entry {
            Name::Signal(signal, Role::Input) => Some((signal, name, Direction::Input)),
            Name::Signal(signal, Role::Output) => Some((signal, name, Direction::Output)),
            _ => None,
        })
        .collect();
    declared.sort_by_key(|port| port.0);
    let (mut clock, mut ports) = (None, Vec::new());
    for (signal, name, direction) in declared {
        let width = hierarchy.signals[signal].width();
        if direction == Direction::Input {
            if hierarchy.signals[signal].is_clock && clock.is_none() {
                hierarchy.drivers[signal] = Some(hierarchy.netlist.graph.insert(Node::Clock));
                clock = Some(name.clone());
                continue;
            }
            hierarchy.drivers[signal] = Some(hierarchy.slot(width, 0));
        }
        ports.push(Port { name: name.clone(), direction, width, signal });
    }
    (clock, ports)
}

/// Restates what rust-hdl's own checks found.
fn translate(top: &str, error: CheckError) -> DesignError {
    let (hazard, mut names) = match error {
        CheckError::OpenSignal(open) => (Hazard::Undriven, open.into_values().collect()),
        CheckError::LogicLoops(names) => (Hazard::ReadBeforeAssign, names),
        CheckError::WritesToInputs(names) => (Hazard::SecondDriver, names),
    };
    names.sort_by(|a, b| (&a.path, &a.name).cmp(&(&b.path, &b.name)));
    let mut refusals = DesignError::default();
    for name in names {
        refusals.add(&name.path.replacen("uut", top, 1).replace('$', "."), &name.name, hazard, "");
    }
    refusals
}
