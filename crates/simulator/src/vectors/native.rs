//! Replays vectors through rust-hdl's own simulation of a block.

use super::Vectors;
use crate::lookup::Lookup;
use crate::{Design, Direction, Error, Input, Machine, Output, Result};
use meteorgram_design::graph::mask;
use meteorgram_design::syntax::parse_literal;
use rust_hdl::core::prelude::{Atom, Bits, Block, Clock, Probe, Signed, signed_cast, simulate};

/// rust-hdl needs a pass for each level of hierarchy that a change crosses.
const MAX_PASSES: usize = 10_000;

/// A type that [`drive!`](crate::drive) can put on an input. Implement it for enums and structs that are ports.
pub trait PortValue {
    /// The value with these bits.
    fn from_bits(bits: u64) -> Self;
}

impl PortValue for bool {
    fn from_bits(bits: u64) -> Self {
        bits & 1 == 1
    }
}

impl PortValue for Clock {
    fn from_bits(bits: u64) -> Self {
        bool::from_bits(bits).into()
    }
}

impl<const N: usize> PortValue for Bits<N> {
    fn from_bits(bits: u64) -> Self {
        (bits & mask(N as u32)).into()
    }
}

impl<const N: usize> PortValue for Signed<N> {
    fn from_bits(bits: u64) -> Self {
        signed_cast(Bits::from_bits(bits))
    }
}

/// Lists a block's inputs, its clock included, for [`Vectors::replay_in_rust_hdl`]: `drive!(clock, reset, bus.data)`.
#[macro_export]
macro_rules! drive {
    ($($first:ident $(.$rest:ident)* $([$index:literal])?),* $(,)?) => {
        |block, name: &str, bits: u64| {
            $(if name.split('$').eq([stringify!($first) $(, stringify!($rest))* $(, stringify!($index))?]) {
                block.$first$(.$rest)*$([$index])?.next = $crate::PortValue::from_bits(bits);
                return true;
            })*
            false
        }
    };
}

impl Vectors {
    /// Like [`replay`](Vectors::replay), through the Rust code of a new `block`. Expect thousands of cycles a second.
    ///
    /// rust-hdl cannot set an input by name, so `drive` does: write it with [`drive!`](crate::drive).
    ///
    /// # Errors
    /// [`Error::Mismatch`] names the first difference. It is also an error if `drive` lacks an input.
    pub fn replay_in_rust_hdl<B: Block>(
        &self,
        mut block: B,
        mut drive: impl FnMut(&mut B, &str, u64) -> bool,
    ) -> Result<()> {
        let inputs = self.design.ports_facing(Direction::Input).map(|port| port.name.as_str());
        if let Some(name) =
            inputs.chain(self.design.clock()).find(|name| !drive(&mut block, name, 0))
        {
            return Err(Error::Setting(format!(
                "drive! must list the input {}",
                name.replace('$', ".")
            )));
        }
        self.replay(&mut Native {
            design: &self.design,
            block,
            drive,
            ports: None,
            cycle: 0,
            settles: true,
        })
    }
}

struct Native<'a, B, D> {
    design: &'a Design,
    block: B,
    drive: D,
    /// The top's signals, by their number in the design, unless something has changed since they were read.
    ports: Option<Vec<u64>>,
    cycle: u64,
    settles: bool,
}

impl<B: Block, D: FnMut(&mut B, &str, u64) -> bool> Native<'_, B, D> {
    fn settle(&mut self) {
        self.settles &= simulate(&mut self.block, MAX_PASSES);
    }
}

impl<B: Block, D: FnMut(&mut B, &str, u64) -> bool> Machine for Native<'_, B, D> {
    fn input(&self, name: &str) -> Result<Input> {
        self.design.input(name)
    }

    fn output(&self, name: &str) -> Result<Output> {
        self.design.output(name)
    }

    fn set(&mut self, input: Input, value: u64) {
        if let Some(port) = self.design.ports().iter().find(|port| port.signal == input.0) {
            (self.drive)(&mut self.block, &port.name, value);
            self.ports = None;
        }
    }

    fn get(&mut self, output: Output) -> u64 {
        if self.ports.is_none() {
            self.settle();
            let mut reader = TopReader::default();
            self.block.accept("top", &mut reader);
            self.ports = Some(reader.values);
        }
        self.ports.as_ref().and_then(|values| values.get(output.0)).copied().unwrap_or(0)
    }

    fn step(&mut self) {
        for level in [1, 0] {
            self.settle();
            if let Some(clock) = self.design.clock() {
                (self.drive)(&mut self.block, clock, level);
            }
        }
        self.ports = None;
        self.cycle += 1;
    }

    fn cycle(&self) -> u64 {
        self.cycle
    }

    fn check(&mut self) -> Result<()> {
        if self.settles { Ok(()) } else { Err(Error::Unsettled) }
    }
}

/// Numbers signals as the design does, and reads only the top's.
#[derive(Default)]
struct TopReader {
    depth: usize,
    values: Vec<u64>,
}

impl Probe for TopReader {
    fn visit_start_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth += 1;
    }

    fn visit_atom(&mut self, _: &str, atom: &dyn Atom) {
        let literal = (self.depth == 1).then(|| parse_literal(&atom.verilog().to_string()));
        self.values.push(literal.flatten().map_or(0, |(_, value)| value));
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.depth -= 1;
    }
}
