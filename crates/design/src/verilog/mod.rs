//! Prints a checked design as Verilog for people to read.

mod bits;
mod block;
mod expression;
mod memory;
mod module;
mod process;
mod statement;
mod symbols;
mod text;

use crate::design::Design;
use crate::notes::Notes;
use crate::snapshot::Snapshot;
use block::Block;
pub use memory::SPRAM_MACRO;
use module::{Instance, Module};
use rust_hdl::core::prelude::Verilog;
use std::fmt;
use symbols::{Role, snake_case};
use text::Text;

/// Stands on both sides of a module's number, until the modules have their names.
const UNNAMED: char = '\0';

/// How [`Design::print`] prints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PrintOptions {
    /// Gives every memory the attribute `no_rw_check`. Set it only if the design never uses a word
    /// that it reads in the cycle in which it is written; Yosys then leaves out the logic for that.
    pub no_rw_check: bool,
}

/// A design as Verilog-2005, which its `Display` gives.
///
/// It equals [`Design::verilog`] cycle by cycle, and has the same top module and ports. Registers
/// and memories stand inside their block, every operand has its width, and equal blocks share a module.
#[derive(Clone, Debug)]
pub struct Printout {
    /// Children come before their parents.
    modules: Vec<Printed>,
}

#[derive(Clone, Debug)]
struct Printed {
    notes: Notes,
    /// From the list of ports on.
    text: String,
    /// The fields that hold it.
    fields: Vec<String>,
    twins: Twins,
}

/// What a module and its parts are called here and in rust-hdl's Verilog, for proofs of equivalence.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Twins {
    /// Our name for the module.
    pub module: String,
    /// rust-hdl's module for each of its instances.
    pub originals: Vec<String>,
    /// rust-hdl's name and ours.
    pub ports: Vec<(String, String)>,
    /// The same for registers, memories and children.
    pub parts: Vec<(String, String)>,
}

impl Design {
    /// The design as Verilog for people to read. It is the same on every run.
    pub fn print(&self, options: PrintOptions) -> Printout {
        let mut printout = Printout { modules: Vec::new() };
        printout.add(self, options, &[], self.snapshot());
        printout.name_modules(self.name());
        printout
    }
}

impl Printout {
    /// Adds the block that the fields of `path` lead to, and returns its module's number.
    fn add(
        &mut self,
        design: &Design,
        options: PrintOptions,
        path: &[&str],
        snapshot: &Snapshot,
    ) -> usize {
        let block = Block::new(snapshot, path.is_empty());
        let instance = |child: &block::Child| {
            let path = [path, &[&child.key]].concat();
            let number = self.add(design, options, &path, child.snapshot);
            let ports = self.modules[number].twins.ports.clone();
            Instance { module: format!("{UNNAMED}{number}{UNNAMED}"), ports }
        };
        let instances: Vec<_> = block.children.iter().map(instance).collect();
        let constant = |key: &str| {
            let signal =
                design.signal_index(&[path, &[key]].concat().join(".").replace('$', "."))?;
            design.netlist().graph.as_constant(design.netlist().values[signal])
        };
        let print = |source| {
            let attribute = if options.no_rw_check { "(* no_rw_check *) " } else { "" };
            Module::new(&block, source, constant).print(&instances, attribute)
        };
        let text = match &snapshot.code {
            Verilog::Combinatorial(source) => print(source),
            // A register or memory that is a whole design has no block to stand in.
            Verilog::Custom(_) => design
                .verilog()
                .split_once('(')
                .map(|(_, rest)| format!("({rest}"))
                .unwrap_or_default(),
            _ => print(&[]),
        };
        let same = |module: &Printed| module.text == text && module.notes == snapshot.notes;
        let number = self.modules.iter().position(same).unwrap_or_else(|| {
            let (notes, twins) = (snapshot.notes.clone(), twins(&block));
            self.modules.push(Printed { notes, text, fields: Vec::new(), twins });
            self.modules.len() - 1
        });
        let module = &mut self.modules[number];
        module.fields.push(path.last().unwrap_or(&"").replace('$', "_"));
        module.twins.originals.push([&[design.name()], path].concat().join("$"));
        number
    }

    /// A module is named for its struct and, where that does not set it apart, for its field too.
    fn name_modules(&mut self, top: &str) {
        let by_struct = |module: &Printed| match &module.notes.name[..] {
            [] => module.fields.first().cloned().unwrap_or_default(),
            parts => snake_case(&parts.join("_")),
        };
        let stems: Vec<_> = self.modules.iter().map(by_struct).collect();
        let mut names = Vec::<String>::new();
        for (module, stem) in self.modules.iter().zip(&stems) {
            let mut name = format!("{top}_{stem}");
            if stems.iter().filter(|other| *other == stem).count() > 1
                && let Some(field) = module.fields.first().filter(|field| !stem.contains(*field))
                && module.fields.iter().all(|other| other == field)
            {
                name = format!("{name}_{field}");
            }
            let mut choices =
                [name.clone()].into_iter().chain((2..).map(|n| format!("{name}_v{n}")));
            names.extend(choices.find(|choice| !names.contains(choice)));
        }
        names.pop();
        names.push(top.to_owned());
        for (module, name) in self.modules.iter_mut().zip(&names) {
            let named = |(place, part): (usize, &str)| {
                let number = part.parse::<usize>().ok().filter(|_| place % 2 == 1);
                number.and_then(|number| names.get(number)).map_or(part, |name| name).to_owned()
            };
            module.text = module.text.split(UNNAMED).enumerate().map(named).collect();
            module.twins.module.clone_from(name);
        }
    }

    /// One for each module.
    #[doc(hidden)]
    pub fn twins(&self) -> impl Iterator<Item = &Twins> {
        self.modules.iter().map(|module| &module.twins)
    }
}

fn twins(block: &Block) -> Twins {
    let symbols = &block.symbols;
    let ports = symbols.iter().filter(|(_, it)| matches!(it.role, Role::Input | Role::Output));
    let parts = (block.registers.iter().map(|it| (&it.key, &symbols[it.value].name)))
        .chain(block.memories.iter().map(|it| (&it.key, &it.name)))
        .chain(block.children.iter().map(|it| (&it.key, &it.name)));
    Twins {
        ports: ports.map(|(_, it)| (it.key.clone(), it.name.clone())).collect(),
        parts: parts.map(|(key, name)| (key.clone(), name.clone())).collect(),
        ..Twins::default()
    }
}

/// The top module comes first, and every module before those that it holds.
impl fmt::Display for Printout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Text::default();
        for Printed { notes, text: body, twins, .. } in self.modules.iter().rev() {
            text.gap();
            text.comments(&notes.doc);
            if let Some(name) = notes.name.first() {
                text.comments(&[String::new(), format!("Source: `{name}` in {}", notes.file)]);
            }
            text.lines.extend(["module ", &twins.module, body]);
        }
        f.write_str(&text.lines)
    }
}
