//! The names inside one module.

use crate::check::typing::Operand;
use crate::graph::Graph;
use crate::signal::Shape;
use crate::snapshot::AtomCopy;
use crate::syntax::{is_identifier, parse_literal};
use rust_hdl::core::prelude::{TypeDescriptor, TypeKind};
use std::collections::{HashMap, HashSet};
use std::ops::Index;

/// A symbol's place in its table.
pub type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Input,
    Output,
    Local,
    Constant(u64),
    /// A variant of an enum.
    State(u64),
    /// A register's value.
    Register,
    /// What that register takes at the next edge.
    Next(Id),
    /// A register's or memory's clock, which is the module's own.
    Clock,
    MemoryInput,
    MemoryOutput,
    ChildInput,
    ChildOutput,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// Its name in rust-hdl's Verilog.
    pub key: String,
    pub name: String,
    pub role: Role,
    pub shape: Shape,
    /// The variants of its type, if that is an enum.
    pub states: Vec<Id>,
    pub doc: Vec<String>,
}

impl Symbol {
    pub fn is_fixed(&self) -> bool {
        matches!(self.role, Role::Constant(_) | Role::State(_))
    }
}

#[derive(Default)]
pub struct Symbols {
    all: Vec<Symbol>,
    by_key: HashMap<String, Id>,
    taken: HashSet<String>,
}

impl Index<Id> for Symbols {
    type Output = Symbol;

    fn index(&self, id: Id) -> &Symbol {
        &self.all[id]
    }
}

/// `MatchedFilter` as `matched_filter`.
pub fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

impl Symbols {
    pub fn iter(&self) -> impl Iterator<Item = (Id, &Symbol)> {
        self.all.iter().enumerate()
    }

    pub fn find(&self, key: &str) -> Option<Id> {
        self.by_key.get(key).copied()
    }

    /// Takes the name `wanted`, or else the first free one like it.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !is_identifier(&name) || !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    fn push(&mut self, symbol: Symbol) -> Id {
        self.by_key.insert(symbol.key.clone(), self.all.len());
        self.all.push(symbol);
        self.all.len() - 1
    }

    /// `name` must have been claimed.
    pub fn add(
        &mut self,
        key: String,
        name: String,
        role: Role,
        atom: &AtomCopy,
        doc: Vec<String>,
    ) -> Id {
        let signed = matches!(atom.descriptor.kind, TypeKind::Signed(_));
        let width = match role {
            Role::Constant(_) => parse_literal(&atom.value.to_string()).map(|(width, _)| width),
            _ => None,
        };
        let shape = Shape { width: width.unwrap_or(atom.bits as u32).clamp(1, 64), signed };
        let states = self.add_states(&atom.descriptor);
        self.push(Symbol { key, name, role, shape, states, doc })
    }

    /// `VoterState::Take` becomes `STATE_TAKE`, and `Field::Body` becomes `FIELD_BODY`.
    fn add_states(&mut self, descriptor: &TypeDescriptor) -> Vec<Id> {
        let variants = match &descriptor.kind {
            TypeKind::Enum(variants) => variants,
            TypeKind::Composite(fields) => {
                fields.iter().for_each(|field| drop(self.add_states(&field.kind)));
                return Vec::new();
            }
            TypeKind::Bits(_) | TypeKind::Signed(_) => return Vec::new(),
        };
        let shape = Shape::unsigned(variants.len().next_power_of_two().ilog2().max(1));
        let add = |(variant, value): (&String, u64)| {
            let key = variant.replace("::", "$");
            self.find(&key).unwrap_or_else(|| {
                let (of, variant) = key.rsplit_once('$').unwrap_or(("", &key));
                let of = snake_case(of);
                let last_word = of.rsplit('_').next().unwrap_or_default();
                let name = format!("{last_word}_{}", snake_case(variant)).to_uppercase();
                let (name, role) = (self.claim(&name), Role::State(value));
                self.push(Symbol { key, name, role, shape, states: Vec::new(), doc: Vec::new() })
            })
        };
        variants.iter().zip(0..).map(add).collect()
    }

    /// What the symbol is to the rules of rust-hdl's Verilog.
    pub fn operand(&self, id: Id) -> Operand {
        let Symbol { role, shape, .. } = self[id];
        match role {
            Role::Constant(value) => Operand::Constant { value, shape, verilog_width: shape.width },
            Role::State(value) => Operand::Integer(value),
            // Only the types are wanted here, so any node will do.
            _ => Operand::Signal { node: Graph::default().constant(0), shape },
        }
    }
}
