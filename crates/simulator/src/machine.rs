//! The interface that every way of running a design shares.

use crate::Result;

/// An input port. It works on every machine made from the same design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Input(pub(crate) usize);

/// An output port or another signal that can be read. It works on every machine made from the same design that can see the signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Output(pub(crate) usize);

/// A running design with one implicit clock. Inputs start at 0.
///
/// Values are a signal's bits, so a `Signed<8>` of -1 reads as 255.
pub trait Machine {
    /// Finds an input port by its name in the Verilog.
    fn input(&self, name: &str) -> Result<Input>;

    /// Finds an output port by its name in the Verilog.
    fn output(&self, name: &str) -> Result<Output>;

    /// Finds any signal that this machine can see by its dotted path, such as `filter.sum.q`.
    fn signal(&self, path: &str) -> Result<Output> {
        self.output(path)
    }

    /// Drives an input from now on. Bits above its width are dropped.
    fn set(&mut self, input: Input, value: u64);

    /// The settled value before the next edge.
    fn get(&mut self, output: Output) -> u64;

    /// Runs one rising edge.
    fn step(&mut self);

    /// Steps until an edge changes a watched signal, or for `max_cycles`. Returns the number of cycles run.
    fn run(&mut self, max_cycles: u64, watch: &[Output]) -> u64 {
        run_by_steps(self, max_cycles, watch)
    }

    /// The number of edges so far.
    fn cycle(&self) -> u64;

    /// Reports a failure that `step` or `run` could not, such as a full disk under a waveform.
    fn check(&mut self) -> Result<()> {
        Ok(())
    }
}

pub(crate) fn run_by_steps<M: Machine + ?Sized>(
    machine: &mut M,
    max_cycles: u64,
    watch: &[Output],
) -> u64 {
    run_in_stretches(machine, max_cycles, watch, |machine, _| {
        machine.step();
        1
    })
}

/// Builds `run` from `stretch`, which runs from 1 up to the given number of cycles, never past a watched change, and returns how many.
pub(crate) fn run_in_stretches<M: Machine + ?Sized>(
    machine: &mut M,
    max_cycles: u64,
    watch: &[Output],
    mut stretch: impl FnMut(&mut M, u64) -> u64,
) -> u64 {
    let before: Vec<_> = watch.iter().map(|&output| machine.get(output)).collect();
    let mut cycles = 0;
    while cycles < max_cycles {
        cycles += stretch(machine, max_cycles - cycles);
        if watch.iter().zip(&before).any(|(&output, &value)| machine.get(output) != value) {
            break;
        }
    }
    cycles
}

macro_rules! forward_machine {
    ($pointer:ty) => {
        impl<M: Machine + ?Sized> Machine for $pointer {
            fn input(&self, name: &str) -> Result<Input> {
                (**self).input(name)
            }
            fn output(&self, name: &str) -> Result<Output> {
                (**self).output(name)
            }
            fn signal(&self, path: &str) -> Result<Output> {
                (**self).signal(path)
            }
            fn set(&mut self, input: Input, value: u64) {
                (**self).set(input, value);
            }
            fn get(&mut self, output: Output) -> u64 {
                (**self).get(output)
            }
            fn step(&mut self) {
                (**self).step();
            }
            fn run(&mut self, max_cycles: u64, watch: &[Output]) -> u64 {
                (**self).run(max_cycles, watch)
            }
            fn cycle(&self) -> u64 {
                (**self).cycle()
            }
            fn check(&mut self) -> Result<()> {
                (**self).check()
            }
        }
    };
}

forward_machine!(Box<M>);
forward_machine!(&mut M);
