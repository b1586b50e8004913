//! Prints everything of a module but its name: ports, declarations, logic, instances, registers.

use super::bits::{Bits, literal};
use super::block::{Block, Child, MemoryKind};
use super::expression::{Resize, Uses};
use super::process::{Processes, split};
use super::statement::{Code, Statement, targets, translate, uses};
use super::symbols::{Id, Role, Symbol};
use super::text::{Text, range};
use rust_hdl::core::ast::VerilogStatement as Source;
use std::collections::{BTreeMap, BTreeSet};

/// The module of a child.
pub struct Instance {
    pub module: String,
    /// rust-hdl's name and ours for each of its ports.
    pub ports: Vec<(String, String)>,
}

/// A signal with one value on every path, and the comments on it.
struct Wire {
    comments: Vec<String>,
    value: Code,
}

enum Logic {
    Wire(Id, Wire),
    Process(Vec<Statement>),
}

pub struct Module<'a> {
    block: &'a Block<'a>,
    logic: Vec<Logic>,
    /// The children's inputs whose value stands in the list of connections.
    connections: BTreeMap<Id, Wire>,
    clocked: Vec<Statement>,
    /// The signals that an `always` block drives.
    procedural: BTreeSet<Id>,
    uses: Uses,
}

fn leading_comments(code: &[Statement]) -> (Vec<String>, &[Statement]) {
    let comment = |statement: &Statement| match statement {
        Statement::Comment { text, .. } => Some(text.clone()),
        _ => None,
    };
    let comments: Vec<_> = code.iter().map_while(comment).collect();
    let rest = &code[comments.len()..];
    (comments, rest)
}

/// The signal and its value, if `code` is one assignment or a choice between two.
fn one_expression(code: &[Statement]) -> Option<(Id, Code)> {
    let whole = |block: &[Statement]| match block {
        [Statement::Assign { target, range, value }] if range.is_empty() => {
            Some((*target, value.clone())).filter(|_| !value.uses.symbols.contains(target))
        }
        _ => None,
    };
    let (Statement::If { condition, then, otherwise }, before) = code.split_last()? else {
        return whole(code);
    };
    let ((target, chosen), (same, other)) = (whole(then)?, whole(&[before, otherwise].concat())?);
    let text = format!("{} ? {} : {}", condition.text, chosen.text, other.text);
    let value = Code { text, uses: uses(code) };
    (target == same && !value.uses.symbols.contains(&target)).then_some((target, value))
}

impl<'a> Module<'a> {
    /// `constant` gives the value of a signal that never changes, by rust-hdl's name.
    pub fn new(
        block: &'a Block<'a>,
        source: &[Source],
        constant: impl Fn(&str) -> Option<u64>,
    ) -> Self {
        let symbols = &block.symbols;
        let Processes { combinational, clocked } = split(symbols, translate(symbols, source));
        let mut all_uses = uses(&clocked);
        let (mut logic, mut procedural) = (Vec::new(), BTreeSet::new());
        for (group, code) in combinational {
            let reads = uses(&code);
            // An `always` block that reads no signal would never run.
            let wakes =
                reads.symbols.iter().any(|id| !group.contains(id) && !symbols[*id].is_fixed());
            let fixed = |&id: &Id| {
                let text = literal(symbols[id].shape.width, constant(&symbols[id].key)?);
                let value = Code { text, uses: Uses::default() };
                Some(Logic::Wire(id, Wire { comments: Vec::new(), value }))
            };
            let (comments, rest) = leading_comments(&code);
            if let Some((target, value)) = one_expression(rest) {
                logic.push(Logic::Wire(target, Wire { comments, value }));
            } else if !wakes
                && let Some(wires) = group.iter().map(fixed).collect::<Option<Vec<_>>>()
            {
                logic.extend(wires);
                continue;
            } else {
                procedural.extend(group);
                logic.push(Logic::Process(code));
            }
            all_uses.add(&reads);
        }
        let mut module = Self {
            block,
            logic: Vec::new(),
            connections: BTreeMap::new(),
            clocked,
            procedural,
            uses: all_uses,
        };
        logic.into_iter().for_each(|logic| module.place(logic));
        module
    }

    fn place(&mut self, logic: Logic) {
        let symbols = &self.block.symbols;
        match logic {
            Logic::Wire(id, wire) if symbols[id].role == Role::ChildInput && !self.is_read(id) => {
                self.connections.insert(id, wire);
            }
            logic => self.logic.push(logic),
        }
    }

    fn is_read(&self, id: Id) -> bool {
        self.uses.symbols.contains(&id)
    }

    /// Whether the logic computes this signal outside the clocked process.
    fn is_combinational(&self, id: Id) -> bool {
        self.procedural.contains(&id)
            || self.logic.iter().any(|logic| matches!(logic, Logic::Wire(wire, _) if *wire == id))
    }

    fn declared(&self, id: Id, symbol: &Symbol) -> String {
        let rom_output = || {
            let mut roms =
                self.block.memories.iter().filter(|it| matches!(it.kind, MemoryKind::Rom));
            roms.any(|rom| symbol.key == format!("{}$data", rom.key))
        };
        let is_variable = match symbol.role {
            Role::Register => true,
            Role::MemoryOutput => !rom_output(),
            _ => self.procedural.contains(&id),
        };
        let kind = if is_variable { "reg " } else { "wire" };
        format!("{kind} {}{}", range(symbol.shape.width), symbol.name)
    }

    /// `attribute` goes before every memory.
    pub fn print(&self, instances: &[Instance], attribute: &str) -> String {
        let mut text = Text { depth: 1, ..Text::default() };
        self.print_ports(&mut text);
        text.lines.push_str(");\n");
        let head = std::mem::take(&mut text.lines);
        self.print_constants(&mut text);
        self.print_declarations(&mut text);
        self.uses.functions.iter().for_each(|&function| print_function(&mut text, function));
        self.print_logic(&mut text);
        for memory in &self.block.memories {
            text.gap();
            memory.print(&mut text, self.block, attribute);
        }
        for (child, instance) in self.block.children.iter().zip(instances) {
            self.print_instance(&mut text, child, instance);
        }
        self.print_registers(&mut text);
        format!("(\n{head}{}\nendmodule\n", text.lines.trim_end())
    }

    fn print_ports(&self, text: &mut Text) {
        let is_port = |(_, it): &(Id, &Symbol)| matches!(it.role, Role::Input | Role::Output);
        let mut ports = self.block.symbols.iter().filter(is_port).peekable();
        while let Some((id, symbol)) = ports.next() {
            let direction = if symbol.role == Role::Input { "input " } else { "output" };
            let comma = if ports.peek().is_some() { "," } else { "" };
            text.comments(&symbol.doc);
            text.line(&format!("{direction} {}{comma}", self.declared(id, symbol)));
        }
    }

    fn print_constants(&self, text: &mut Text) {
        let symbols = &self.block.symbols;
        let mut wanted = self.uses.symbols.clone();
        for (_, symbol) in symbols.iter() {
            if symbol.role == Role::Register || symbol.states.iter().any(|&id| self.is_read(id)) {
                wanted.extend(&symbol.states);
            }
        }
        for symbol in wanted.into_iter().map(|id| &symbols[id]) {
            let (Role::Constant(value) | Role::State(value)) = symbol.role else { continue };
            let (width, name) = (symbol.shape.width, &symbol.name);
            text.comments(&symbol.doc);
            text.line(&format!("localparam {}{name} = {};", range(width), literal(width, value)));
        }
    }

    fn print_declarations(&self, text: &mut Text) {
        let symbols = &self.block.symbols;
        let is_state = |symbol: &Symbol| symbol.role == Role::Register;
        for state_first in [true, false] {
            text.gap();
            for (id, symbol) in symbols.iter().filter(|(_, it)| is_state(it) == state_first) {
                let needed = match symbol.role {
                    Role::Register | Role::Local | Role::MemoryInput | Role::MemoryOutput => true,
                    Role::Next(_) | Role::ChildInput => self.is_combinational(id),
                    Role::ChildOutput => self.is_read(id),
                    Role::Input | Role::Output | Role::Clock => false,
                    Role::Constant(_) | Role::State(_) => false,
                };
                if needed {
                    text.comments(&symbol.doc);
                    text.line(&format!("{};", self.declared(id, symbol)));
                }
            }
        }
        if self.block.memories.iter().any(|memory| memory.background().is_some()) {
            text.line(&format!("integer {};", self.block.loop_variable));
        }
    }

    fn print_logic(&self, text: &mut Text) {
        let symbols = &self.block.symbols;
        let assign =
            |id: Id, range: &str, value: &str| format!("{}{range} = {value};", symbols[id].name);
        text.gap();
        for logic in &self.logic {
            match logic {
                Logic::Wire(id, wire) => {
                    text.comments(&wire.comments);
                    text.line(&format!("assign {}", assign(*id, "", &wire.value.text)));
                }
                Logic::Process(code) => {
                    let (comments, code) = leading_comments(code);
                    text.gap();
                    text.comments(&comments);
                    text.nested("always @* begin", "end", |text| text.statements(code, &assign));
                    text.gap();
                }
            }
        }
    }

    fn print_instance(&self, text: &mut Text, child: &Child, instance: &Instance) {
        let symbols = &self.block.symbols;
        text.gap();
        text.comments(&child.doc);
        text.nested(&format!("{} {} (", instance.module, child.name), ");", |text| {
            for (number, (key, port)) in (1..).zip(&instance.ports) {
                let Some(id) = symbols.find(&format!("{}${key}", child.key)) else { continue };
                let value = match self.connections.get(&id) {
                    Some(wire) => {
                        text.comments(&wire.comments);
                        &wire.value.text
                    }
                    None if symbols[id].role == Role::ChildOutput && !self.is_read(id) => "",
                    None => &symbols[id].name,
                };
                let comma = if number < instance.ports.len() { "," } else { "" };
                text.line(&format!(".{port}({value}){comma}"));
            }
        });
    }

    fn print_registers(&self, text: &mut Text) {
        let Block { symbols, registers, clock, .. } = self.block;
        if registers.is_empty() {
            return;
        }
        text.gap();
        text.nested("initial begin", "end", |text| {
            for register in registers {
                let Symbol { name, shape, states, .. } = &symbols[register.value];
                let state =
                    states.get(register.initial as usize).map(|&id| symbols[id].name.clone());
                let value = state.unwrap_or_else(|| literal(shape.width, register.initial));
                text.line(&format!("{name} = {value};"));
            }
        });
        let assign = |id: Id, range: &str, value: &str| match symbols[id].role {
            Role::Next(register) => format!("{}{range} <= {value};", symbols[register].name),
            _ => String::new(),
        };
        let direct = targets(&self.clocked);
        text.gap();
        text.nested(&format!("always @(posedge {clock}) begin"), "end", |text| {
            text.statements(&self.clocked, &assign);
            for register in registers.iter().filter(|register| !direct.contains(&register.next)) {
                let computed = self.is_combinational(register.next);
                let source = if computed { register.next } else { register.value };
                text.line(&assign(register.next, "", &symbols[source].name));
            }
        });
    }
}

fn print_function(text: &mut Text, function: Resize) {
    let (name, Resize { from, to }) = (function.name(), function);
    let argument = |width| Bits::named("value$", from, 0, width);
    let result = if to < from { Some(argument(to)) } else { argument(from).sign_extended(to) };
    let opening = format!("function {}{name}(input {}value$);", range(to), range(from));
    text.gap();
    text.nested(&opening, "endfunction", |text| {
        text.line(&format!("{name} = {};", result.unwrap_or_default().print().0));
    });
}
