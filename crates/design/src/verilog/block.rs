//! One block's contents, sorted into what its module declares.

use super::symbols::{Id, Role, Symbols};
use crate::primitive::{Primitive, recognize};
use crate::snapshot::{AtomCopy, Item, Snapshot};
use crate::syntax::parse_literal;
use rust_hdl::core::prelude::{AtomKind, Verilog};

pub struct Register {
    pub key: String,
    pub value: Id,
    pub next: Id,
    pub initial: u64,
}

pub enum MemoryKind {
    Ram,
    UndefinedRam,
    SyncRom,
    Rom,
}

pub struct Memory {
    pub key: String,
    pub name: String,
    pub doc: Vec<String>,
    pub kind: MemoryKind,
    pub contents: Vec<u64>,
}

pub struct Child<'a> {
    pub key: String,
    pub name: String,
    pub doc: Vec<String>,
    pub snapshot: &'a Snapshot,
}

#[derive(Default)]
pub struct Block<'a> {
    pub symbols: Symbols,
    /// The input that clocks its registers and memories.
    pub clock: String,
    /// For the loops that fill its memories.
    pub loop_variable: String,
    pub registers: Vec<Register>,
    pub memories: Vec<Memory>,
    pub children: Vec<Child<'a>>,
}

/// The items with rust-hdl's names, those of interfaces among them.
fn items(snapshot: &Snapshot) -> Vec<(String, &Item)> {
    let mut all = Vec::new();
    for (name, item) in &snapshot.items {
        match item {
            Item::Interface(interface) => {
                all.extend(
                    items(interface).into_iter().map(|(key, it)| (format!("{name}${key}"), it)),
                );
            }
            _ => all.push((name.clone(), item)),
        }
    }
    all
}

/// Each with whether it is an input.
fn ports(snapshot: &Snapshot) -> Vec<(String, &AtomCopy, bool)> {
    let ports = items(snapshot).into_iter().filter_map(|(key, item)| match item {
        Item::Atom(atom) if atom.kind == AtomKind::InputParameter => Some((key, atom, true)),
        Item::Atom(atom) if atom.kind == AtomKind::OutputParameter => Some((key, atom, false)),
        _ => None,
    });
    ports.collect()
}

fn plain(key: &str) -> String {
    key.replace('$', "_")
}

fn is_clock(atom: &AtomCopy) -> bool {
    atom.descriptor.name == "clock"
}

impl<'a> Block<'a> {
    /// The ports of the top keep rust-hdl's names, by which its users know them.
    pub fn new(snapshot: &'a Snapshot, is_top: bool) -> Self {
        let mut block = Self::default();
        let doc = |key: &str| match key.split_once('$') {
            None => snapshot.notes.of_field(key),
            Some((array, "0")) => snapshot.notes.of_field(array),
            Some(_) => Vec::new(),
        };
        for (key, atom, is_input) in ports(snapshot) {
            let name = block.symbols.claim(&if is_top { key.clone() } else { plain(&key) });
            if is_clock(atom) && block.clock.is_empty() {
                block.clock.clone_from(&name);
            }
            let (role, doc) = (if is_input { Role::Input } else { Role::Output }, doc(&key));
            block.symbols.add(key, name, role, atom, doc);
        }
        // The fields take their names before the ports of children, which are made of two.
        let mut inner = Vec::new();
        for (key, item) in items(snapshot) {
            let (role, wanted, atom) = match item {
                Item::Child(child) => {
                    let name = block.symbols.claim(&plain(&key));
                    inner.push(Child { doc: doc(&key), key, name, snapshot: child });
                    continue;
                }
                Item::Atom(atom) if atom.kind == AtomKind::Constant => {
                    let (_, value) = parse_literal(&atom.value.to_string()).unwrap_or_default();
                    (Role::Constant(value), plain(&key).to_uppercase(), atom)
                }
                Item::Atom(atom) if block.symbols.find(&key).is_none() => {
                    (Role::Local, plain(&key), atom)
                }
                _ => continue,
            };
            let (name, doc) = (block.symbols.claim(&wanted), doc(&key));
            block.symbols.add(key, name, role, atom, doc);
        }
        inner.into_iter().for_each(|child| block.add(child));
        block.loop_variable = block.symbols.claim("i");
        block
    }

    fn add(&mut self, child: Child<'a>) {
        let ports = ports(child.snapshot);
        let port = |name: &str| ports.iter().find(|port| port.0 == name).map(|port| port.1);
        let primitive = match &child.snapshot.code {
            Verilog::Custom(code) => recognize(code, |name| Some(port(name)?.bits as u32)).ok(),
            _ => None,
        };
        let (kind, contents) = match primitive {
            None => {
                self.add_ports(&child, [Role::ChildInput, Role::ChildOutput]);
                return self.children.push(child);
            }
            Some(Primitive::Dff { initial }) => {
                return port("q").zip(port("clock")).into_iter().for_each(|(word, clock)| {
                    self.add_register(&child, word, clock, initial);
                });
            }
            Some(Primitive::Ram(contents)) => (MemoryKind::Ram, contents),
            Some(Primitive::UndefinedRam(contents)) => (MemoryKind::UndefinedRam, contents),
            Some(Primitive::SyncRom(contents)) => (MemoryKind::SyncRom, contents),
            Some(Primitive::Rom(contents)) => (MemoryKind::Rom, contents),
        };
        self.add_ports(&child, [Role::MemoryInput, Role::MemoryOutput]);
        let Child { key, name, doc, .. } = child;
        self.memories.push(Memory { key, name, doc, kind, contents });
    }

    fn add_ports(&mut self, child: &Child, [input, output]: [Role; 2]) {
        for (port, atom, is_input) in ports(child.snapshot) {
            let (name, role) = if is_clock(atom) && input == Role::MemoryInput {
                (self.clock.clone(), Role::Clock)
            } else {
                let name = self.symbols.claim(&format!("{}_{}", child.name, plain(&port)));
                (name, if is_input { input } else { output })
            };
            self.symbols.add(format!("{}${port}", child.key), name, role, atom, Vec::new());
        }
    }

    fn add_register(&mut self, child: &Child, word: &AtomCopy, clock: &AtomCopy, initial: u64) {
        let Child { key, name, doc, .. } = child;
        let symbols = &mut self.symbols;
        let next_name = symbols.claim(&format!("{name}_next"));
        let value =
            symbols.add(format!("{key}$q"), name.clone(), Role::Register, word, doc.clone());
        let next = symbols.add(format!("{key}$d"), next_name, Role::Next(value), word, Vec::new());
        symbols.add(format!("{key}$clock"), self.clock.clone(), Role::Clock, clock, Vec::new());
        self.registers.push(Register { key: key.clone(), value, next, initial });
    }
}
