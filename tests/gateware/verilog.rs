//! Edits emitted Verilog, and runs outside tools on it.

use meteorgram_simulator::{Design, PrintOptions, Verilated};
use std::fs;
use std::process::Command;
use tempfile::TempDir;

/// How rust-hdl's RAM reads.
pub const RAM_READ: &str = "read_data <= mem[read_address];";

/// The text that users get. The `fpga` crate's tests prove it equivalent to rust-hdl's.
pub fn printed(design: &Design) -> String {
    design.print(PrintOptions::default()).to_string()
}

/// Other Verilog with the ports of `design`, at power-up. Its build is kept for the next call.
pub fn verilated(design: &Design, verilog: &str) -> Verilated {
    let workshop = Workshop::new();
    workshop.write("all.v", verilog);
    let (sources, defines) = ([workshop.0.path().join("all.v")], ["NO_ICE40_DEFAULT_ASSIGNMENTS"]);
    Verilated::build_sources(design, &sources, &defines, env!("CARGO_TARGET_TMPDIR")).unwrap()
}

/// `verilog` with each module's name and text, up to its `endmodule`, passed through `edit`.
pub fn edit_modules(verilog: &str, mut edit: impl FnMut(&str, &str) -> String) -> String {
    let modules = verilog.split("endmodule").map(|text| {
        let header = text.lines().find_map(|line| line.strip_prefix("module "));
        match header.and_then(|header| header.split_once('(')) {
            Some((name, _)) => edit(name, text),
            None => text.to_owned(),
        }
    });
    modules.collect::<Vec<_>>().join("endmodule")
}

/// A folder in which tools run.
pub struct Workshop(pub TempDir);

impl Drop for Workshop {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.disable_cleanup(true);
            eprintln!("the files are kept in {}", self.0.path().display());
        }
    }
}

impl Workshop {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Requires success, and returns what the program printed.
    pub fn run(&self, program: &str, arguments: &[&str]) -> String {
        let output = Command::new(program).args(arguments).current_dir(self.0.path()).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        let printed =
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let tail = &printed[printed.floor_char_boundary(printed.len().saturating_sub(2000))..];
        assert!(output.status.success(), "{program}: {tail}");
        printed
    }
}
