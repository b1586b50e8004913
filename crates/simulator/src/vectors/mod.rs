//! Records what a machine's ports do, and holds other machines to the same.

mod mismatch;
mod native;
mod test_bench;

pub use mismatch::Mismatch;
pub use native::PortValue;

use crate::machine::run_in_stretches;
use crate::{Design, Direction, Error, Input, Machine, Output, Result};
use meteorgram_design::graph::mask;

/// Cycles in which no port changes. Values are in the order of the design's ports.
#[derive(Clone, Debug)]
struct Stretch {
    cycles: u64,
    inputs: Vec<u64>,
    outputs: Vec<u64>,
}

/// The inputs and the expected outputs of each cycle from power-up, run-length coded.
#[derive(Clone, Debug)]
pub struct Vectors {
    design: Design,
    stretches: Vec<Stretch>,
}

/// Every port of a machine at power-up.
fn handles(machine: &dyn Machine, design: &Design) -> Result<(Vec<Input>, Vec<Output>)> {
    if machine.cycle() != 0 {
        return Err(Error::Setting(format!(
            "vectors start at power-up, but the machine is at cycle {}",
            machine.cycle()
        )));
    }
    let inputs = design.ports_facing(Direction::Input).map(|port| machine.input(&port.name));
    let outputs = design.ports_facing(Direction::Output).map(|port| machine.output(&port.name));
    Ok((inputs.collect::<Result<_>>()?, outputs.collect::<Result<_>>()?))
}

impl Vectors {
    /// The number of cycles recorded.
    pub fn cycles(&self) -> u64 {
        self.stretches.iter().map(|stretch| stretch.cycles).sum()
    }

    /// Drives a machine that is at power-up, and compares every output before every edge.
    ///
    /// # Errors
    /// [`Error::Mismatch`] names the first difference.
    pub fn replay(&self, machine: &mut dyn Machine) -> Result<()> {
        let (inputs, outputs) = handles(machine, &self.design)?;
        for stretch in &self.stretches {
            inputs
                .iter()
                .zip(&stretch.inputs)
                .for_each(|(&input, &value)| machine.set(input, value));
            let mut remaining = stretch.cycles;
            while remaining > 0 {
                let ports = self.design.ports_facing(Direction::Output);
                for ((port, &output), &expected) in ports.zip(&outputs).zip(&stretch.outputs) {
                    let actual = machine.get(output);
                    if actual != expected {
                        machine.check()?;
                        return Err(Mismatch {
                            cycle: machine.cycle(),
                            signal: port.name.clone(),
                            expected,
                            actual,
                        }
                        .into());
                    }
                }
                remaining -= machine.run(remaining, &outputs);
            }
        }
        machine.check()
    }
}

/// A machine that records its ports as [`Vectors`].
pub struct Recorder<M> {
    machine: M,
    inputs: Vec<Input>,
    outputs: Vec<Output>,
    driven: Vec<u64>,
    vectors: Vectors,
}

impl<M: Machine> Recorder<M> {
    /// Starts recording `machine`, which runs `design`, with all inputs at 0.
    ///
    /// # Errors
    /// Fails if the machine has run already, or lacks one of the design's ports.
    pub fn new(mut machine: M, design: &Design) -> Result<Self> {
        let (inputs, outputs) = handles(&machine, design)?;
        inputs.iter().for_each(|&input| machine.set(input, 0));
        let vectors = Vectors { design: design.clone(), stretches: Vec::new() };
        Ok(Recorder { machine, driven: vec![0; inputs.len()], inputs, outputs, vectors })
    }

    /// Ends the recording. It holds each cycle that ended in an edge.
    pub fn finish(self) -> Vectors {
        self.vectors
    }

    /// Records a stretch that ends when any output changes. `watch` holds all of them.
    fn record(&mut self, max_cycles: u64, watch: &[Output]) -> u64 {
        let outputs: Vec<_> = self.outputs.iter().map(|&output| self.machine.get(output)).collect();
        let cycles = self.machine.run(max_cycles, watch);
        match self.vectors.stretches.last_mut() {
            Some(last) if last.inputs == self.driven && last.outputs == outputs => {
                last.cycles = last.cycles.saturating_add(cycles)
            }
            _ => self.vectors.stretches.push(Stretch {
                cycles,
                inputs: self.driven.clone(),
                outputs,
            }),
        }
        cycles
    }
}

impl<M: Machine> Machine for Recorder<M> {
    fn input(&self, name: &str) -> Result<Input> {
        self.machine.input(name)
    }

    fn output(&self, name: &str) -> Result<Output> {
        self.machine.output(name)
    }

    fn signal(&self, path: &str) -> Result<Output> {
        self.machine.signal(path)
    }

    fn set(&mut self, input: Input, value: u64) {
        let ports = self.vectors.design.ports_facing(Direction::Input).zip(&self.inputs);
        if let Some(((port, _), driven)) =
            ports.zip(&mut self.driven).find(|((_, handle), _)| **handle == input)
        {
            *driven = value & mask(port.width);
        }
        self.machine.set(input, value);
    }

    fn get(&mut self, output: Output) -> u64 {
        self.machine.get(output)
    }

    fn step(&mut self) {
        self.record(1, &[]);
    }

    fn run(&mut self, max_cycles: u64, watch: &[Output]) -> u64 {
        let extra = watch.iter().filter(|signal| !self.outputs.contains(signal));
        let everything: Vec<_> = self.outputs.iter().chain(extra).copied().collect();
        run_in_stretches(self, max_cycles, watch, |recorder, remaining| {
            recorder.record(remaining, &everything)
        })
    }

    fn cycle(&self) -> u64 {
        self.machine.cycle()
    }

    fn check(&mut self) -> Result<()> {
        self.machine.check()
    }
}
