//! What release ff81bb4 stored, and its commands, flags and ports.

use crate::support::{Run, Sandbox, root};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};

fn stored() -> PathBuf {
    root().join("tests/release/ff81bb4")
}

fn list(name: &str) -> Value {
    serde_json::from_slice(&fs::read(stored().join(name)).unwrap()).unwrap()
}

fn words(array: &Value) -> impl Iterator<Item = &str> {
    array.as_array().unwrap().iter().map(|word| word.as_str().unwrap())
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::write(copy, fs::read(entry.path()).unwrap()).unwrap();
        }
    }
}

/// A string must stand in the output; an object's fields must all be equal in one line of it.
fn is_met(expected: &Value, stdout: &str) -> bool {
    let Some(fields) = expected.as_object() else {
        return stdout.contains(expected.as_str().unwrap());
    };
    let mut lines = stdout.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    lines.any(|line| fields.iter().all(|(key, value)| line.get(key) == Some(value)))
}

#[test]
fn its_commands_work_on_its_files() {
    let sandbox = Sandbox::new();
    copy_folder(&stored(), &sandbox.path(""));
    for entry in list("commands.json").as_array().unwrap() {
        let mut command = sandbox.command("");
        let run = Run::of(command.args(words(&entry["argv"])).env("METEORGRAM_STATE_DIR", "state"));
        assert_eq!(run.code.map(i64::from), entry["exit"].as_i64(), "{entry}\n{run:?}");
        for expected in entry["expect"].as_array().unwrap() {
            assert!(is_met(expected, &run.stdout), "{}: no {expected} in {run:?}", entry["argv"]);
        }
        assert!(entry.get("stdout_empty").is_none() || run.stdout.is_empty(), "{entry}\n{run:?}");
    }
}

#[test]
fn its_flags_are_still_offered() {
    let sandbox = Sandbox::new();
    for (command, flags) in list("flags.json").as_object().unwrap() {
        let line = command.strip_prefix("meteorgram").unwrap();
        let help = sandbox.run_with(line, "--help").succeeds().stdout;
        let offered: Vec<&str> = help.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
        for flag in words(flags) {
            assert!(offered.contains(&flag), "{command} has lost {flag}");
        }
    }
}

/// The direction and the width of each port of `module`, from lines like `input wire [7:0] data`.
fn ports(verilog: &str, module: &str) -> Vec<Value> {
    let opens = |line: &str| {
        let name = line.strip_prefix("module ").and_then(|rest| rest.split([' ', '(']).next());
        name == Some(module)
    };
    let lines = verilog.lines().map(|line| line.split("//").next().unwrap().trim());
    let body = lines.skip_while(|line| !opens(line)).take_while(|&line| line != "endmodule");
    let port = |line: &str| {
        let direction =
            ["input", "output"].into_iter().find(|&it| line.split(' ').next() == Some(it))?;
        let top = line.split_once('[').and_then(|(_, range)| range.split_once(':'));
        let width = top.map_or(1, |(top, _)| top.trim().parse::<u32>().unwrap() + 1);
        let name = line.split([';', ',', ')', '=']).next()?.split_whitespace().last()?;
        Some(serde_json::json!({ "name": name, "direction": direction, "width": width }))
    };
    body.filter_map(port).collect()
}

#[test]
fn its_ports_are_still_there_and_no_core_has_a_new_input() {
    for (name, entry) in list("ports.json").as_object().unwrap() {
        let (sandbox, module) = (Sandbox::new(), entry["module"].as_str().unwrap());
        Run::of(sandbox.command("").args(words(&entry["argv"])).args(["-o", "out"])).succeeds();
        let verilog = String::from_utf8(sandbox.read(&format!("out/{module}.v"))).unwrap();
        let (found, promised) = (ports(&verilog, module), entry["ports"].as_array().unwrap());
        for port in promised {
            assert!(found.contains(port), "{name} has lost {port}; it has {found:?}");
        }
        let is_core = entry["argv"][1] == "--core";
        for port in found.iter().filter(|port| is_core && port["direction"] == "input") {
            assert!(promised.contains(port), "{name} has the new input {port}");
        }
    }
}
