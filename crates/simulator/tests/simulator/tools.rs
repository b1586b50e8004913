//! The same vectors in Icarus, Verilator and Yosys's netlist.

use crate::operators::{Operators, Storage};
use crate::random_logic::{expressions, statements};
use crate::{pipeline_design, pipeline_vectors, random_vectors};
use meteorgram_simulator::{
    Design, PrintOptions, Simulator, Vectors, Verilated, Waveform, WaveformOptions,
};
use std::fs;
use std::path::Path;
use std::process::{Command, Output};

fn run(folder: &Path, program: &str, arguments: &[&str]) -> Output {
    Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap_or_else(|error| panic!("{program}: {error}"))
}

fn succeed(folder: &Path, program: &str, arguments: &[&str]) {
    let output = run(folder, program, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// Whether the test bench exits with success, and what it prints.
fn icarus(verilog: &str, vectors: &Vectors) -> (bool, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("all.v"), verilog.to_owned() + &vectors.test_bench()).unwrap();
    succeed(folder.path(), "iverilog", &["-g2005", "-o", "bench", "all.v"]);
    let output = run(folder.path(), "vvp", &["-n", "bench"]);
    (output.status.success(), String::from_utf8_lossy(&output.stdout).into_owned())
}

fn assert_passes(verilog: &str, vectors: &Vectors) {
    assert_eq!(icarus(verilog, vectors), (true, format!("PASS {} cycles\n", vectors.cycles())));
}

/// The design as Yosys understands it.
fn through_yosys(design: &Design, folder: &Path, passes: &str) -> String {
    fs::write(folder.join("design.v"), design.verilog()).unwrap();
    succeed(
        folder,
        "yosys",
        &["-q", "-p", &format!("read_verilog design.v; {passes}; write_verilog -noattr netlist.v")],
    );
    fs::read_to_string(folder.join("netlist.v")).unwrap()
}

/// rust-hdl's Verilog and our own.
fn both_texts(design: &Design) -> [String; 2] {
    [design.verilog().to_owned(), design.print(PrintOptions::default()).to_string()]
}

fn written_designs() -> [Design; 2] {
    [
        Design::new("operators", Operators::default()).unwrap(),
        Design::new("storage", Storage::default()).unwrap(),
    ]
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_agrees() {
    for design in written_designs()
        .into_iter()
        .chain(expressions::designs(1000))
        .chain((0..40).map(statements::design))
    {
        let vectors = random_vectors(&design, 100);
        both_texts(&design).iter().for_each(|verilog| assert_passes(verilog, &vectors));
    }
    let design = pipeline_design();
    let vectors = pipeline_vectors(&design);
    both_texts(&design).iter().for_each(|verilog| assert_passes(verilog, &vectors));
}

#[test]
#[ignore = "needs verilator"]
fn printed_operands_have_their_widths() {
    let folder = tempfile::tempdir().unwrap();
    let random = expressions::designs(300).into_iter().chain((0..5).map(statements::design));
    for design in written_designs().into_iter().chain(random).chain([pipeline_design()]) {
        let [_, printed] = both_texts(&design);
        fs::write(folder.path().join("design.v"), printed).unwrap();
        // Random logic has comparisons that always come out the same.
        let arguments = ["--lint-only", "-Wno-UNSIGNED", "-Wno-CMPCONST", "design.v"];
        succeed(folder.path(), "verilator", &arguments);
    }
}

#[test]
#[ignore = "needs iverilog"]
fn the_test_bench_fails_on_a_broken_design() {
    let design = pipeline_design();
    let broken = design.verilog().replace("source$valid = 1'b1", "source$valid = 1'b0");
    let (passed, printed) = icarus(&broken, &pipeline_vectors(&design));
    assert!(!passed && printed.starts_with("FAIL cycle 106: source$data is 0x0, but"), "{printed}");
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn yosys_reads_accepted_expressions_alike() {
    let folder = tempfile::tempdir().unwrap();
    for design in expressions::designs(300) {
        assert_passes(
            &through_yosys(&design, folder.path(), "proc; opt_expr; opt_clean"),
            &random_vectors(&design, 100),
        );
    }
}

#[test]
#[ignore = "needs verilator"]
fn verilator_agrees_and_its_library_is_reused() {
    let folder = tempfile::Builder::new().prefix("with space").tempdir().unwrap();
    for design in written_designs() {
        random_vectors(&design, 5000)
            .replay(&mut Verilated::build(&design, folder.path()).unwrap())
            .unwrap();
    }
    let design = pipeline_design();
    for _ in 0..2 {
        pipeline_vectors(&design)
            .replay(&mut Verilated::build(&design, folder.path()).unwrap())
            .unwrap();
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
#[ignore = "needs yosys and verilator"]
fn verilator_runs_an_ice40_netlist() {
    let (folder, design) =
        (tempfile::tempdir().unwrap(), Design::new("storage", Storage::default()).unwrap());
    through_yosys(
        &design,
        folder.path(),
        "synth_ice40 -top storage; write_file cells.v +/ice40/cells_sim.v",
    );
    let sources = ["netlist.v", "cells.v"].map(|name| folder.path().join(name));
    let mut netlist = Verilated::build_sources(
        &design,
        &sources,
        &["NO_ICE40_DEFAULT_ASSIGNMENTS"],
        folder.path(),
    )
    .unwrap();
    random_vectors(&design, 2000).replay(&mut netlist).unwrap();
}

/// The variable is set for a second copy of this test, since the process's own environment is shared.
#[test]
fn a_missing_verilator_names_the_remedy() {
    const MISSING: &str = "no-such-verilator";
    if std::env::var("VERILATOR").as_deref() != Ok(MISSING) {
        let mut again = Command::new(std::env::current_exe().unwrap());
        let output = again
            .arg("a_missing_verilator_names_the_remedy")
            .env("VERILATOR", MISSING)
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        return assert!(printed.contains("ok. 1 passed"), "{printed}");
    }
    let folder = tempfile::tempdir().unwrap();
    let message = Verilated::build(&pipeline_design(), folder.path()).unwrap_err().to_string();
    assert!(
        [MISSING, "apt install verilator", "set VERILATOR"]
            .iter()
            .all(|part| message.contains(part)),
        "{message}"
    );
}

#[test]
#[ignore = "needs gtkwave"]
fn gtkwave_keeps_the_names_of_enum_values() {
    let (folder, design) = (tempfile::tempdir().unwrap(), pipeline_design());
    let (simulator, path) = (Simulator::new(&design).unwrap(), folder.path().join("all.vcd"));
    let mut waveform =
        Waveform::create(simulator, &design, path, &WaveformOptions::default()).unwrap();
    crate::pipeline::feed(&mut waveform, 1, 50).unwrap();
    waveform.finish().unwrap();
    succeed(folder.path(), "vcd2fst", &["all.vcd", "all.fst"]);
    let converted = String::from_utf8(run(folder.path(), "fst2vcd", &["all.fst"]).stdout).unwrap();
    assert!(converted.contains("\nsDrain ") && converted.contains(" read_data [7:0] $end"));
}
