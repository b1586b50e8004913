//! A copy of a block's signals and code that outlives the block.
//!
//! Printing a memory's contents is slow, so each `hdl()` is called once. The copy is a `Block`
//! itself, which lets rust-hdl check it and write its Verilog.

use crate::notes::Notes;
use rust_hdl::core::prelude::{
    Atom, AtomKind, Block, Logic, PinConstraint, Probe, TypeDescriptor, VCDValue, Verilog,
    VerilogLiteral,
};

#[derive(Clone)]
pub(crate) struct AtomCopy {
    pub kind: AtomKind,
    pub bits: usize,
    pub descriptor: TypeDescriptor,
    pub value: VerilogLiteral,
    vcd: VCDValue,
    connected: bool,
    id: usize,
}

#[derive(Clone)]
pub(crate) enum Item {
    Atom(AtomCopy),
    Interface(Snapshot),
    Child(Snapshot),
}

#[derive(Clone, Default)]
pub(crate) struct Snapshot {
    pub code: Verilog,
    pub notes: Notes,
    pub items: Vec<(String, Item)>,
}

impl Snapshot {
    /// `None` if `block` is a bare signal, interface or array.
    pub fn of(block: &dyn Block) -> Option<Snapshot> {
        let mut copier = Copier::default();
        block.accept("top", &mut copier);
        match copier.current.items.pop() {
            Some((name, Item::Child(top))) if name == "top" => Some(top),
            _ => None,
        }
    }

    fn visit_items(&self, probe: &mut dyn Probe) {
        for (name, item) in &self.items {
            match item {
                Item::Atom(atom) => probe.visit_atom(name, atom),
                Item::Child(child) => child.accept(name, probe),
                Item::Interface(interface) => {
                    probe.visit_start_namespace(name, interface);
                    interface.visit_items(probe);
                    probe.visit_end_namespace(name, interface);
                }
            }
        }
    }
}

#[derive(Default)]
struct Copier {
    current: Snapshot,
    enclosing: Vec<Snapshot>,
}

impl Copier {
    fn close(&mut self, name: &str, item: fn(Snapshot) -> Item) {
        let done = std::mem::replace(&mut self.current, self.enclosing.pop().unwrap_or_default());
        self.current.items.push((name.to_owned(), item(done)));
    }
}

impl Probe for Copier {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.visit_start_namespace(name, node);
        self.current.code = node.hdl();
        self.current.notes = Notes::detach(&mut self.current.code);
    }

    fn visit_start_namespace(&mut self, _: &str, _: &dyn Block) {
        self.enclosing.push(std::mem::take(&mut self.current));
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let copy = AtomCopy {
            kind: atom.kind(),
            bits: atom.bits(),
            descriptor: atom.descriptor(),
            value: atom.verilog(),
            vcd: atom.vcd(),
            connected: atom.connected(),
            id: atom.id(),
        };
        self.current.items.push((name.to_owned(), Item::Atom(copy)));
    }

    fn visit_end_namespace(&mut self, name: &str, _: &dyn Block) {
        self.close(name, Item::Interface);
    }

    fn visit_end_scope(&mut self, name: &str, _: &dyn Block) {
        self.close(name, Item::Child);
    }
}

impl Logic for Snapshot {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        self.code.clone()
    }
}

impl Block for Snapshot {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        self.visit_items(probe);
        probe.visit_end_scope(name, self);
    }
}

impl Atom for AtomCopy {
    fn bits(&self) -> usize {
        self.bits
    }

    fn connected(&self) -> bool {
        self.connected
    }

    fn changed(&self) -> bool {
        false
    }

    fn kind(&self) -> AtomKind {
        self.kind
    }

    fn descriptor(&self) -> TypeDescriptor {
        self.descriptor.clone()
    }

    fn vcd(&self) -> VCDValue {
        self.vcd.clone()
    }

    fn id(&self) -> usize {
        self.id
    }

    fn verilog(&self) -> VerilogLiteral {
        self.value.clone()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}
