//! The built-in simulator: a design compiled to machine code in this process.

mod activity;
mod code;
mod edge;
mod emit;
mod layer;
mod order;
mod plan;
mod state;
mod target;

use crate::lookup::Lookup;
use crate::machine::run_by_steps;
use crate::{Design, Direction, Input, Machine, Output, Result};
use activity::{Activity, BlockSet, Source};
use code::{Code, Compiler};
use meteorgram_design::graph::{Node, NodeId, mask};
use state::{Interpreter, StateMap};
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// The first and the longest stretch between two looks for a state that no longer changes.
const FIRST_STRETCH: u64 = 16;
const LONGEST_STRETCH: u64 = 1024;
/// How many watch lists a simulator keeps at hand.
const RECENT_RUNNERS: usize = 8;

/// How a signal is reached.
enum Access {
    Input { slot: usize, mask: u64, readers: BlockSet },
    Register { slot: usize },
    Compiled(Code),
    Interpreted(NodeId),
}

/// What clones of a simulator share.
struct Program {
    design: Design,
    compiler: Compiler,
    edge: Arc<Code>,
    /// Where the state says which blocks the next edge runs.
    awake_at: usize,
    signals: Vec<Access>,
    /// A loop for each watch list seen so far.
    runners: Mutex<HashMap<Vec<Output>, Arc<Code>>>,
}

impl Program {
    fn runner(&self, watch: &[Output]) -> Result<Arc<Code>> {
        let mut runners = self.runners.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(runner) = runners.get(watch) {
            return Ok(Arc::clone(runner));
        }
        let netlist = self.design.netlist();
        let nodes: Vec<_> =
            watch.iter().filter_map(|output| netlist.values.get(output.0).copied()).collect();
        let runner = Arc::new(self.compiler.runner(&netlist.graph, &self.edge, &nodes)?);
        runners.insert(watch.to_vec(), Arc::clone(&runner));
        Ok(runner)
    }
}

/// A cycle-accurate simulator that can read every signal of its design.
///
/// A clone copies the state and shares the compiled code.
#[derive(Clone)]
pub struct Simulator {
    program: Arc<Program>,
    state: Vec<u64>,
    cycle: u64,
    interpreter: Interpreter,
    recent_runners: Vec<(Vec<Output>, Arc<Code>)>,
    skipping: bool,
    /// Whether edges change nothing until an input changes.
    at_rest: bool,
    /// Scratch space for finding that out.
    earlier_slots: Vec<u64>,
}

impl Simulator {
    /// Compiles the design, and starts it in its power-up state.
    ///
    /// # Errors
    /// Fails if this computer cannot run generated code.
    pub fn new(design: &Design) -> Result<Simulator> {
        let netlist = design.netlist();
        let (map, mut state) = StateMap::new(netlist)?;
        let mut graph = netlist.graph.clone();
        let blocks = plan::plan(&mut graph, netlist);
        let activity = Activity::new(&graph, blocks, &mut state);
        let compiler = Compiler::new(map, state.len())?;
        let edge = Arc::new(compiler.edge(&graph, &activity)?);
        let access = |(signal, &node): (usize, &NodeId)| {
            let direction =
                design.ports().iter().find(|port| port.signal == signal).map(|port| port.direction);
            Ok(match (&graph[node], direction) {
                (&Node::Slot { index, width }, Some(Direction::Input)) => {
                    let readers = activity.readers(Source::Slot(index)).to_vec();
                    Access::Input { slot: index, mask: mask(width), readers }
                }
                (&Node::Slot { index, .. }, _) => Access::Register { slot: index },
                (_, Some(_)) => Access::Compiled(compiler.reader(&graph, node)?),
                (_, None) => Access::Interpreted(node),
            })
        };
        let signals = netlist.values.iter().enumerate().map(access).collect::<Result<_>>()?;
        Ok(Simulator {
            program: Arc::new(Program {
                design: design.clone(),
                compiler,
                edge,
                awake_at: activity.awake_at,
                signals,
                runners: Mutex::default(),
            }),
            state,
            cycle: 0,
            interpreter: Interpreter::default(),
            recent_runners: Vec::new(),
            skipping: true,
            at_rest: false,
            earlier_slots: Vec::new(),
        })
    }

    /// Lets `run` skip to its end once the state has stopped changing (the default), or makes it take every edge.
    /// Only the speed differs.
    pub fn set_skipping(&mut self, skipping: bool) {
        self.skipping = skipping;
        self.at_rest = false;
    }

    /// The position in `recent_runners` of the loop for `watch`.
    fn find_runner(&mut self, watch: &[Output]) -> Result<usize> {
        if let Some(position) = self.recent_runners.iter().position(|(list, _)| list == watch) {
            return Ok(position);
        }
        self.recent_runners.truncate(RECENT_RUNNERS - 1);
        self.recent_runners.insert(0, (watch.to_vec(), self.program.runner(watch)?));
        Ok(0)
    }

    /// Runs in stretches, looking between them for rest. Returns the number of cycles not run.
    fn run_until_rest(&mut self, runner: usize, mut remaining: u64) -> u64 {
        let (runner, slots) = (&self.recent_runners[runner].1, self.program.compiler.map.slots);
        let mut stretch = FIRST_STRETCH;
        while remaining > stretch + 2 {
            match Stop::from(runner.call(&mut self.state, stretch)) {
                Stop::Changed { unused } => return remaining - stretch + unused,
                Stop::Finished => remaining -= stretch,
            }
            // The first quiet edge may still have written a memory. The second repeats that write, and reads its result.
            self.earlier_slots.clear();
            self.earlier_slots.extend_from_slice(&self.state[..slots]);
            for quiet_edges in 1..=2 {
                remaining -= 1;
                if let Stop::Changed { .. } = runner.call(&mut self.state, 1).into() {
                    return remaining;
                }
                if self.state[..slots] != self.earlier_slots {
                    break;
                }
                self.at_rest = quiet_edges == 2;
            }
            if self.at_rest {
                return 0;
            }
            stretch = (stretch * 2).min(LONGEST_STRETCH);
        }
        Stop::from(runner.call(&mut self.state, remaining)).unused()
    }
}

/// Why a compiled loop returned.
enum Stop {
    Changed { unused: u64 },
    Finished,
}

impl Stop {
    fn unused(self) -> u64 {
        match self {
            Stop::Changed { unused } => unused,
            Stop::Finished => 0,
        }
    }
}

impl From<u64> for Stop {
    fn from(result: u64) -> Stop {
        result.checked_sub(1).map_or(Stop::Finished, |unused| Stop::Changed { unused })
    }
}

impl Machine for Simulator {
    fn input(&self, name: &str) -> Result<Input> {
        self.program.design.input(name)
    }

    fn output(&self, name: &str) -> Result<Output> {
        self.program.design.output(name)
    }

    fn signal(&self, path: &str) -> Result<Output> {
        self.program.design.signal(path)
    }

    #[inline]
    fn set(&mut self, input: Input, value: u64) {
        if let Some(&Access::Input { slot, mask, ref readers }) = self.program.signals.get(input.0)
            && self.state[slot] != value & mask
        {
            (self.state[slot], self.at_rest) = (value & mask, false);
            let awake = &mut self.state[self.program.awake_at..];
            awake.iter_mut().zip(readers).for_each(|(awake, readers)| *awake |= readers);
            self.interpreter.forget();
        }
    }

    #[inline]
    fn get(&mut self, output: Output) -> u64 {
        let program = &*self.program;
        match program.signals.get(output.0) {
            Some(&(Access::Input { slot, .. } | Access::Register { slot })) => self.state[slot],
            Some(Access::Compiled(reader)) => reader.call(&mut self.state, 0),
            Some(&Access::Interpreted(node)) => self.interpreter.value(
                &program.design.netlist().graph,
                &program.compiler.map,
                &self.state,
                node,
            ),
            None => 0,
        }
    }

    #[inline]
    fn step(&mut self) {
        self.program.edge.call(&mut self.state, 0);
        self.interpreter.forget();
        self.cycle = self.cycle.saturating_add(1);
    }

    fn run(&mut self, max_cycles: u64, watch: &[Output]) -> u64 {
        let mut unused = 0;
        if max_cycles > 0 && !self.at_rest {
            let Ok(runner) = self.find_runner(watch) else {
                return run_by_steps(self, max_cycles, watch);
            };
            unused = if self.skipping {
                self.run_until_rest(runner, max_cycles)
            } else {
                Stop::from(self.recent_runners[runner].1.call(&mut self.state, max_cycles)).unused()
            };
            self.interpreter.forget();
        }
        self.cycle = self.cycle.saturating_add(max_cycles - unused);
        max_cycles - unused
    }

    fn cycle(&self) -> u64 {
        self.cycle
    }
}

impl fmt::Debug for Simulator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator")
            .field("design", &self.program.design.name())
            .field("cycle", &self.cycle)
            .finish_non_exhaustive()
    }
}
