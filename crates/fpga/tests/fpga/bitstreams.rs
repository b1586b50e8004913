//! Every board builds, and what the tools made of the station still receives.

use crate::succeed;
use meteorgram_fpga::{Board, Options, ReceiverKind, Report, STATION_MODULE, Station};
use meteorgram_gateware::StationConfig;
use meteorgram_model::{Config, Modulator, Sample, Tuning};
use meteorgram_modem::station::{self, Host};
use meteorgram_protocol::serial::{SelfTest, Waiting};
use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile};
use meteorgram_simulator::{Design, Direction, Machine, PrintOptions, Simulator, Verilated};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};
use std::time::Duration;
use std::{env, fs, thread};

/// The share by which other versions of the tools may move a count of cells.
const CELL_TOLERANCE: f64 = 0.1;

/// An ECP5 takes five minutes to place. These have the OrangeCrab's logic on its die or a larger one,
/// at half its clock, so only their pins are tried unless the table is rewritten.
const EASIER_BOARDS: [&str; 4] = ["ulx3s-12f", "ulx3s-25f", "ulx3s-45f", "colorlight-i5"];

/// The four ULX3S share a folder, and so one run of Yosys.
fn folder(board: &str) -> PathBuf {
    let name = if board.starts_with("ulx3s") { "ulx3s" } else { board };
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("boards").join(name.replace(" --profile ", "-"))
}

/// The one row of the table that is no board's default.
const CODED_ICEBREAKER: &str = "icebreaker --profile coded";

/// The first column of the table.
fn rows() -> Vec<String> {
    let boards = Board::all().into_iter().map(|board| board.name().to_owned());
    boards.chain([CODED_ICEBREAKER.into()]).collect()
}

fn default_station(row: &str) -> Station {
    let (board, mode) = row.split_once(" --profile ").unwrap_or((row, "standard"));
    let mut options = Options::default();
    options.set_mode(mode.parse().unwrap());
    Station::new(&Board::find(board).unwrap(), &options).unwrap()
}

/// Builds a board, once for all the tests.
fn built(board: &str) -> Report {
    type Reports = Mutex<Vec<(String, Report)>>;
    static FOLDERS: LazyLock<Vec<(PathBuf, Reports)>> =
        LazyLock::new(|| rows().iter().map(|row| (folder(row), Reports::default())).collect());
    let (folder, reports) = FOLDERS.iter().find(|entry| entry.0 == folder(board)).unwrap();
    let mut reports = reports.lock().unwrap();
    if !reports.iter().any(|(name, _)| name == board) {
        let report = default_station(board).build(folder, |stage| println!("{board}: {stage}"));
        reports.push((board.into(), report.unwrap_or_else(|error| panic!("{board}: {error}"))));
    }
    reports.iter().find(|(name, _)| name == board).unwrap().1.clone()
}

#[test]
#[ignore = "needs yosys, nextpnr and the packers of both families"]
fn every_board_meets_timing_and_the_table_is_current() {
    let updates = env::var_os("METEORGRAM_UPDATE").is_some();
    let mut boards = rows();
    boards.retain(|board| updates || !EASIER_BOARDS.contains(&board.as_str()));
    thread::scope(|scope| {
        scope.spawn(|| boards.iter().for_each(|board| drop(built(board))));
        scope.spawn(|| boards.iter().rev().for_each(|board| drop(built(board))));
    });

    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/boards.md");
    let mut text = fs::read_to_string(page).unwrap();
    for name in &boards {
        let clock_mhz = f64::from(default_station(name).board().clock_hz()) / 1e6;
        let Report { bitstream, cells, rams, dsps, fmax_mhz, .. } = built(name);
        assert!(fmax_mhz >= clock_mhz && fs::metadata(bitstream).unwrap().len() > 30_000);
        let start = format!("| `{name}` | ");
        let station = format!("{start}{} | ", default_station(name).contents());
        let row = format!("{station}{cells} | {rams} | {dsps} | {clock_mhz} | {fmax_mhz:.1} |");
        let kept = text.lines().find(|line| line.starts_with(&start)).expect(name).to_owned();
        let kept_cells =
            kept.strip_prefix(&station).and_then(|rest| rest.split(' ').next()?.parse().ok());
        let near = |kept: f64| (kept / f64::from(cells.used) - 1.0).abs() < CELL_TOLERANCE;
        if updates {
            text = text.replacen(&kept, &row, 1);
            fs::write(page, &text).unwrap();
        } else {
            assert!(
                kept_cells.is_some_and(near),
                "run this test with METEORGRAM_UPDATE=1 for {row}"
            );
        }
    }
}

#[test]
#[ignore = "needs yosys, nextpnr-ecp5 and ecppack"]
fn the_easier_boards_scripts_build_a_design_with_their_ports() {
    for board in EASIER_BOARDS {
        let (station, scratch) = (default_station(board), tempfile::tempdir().unwrap());
        station.emit(scratch.path()).unwrap();
        let ports = |direction| {
            let ports = station.design().ports_facing(direction);
            ports.map(|port| port.name.as_str()).collect::<Vec<_>>().join(", ")
        };
        let (inputs, outputs) = (ports(Direction::Input), ports(Direction::Output));
        let shifter = format!(
            "module {STATION_MODULE}(input clock, {inputs}, output reg {outputs});
             always @(posedge clock) {{{outputs}}} <= {{{outputs}, ^{{{inputs}}}}};
             endmodule"
        );
        fs::write(scratch.path().join(format!("{STATION_MODULE}.v")), shifter).unwrap();
        succeed(scratch.path(), "sh", &["build.sh"]);
        assert!(scratch.path().join(format!("{STATION_MODULE}.bit")).exists(), "{board}");
    }
}

/// Powers a station up, plays a frame into its pins, and gives what its serial port reports.
fn receive(config: &StationConfig, machine: impl Machine) -> Waiting {
    let air = RefCell::new(VecDeque::<Sample>::new());
    let radio = |_| air.borrow_mut().pop_front().unwrap_or_default();
    let mut board = station::Board::new(machine, config, radio).unwrap();
    board.run(Duration::from_millis(1)).unwrap();
    let mut host = Host::connect(board).unwrap();
    host.settle().unwrap();
    assert_eq!(host.report().self_test == SelfTest::Passed, config.transmitter);

    let (receiver, body) = (config.receiver, Body::from_bytes(vec![0x01, 0x2A]).unwrap());
    let frame = Frame::new(receiver.profile(), receiver.bit_rate(), Flag::DEFAULT, body).unwrap();
    let tuning = Tuning::new(receiver.bit_rate(), config.sample_rate_hz().unwrap(), 0.0).unwrap();
    let (mut modulator, sliced) =
        (Modulator::new(tuning), ReceiverKind::of(&receiver) == ReceiverKind::Sliced);
    for bit in (0..3).flat_map(|_| frame.bits().iter().by_vals()) {
        let level = [if bit { 1 } else { -1 }, 0];
        modulator
            .push(bit, |sample| air.borrow_mut().push_back(if sliced { level } else { sample }));
    }
    host.refresh().unwrap();
    let waiting = host.waiting().expect("the next report brings the message").clone();
    assert_eq!(&waiting.body, frame.body());
    waiting
}

/// Holds the Verilog files in `folder` to the built-in simulator, level and offset included.
fn assert_receives(board: &str, folder: &Path, sources: &[&str]) {
    let station = default_station(board);
    assert_design_receives(station.design(), station.config(), folder, sources);
}

fn assert_design_receives(
    design: &Design,
    config: &StationConfig,
    folder: &Path,
    sources: &[&str],
) {
    let sources: Vec<_> = sources.iter().map(|name| folder.join(name)).collect();
    let defines = ["NO_ICE40_DEFAULT_ASSIGNMENTS", "NO_INCLUDES"];
    let netlist = Verilated::build_sources(design, &sources, &defines, folder).unwrap();
    let expected = receive(config, Simulator::new(design).unwrap());
    assert_eq!(receive(config, netlist), expected);
}

/// Writes the netlist that Yosys has after `commands`, and its cell models, as Verilog in `folder`.
fn write_netlist(folder: &Path, commands: &str, family: &str) {
    let script = format!(
        "{commands}; splitnets; opt_clean -purge; rename -hide; write_verilog -noattr netlist.v; \
         write_file cells.v +/{family}/cells_sim.v"
    );
    succeed(folder, "yosys", &["-q", "-p", &script]);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and verilator"]
fn the_unpacked_icestick_bitstream_receives() {
    let (bitstream, scratch) = (built("icestick").bitstream, tempfile::tempdir().unwrap());
    let here = scratch.path();
    // icebox_vlog reads no options in a constraint.
    let pins =
        fs::read_to_string(bitstream.with_extension("pcf")).unwrap().replace("-pullup yes ", "");
    fs::write(here.join("pins.pcf"), pins).unwrap();
    succeed(here, "iceunpack", &[bitstream.to_str().unwrap(), "chip.asc"]);
    let arguments = ["-n", STATION_MODULE, "-s", "-p", "pins.pcf", "-d", "tq144", "chip.asc"];
    let chip = succeed(here, "icebox_vlog", &arguments);
    // It declares the ports again as wires, which only a header without directions allows.
    let (header, body) = chip.split_once(");").unwrap();
    let ports = header.split_once('(').unwrap().1.replace(',', ";");
    let header = header.replace("input ", "").replace("output ", "");
    fs::write(here.join("chip.v"), format!("{header}); {ports};{body}")).unwrap();
    succeed(here, "yosys", &["-q", "-p", "write_file cells.v +/ice40/cells_sim.v"]);
    assert_receives("icestick", here, &["chip.v", "cells.v"]);
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and verilator"]
fn the_ice40_netlist_of_the_whole_station_receives() {
    built("icebreaker");
    let scratch = tempfile::tempdir().unwrap();
    let here = scratch.path();
    fs::copy(folder("icebreaker").join("netlist.json"), here.join("netlist.json")).unwrap();
    write_netlist(here, "read_json netlist.json", "ice40");
    assert_receives("icebreaker", here, &["netlist.v", "cells.v"]);
}

/// With the notch, all receivers and a board's clock, the netlist would run for longer than CI may.
#[test]
#[ignore = "needs yosys and verilator"]
fn the_ecp5_netlist_of_a_station_with_one_receiver_receives() {
    let config = StationConfig::new(Config::new(Profile::Standard, BitRate::R3600), 8_000_000);
    let design = meteorgram_gateware::station(STATION_MODULE, &config).unwrap();
    let scratch = tempfile::tempdir().unwrap();
    let here = scratch.path();
    fs::write(here.join("station.v"), design.print(PrintOptions::default()).to_string()).unwrap();
    write_netlist(
        here,
        &format!("read_verilog station.v; synth_ecp5 -top {STATION_MODULE}"),
        "ecp5",
    );
    let cells = fs::read_to_string(here.join("cells.v")).unwrap();
    let cells =
        cells.replace("module DP16KD", "module DP16KD_EMPTY") + include_str!("ecp5_cells.v");
    fs::write(here.join("cells.v"), cells).unwrap();
    assert_design_receives(&design, &config, here, &["netlist.v", "cells.v"]);
}
