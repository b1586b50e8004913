//! Walks the blocks, declaring their signals and finding what drives each.

use super::hierarchy::Hierarchy;
use super::scope::{Name, Role, Scope};
use super::typing::Operand;
use super::{inclusive, statements};
use crate::graph::{Node, NodeId, mask};
use crate::netlist::{Memory, Register, WritePort};
use crate::primitive::{Primitive, recognize};
use crate::refusal::Hazard;
use crate::signal::{Shape, Signal};
use crate::snapshot::{AtomCopy, Item, Snapshot};
use crate::syntax::{is_identifier, parse_literal};
use rust_hdl::core::ast::VerilogBlock;
use rust_hdl::core::prelude::{AtomKind, TypeDescriptor, TypeKind, Verilog};

impl Hierarchy {
    /// Adds the block at the dotted path `block`, and everything in it.
    pub fn add_block(&mut self, block: String, snapshot: &Snapshot) -> Scope {
        let mut scope = Scope { block, ..Scope::default() };
        self.declare_items(&mut scope, "", snapshot);
        let refused = match &snapshot.code {
            Verilog::Combinatorial(code) => {
                statements::lower(self, &scope, code);
                self.check_loop_ranges(&scope, code);
                None
            }
            Verilog::Empty => {
                statements::lower(self, &scope, &[]);
                None
            }
            Verilog::Custom(code) => self.add_primitive(&scope, code).err(),
            Verilog::Blackbox(_) | Verilog::Wrapper(_) => Some(Hazard::CustomVerilog),
        };
        if let Some(hazard) = refused {
            let output =
                scope.names.iter().find(|(_, name)| matches!(name, Name::Signal(_, Role::Output)));
            self.error.add(&scope.block, output.map_or("(all)", |(name, _)| name), hazard, "");
        }
        scope
    }

    fn check_loop_ranges(&mut self, scope: &Scope, code: &VerilogBlock) {
        // rust-hdl panics on a loop bound that is past the limit.
        if self.error.refusals().iter().any(|refusal| refusal.hazard == Hazard::Limit) {
            return;
        }
        let width = |name: &str| match *scope.names.get(name)? {
            Name::Signal(signal, _) => Some(self.signals[signal].width()),
            Name::Fixed(Operand::Constant { shape, .. }) => Some(shape.width),
            Name::Fixed(_) => Some(32),
        };
        for signal in inclusive::missed_signals(code, width) {
            self.error.add(&scope.block, &signal, Hazard::InclusiveRange, "");
        }
    }

    fn declare_items(&mut self, scope: &mut Scope, prefix: &str, snapshot: &Snapshot) {
        for (name, item) in &snapshot.items {
            let name = format!("{prefix}{name}");
            if !matches!(item, Item::Interface(_)) && !is_identifier(&name) {
                self.error.add(&scope.block, &name, Hazard::Name, "");
            }
            match item {
                Item::Atom(atom) => self.declare_atom(scope, name, atom),
                Item::Interface(interface) => {
                    self.declare_items(scope, &format!("{name}$"), interface)
                }
                Item::Child(child) => {
                    let child = self
                        .add_block(format!("{}.{}", scope.block, name.replace('$', ".")), child);
                    for (port, entry) in child.names {
                        let stub = match entry {
                            Name::Signal(signal, Role::Input) => {
                                Name::Signal(signal, Role::ChildInput)
                            }
                            Name::Signal(signal, Role::Output) => {
                                Name::Signal(signal, Role::ChildOutput)
                            }
                            _ => continue,
                        };
                        self.declare(scope, format!("{name}${port}"), stub);
                    }
                    for (variant, value) in child.variants {
                        self.declare(scope, variant, Name::Fixed(Operand::Integer(value)));
                    }
                }
            }
        }
    }

    fn declare(&mut self, scope: &mut Scope, name: String, entry: Name) {
        match (scope.names.insert(name.clone(), entry), entry) {
            (None, _) => {}
            (Some(Name::Fixed(Operand::Integer(old))), Name::Fixed(Operand::Integer(new)))
                if old == new => {}
            _ => self.error.add(&scope.block, &name, Hazard::Name, ""),
        }
    }

    fn declare_variants(&mut self, scope: &mut Scope, descriptor: &TypeDescriptor) {
        match &descriptor.kind {
            TypeKind::Enum(variants) => {
                for (variant, value) in variants.iter().zip(0..) {
                    let name = variant.replace("::", "$");
                    if !is_identifier(&name) {
                        self.error.add(&scope.block, &name, Hazard::Name, "");
                    }
                    scope.variants.push((name.clone(), value));
                    self.declare(scope, name, Name::Fixed(Operand::Integer(value)));
                }
            }
            TypeKind::Composite(fields) => {
                fields.iter().for_each(|field| self.declare_variants(scope, &field.kind))
            }
            TypeKind::Bits(_) | TypeKind::Signed(_) => {}
        }
    }

    fn declare_atom(&mut self, scope: &mut Scope, name: String, atom: &AtomCopy) {
        if atom.kind == AtomKind::InOutParameter {
            self.error.add(&scope.block, &name, Hazard::Limit, "InOut");
        } else if !(1..=64).contains(&atom.bits) {
            self.error.add(&scope.block, &name, Hazard::Limit, &format!("{} bits", atom.bits));
        }
        self.declare_variants(scope, &atom.descriptor);
        let shape = Shape {
            width: atom.bits.clamp(1, 64) as u32,
            signed: matches!(atom.descriptor.kind, TypeKind::Signed(_)),
        };
        let (signal, is_clock) = (self.signals.len(), atom.descriptor.name == "clock");
        if is_clock && matches!(atom.kind, AtomKind::OutputParameter | AtomKind::Constant) {
            self.error.add(&scope.block, &name, Hazard::DerivedClock, "");
        }
        let mut driver = None;
        let entry = match atom.kind {
            AtomKind::InputParameter => Name::Signal(signal, Role::Input),
            AtomKind::OutputParameter => Name::Signal(signal, Role::Output),
            AtomKind::Constant => {
                let (verilog_width, value) =
                    parse_literal(&atom.value.to_string()).unwrap_or((64, 0));
                driver = Some(self.netlist.graph.constant(value));
                Name::Fixed(Operand::Constant {
                    value,
                    shape,
                    verilog_width: verilog_width.clamp(1, 64),
                })
            }
            _ => Name::Signal(signal, Role::Local),
        };
        let variants = match &atom.descriptor.kind {
            TypeKind::Enum(variants) => variants
                .iter()
                .filter_map(|name| name.rsplit("::").next())
                .map(str::to_owned)
                .collect(),
            _ => Vec::new(),
        };
        self.drivers.push(driver);
        self.signals.push(Signal {
            block: scope.block.clone(),
            name: name.clone(),
            shape,
            is_clock,
            variants,
        });
        self.declare(scope, name, entry);
    }

    fn add_primitive(&mut self, scope: &Scope, code: &str) -> Result<(), Hazard> {
        let port = |name: &str| match scope.names.get(name) {
            Some(&Name::Signal(signal, _)) => Ok(signal),
            _ => Err(Hazard::CustomVerilog),
        };
        let primitive = recognize(code, |name| Some(self.signals[port(name).ok()?].shape.width))?;
        let (parent, _) = scope.block.rsplit_once('.').unwrap_or_default();
        match primitive {
            Primitive::Dff { initial } => {
                let next = self.wire(port("d")?);
                self.add_register(parent, port("q")?, initial, next);
            }
            Primitive::Rom(contents) => {
                let data = port("data")?;
                self.drivers[data] = Some(self.add_memory(contents, port("address")?, data));
            }
            Primitive::SyncRom(contents) => {
                let read = self.add_memory(contents, port("address")?, port("data")?);
                self.add_register(parent, port("data")?, 0, read);
            }
            Primitive::Ram(contents) | Primitive::UndefinedRam(contents) => {
                let memory = self.netlist.memories.len();
                let read = self.add_memory(contents, port("read_address")?, port("read_data")?);
                self.add_register(parent, port("read_data")?, 0, read);
                let enable = self.wire(port("write_enable")?);
                let (address, data) =
                    (self.wire(port("write_address")?), self.wire(port("write_data")?));
                self.netlist.writes.push(WritePort { memory, read, enable, address, data });
            }
        }
        Ok(())
    }

    fn add_register(&mut self, block: &str, output: usize, initial: u64, next: NodeId) {
        let slot = self.slot(self.signals[output].shape.width, initial);
        self.drivers[output] = Some(slot);
        self.netlist.registers.push(Register { block: block.into(), slot, next });
    }

    /// Returns the word that `address` selects.
    fn add_memory(&mut self, mut contents: Vec<u64>, address: usize, data: usize) -> NodeId {
        let (memory, width) = (self.netlist.memories.len(), self.signals[data].shape.width);
        contents.iter_mut().for_each(|word| *word &= mask(width));
        self.netlist.memories.push(Memory { width, contents });
        let address = self.wire(address);
        self.netlist.graph.insert(Node::Read { memory, address, width })
    }
}
