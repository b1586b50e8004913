//! Proves with Yosys that the Verilog that we print equals rust-hdl's own, block by block.
//!
//! In both texts a block's registers, memories and children are cut out and become ports. SAT then
//! shows that the logic between them is the same. With equal initial values, so is every cycle.

use crate::cores::CORES;
use crate::verilog::{station, verilog};
use crate::{run, succeed};
use meteorgram_simulator::{Design, PrintOptions, Twins};
use serde_json::{Map, Value, json};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
enum Text {
    RustHdl,
    Ours,
}

impl Text {
    fn name(self, (original, ours): &(String, String)) -> &str {
        if self == Self::RustHdl { original } else { ours }
    }

    fn is_module(self, twins: &Twins, name: &str) -> bool {
        match self {
            Self::RustHdl => twins.originals.iter().any(|original| original == name),
            Self::Ours => twins.module == name,
        }
    }
}

/// A module with no state, under our names.
#[derive(Default)]
struct Logic {
    ports: Map<String, Value>,
    cells: Map<String, Value>,
    /// What was cut out: each register's initial value, memory's contents and child's module.
    parts: BTreeMap<String, Value>,
}

impl Logic {
    fn new(module: &Value, text: Text, twins: &Twins, all: &[&Twins]) -> Self {
        let mut logic =
            Self { cells: module["cells"].as_object().unwrap().clone(), ..Self::default() };
        for port in &twins.ports {
            logic.ports.insert(port.1.clone(), module["ports"][text.name(port)].clone());
        }
        assert_eq!(logic.ports.len(), module["ports"].as_object().unwrap().len());
        for part in &twins.parts {
            let (name, ours) = (text.name(part), &part.1);
            let memory = |cell: &Value| {
                let id = cell["parameters"]["MEMID"].as_str().unwrap_or_default();
                [format!("\\{name}"), format!("\\{name}.mem")].contains(&id.to_owned())
            };
            if let Some(memory) = logic.take(memory) {
                logic.cut_memory(ours, &memory);
            } else if let Some(child) = logic.cells.remove(name) {
                let of = all.iter().find(|it| text.is_module(it, child["type"].as_str().unwrap()));
                logic.cut_child(ours, &child, text, of.unwrap());
            } else {
                let suffix = if text == Text::RustHdl { ".q" } else { "" };
                let wire = &module["netnames"][format!("{name}{suffix}")];
                let register = logic.take(|cell| cell["connections"]["Q"] == wire["bits"]);
                logic.cut(ours, &register.unwrap(), wire["attributes"]["init"].clone());
            }
        }
        logic
    }

    fn take(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Option<Value> {
        let name = self.cells.iter().find(|(_, cell)| is_wanted(cell))?.0.clone();
        self.cells.remove(&name)
    }

    /// What the cell took in, the logic now gives out.
    fn add_port(&mut self, name: String, direction_at_cell: &Value, bits: Value) {
        let direction = if direction_at_cell == "input" { "output" } else { "input" };
        self.ports.insert(name, json!({ "direction": direction, "bits": bits }));
    }

    fn cut(&mut self, name: &str, cell: &Value, initial: Value) {
        for (port, bits) in cell["connections"].as_object().unwrap() {
            if bits != &json!([]) {
                self.add_port(
                    format!("{name}.{port}"),
                    &cell["port_directions"][port],
                    bits.clone(),
                );
            }
        }
        let mut parameters = cell["parameters"].clone();
        parameters.as_object_mut().unwrap().remove("MEMID");
        self.parts.insert(name.to_owned(), json!([cell["type"], parameters, initial]));
    }

    fn cut_memory(&mut self, name: &str, memory: &Value) {
        self.cut(name, memory, Value::Null);
        let word = &memory["connections"]["RD_DATA"];
        if let Some(register) = self.take(|cell| &cell["connections"]["D"] == word) {
            self.cut(&format!("{name}.read"), &register, Value::Null);
        }
    }

    fn cut_child(&mut self, name: &str, child: &Value, text: Text, twins: &Twins) {
        for port in &twins.ports {
            let bits = &child["connections"][text.name(port)];
            if bits.as_array().is_some_and(|bits| !bits.is_empty()) {
                let direction = &child["port_directions"][text.name(port)];
                self.add_port(format!("{name}.{}", port.1), direction, bits.clone());
            }
        }
        self.parts.insert(name.to_owned(), twins.module.clone().into());
    }

    /// We leave a child's unused outputs open. As inputs that nothing reads, they match rust-hdl's.
    fn add_open_inputs(&mut self, original: &Self) {
        let mut unused_nets = 1u64 << 24..;
        for (name, port) in original.ports.iter().filter(|(_, port)| port["direction"] == "input") {
            let bits: Vec<_> =
                unused_nets.by_ref().take(port["bits"].as_array().unwrap().len()).collect();
            self.ports.entry(name).or_insert(json!({ "direction": "input", "bits": bits }));
        }
    }

    fn into_module(self) -> Value {
        json!({ "ports": self.ports, "cells": self.cells })
    }
}

/// The modules as Yosys reads them. All but those `kept` are merged into their parents.
fn modules<'a>(folder: &Path, verilog: &str, kept: impl Iterator<Item = &'a String>) -> Value {
    let keep: String =
        kept.map(|name| format!("setattr -mod -set keep_hierarchy 1 {name}\n")).collect();
    let script = format!(
        "read_verilog design.v; hierarchy; proc -norom\n{keep}\
         flatten; memory_collect; setundef -zero; write_json design.json"
    );
    fs::write(folder.join("design.v"), verilog).unwrap();
    fs::write(folder.join("read.ys"), script).unwrap();
    succeed(folder, "yosys", &["-q", "read.ys"]);
    let json = fs::read(folder.join("design.json")).unwrap();
    serde_json::from_slice::<Value>(&json).unwrap()["modules"].take()
}

/// The number of blocks proved, or what differs.
fn prove(design: &Design, ours: &str) -> Result<usize, String> {
    let (folder, printout) = (tempfile::tempdir().unwrap(), design.print(PrintOptions::default()));
    let (folder, all) = (folder.path(), printout.twins().collect::<Vec<_>>());
    let theirs = modules(folder, design.verilog(), all.iter().flat_map(|it| &it.originals));
    let ours = modules(folder, ours, all.iter().map(|it| &it.module));
    let (mut pairs, mut miters, mut proofs) = (Map::new(), String::new(), String::new());
    for (twins, block) in all.iter().flat_map(|it| it.originals.iter().map(move |name| (it, name)))
    {
        let gold = Logic::new(&theirs[block], Text::RustHdl, twins, &all);
        let mut gate = Logic::new(&ours[&twins.module], Text::Ours, twins, &all);
        if let Some((part, _)) =
            gold.parts.iter().find(|(part, it)| gate.parts.get(*part) != Some(it))
        {
            return Err(format!("{block}: {part} differs"));
        }
        gate.add_open_inputs(&gold);
        pairs.insert(format!("gold.{block}"), gold.into_module());
        pairs.insert(format!("gate.{block}"), gate.into_module());
        miters += &format!(
            "miter -equiv -flatten -make_assert gold.{block} gate.{block} miter.{block}\n"
        );
        proofs += &format!("log -stdout {block}; sat -verify -prove-asserts miter.{block}\n");
    }
    let blocks = pairs.len() / 2;
    fs::write(folder.join("pairs.json"), json!({ "modules": pairs }).to_string()).unwrap();
    // Merging equal cells spares SAT the multipliers.
    let script = format!(
        "read_json pairs.json\n{miters}delete gold.* gate.*; wreduce; opt_clean; opt_merge\n{proofs}"
    );
    fs::write(folder.join("prove.ys"), script).unwrap();
    let (proved, printed) = run(folder, "yosys", &["-q", "prove.ys"]);
    if proved { Ok(blocks) } else { Err(printed) }
}

#[test]
#[ignore = "needs yosys"]
fn every_core_equals_rust_hdls_verilog() {
    for core in &*CORES {
        assert!(prove(core.design(), verilog(core.design(), core.files())).unwrap() > 0);
    }
}

/// The other boards' stations differ from these in their constants alone.
#[test]
#[ignore = "needs yosys"]
fn the_stations_equal_rust_hdls_verilog() {
    for station in ["ulx3s-85f", "icebreaker", "icestick"].map(station) {
        assert!(prove(station.design(), verilog(station.design(), station.files())).unwrap() > 20);
    }
}

#[test]
#[ignore = "needs yosys"]
fn a_changed_text_is_not_proved() {
    let core = CORES.iter().find(|core| core.design().name() == "meteorgram_voter").unwrap();
    let text = verilog(core.design(), core.files());
    for (sound, broken, words) in [
        ("place <= place + 10'd1", "place <= place - 10'd1", "proof did fail"),
        (".place(place)", ".place(last_place)", "proof did fail"),
        ("if (copy_write_enable)", "if (!copy_write_enable)", "proof did fail"),
        ("extent = 11'd0", "extent = 11'd1", "extent differs"),
        ("copy[i] = 1'b0", "copy[i] = 1'b1", "copy differs"),
        ("posedge clock", "negedge clock", "differs"),
    ] {
        assert!(text.contains(sound), "{sound}");
        let error = prove(core.design(), &text.replace(sound, broken)).unwrap_err();
        assert!(error.contains(words), "{broken}: {error}");
    }
}
