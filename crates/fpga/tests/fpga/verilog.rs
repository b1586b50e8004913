//! The Verilog that users get: its length, its comments and Verilator's lint.

use crate::cores::CORES;
use crate::succeed;
use meteorgram_fpga::{Board, CoreKind, Files, Options, Station};
use meteorgram_simulator::Design;
use std::path::Path;
use std::sync::LazyLock;

pub static STATIONS: LazyLock<Vec<Station>> = LazyLock::new(|| {
    Board::all().iter().map(|board| Station::new(board, &Options::default()).unwrap()).collect()
});

pub fn verilog<'a>(design: &Design, files: &'a Files) -> &'a str {
    files.iter().find(|(name, _)| *name == format!("{}.v", design.name())).unwrap().1
}

pub fn station(board: &str) -> &'static Station {
    STATIONS.iter().find(|station| station.board().name() == board).unwrap()
}

fn of_station(board: &str) -> &'static str {
    verilog(station(board).design(), station(board).files())
}

fn every_text() -> impl Iterator<Item = &'static str> {
    let cores = CORES.iter().map(|core| verilog(core.design(), core.files()));
    cores.chain(STATIONS.iter().map(|station| verilog(station.design(), station.files())))
}

#[test]
fn the_text_is_short_enough_to_read() {
    assert!(of_station("icebreaker").lines().count() < 10_000);
    let filter =
        &CORES[CoreKind::ALL.iter().position(|&it| it == CoreKind::MatchedFilter).unwrap()];
    assert!(verilog(filter.design(), filter.files()).lines().count() < 250);
}

#[test]
fn the_default_design_holds_the_three_blocks_of_the_paper() {
    let verilog = of_station("ulx3s-85f");
    for block in ["matched_filter", "synchronizer", "voter"] {
        assert!(verilog.contains(&format!("\nmodule meteorgram_station_{block}(")), "{block}");
    }
    for words in ["// The cyclic address register.", "STATE_ACCUMULATE: begin", "for (i = 0; i < "]
    {
        assert!(verilog.contains(words), "{words}");
    }
}

#[test]
fn every_module_says_what_it_is_and_where_its_source_is() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for text in every_text() {
        let lines: Vec<_> = text.lines().collect();
        for head in lines.windows(4).filter(|head| head[3].starts_with("module ")) {
            let source = head[2].strip_prefix("// Source: `").and_then(|it| it.split_once("` in "));
            let (name, file) = source.unwrap_or_else(|| panic!("{} is not Documented", head[3]));
            let source = std::fs::read_to_string(root.join(file)).unwrap();
            assert!(source.contains(&format!("struct {name}")), "{file}");
            assert!(head[0].starts_with("// ") && head[1] == "//", "{name} has no doc comment");
        }
    }
}

#[test]
#[ignore = "needs verilator"]
fn every_core_and_station_passes_verilators_lint() {
    let folder = tempfile::tempdir().unwrap();
    for text in every_text() {
        assert!(!text.contains("lint_off"));
        std::fs::write(folder.path().join("design.v"), text).unwrap();
        assert!(!succeed(folder.path(), "verilator", &["--lint-only", "design.v"]).contains('%'));
    }
}
