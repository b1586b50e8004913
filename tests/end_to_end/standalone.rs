//! `provision`, and from `tx` through a sky to speech at the pins of a board with no host.

use crate::station::SimulatedBoard;
use crate::support::{Run, Sandbox};
use meteorgram_fpga::{Board, Options, STATION_MODULE, Station};
use meteorgram_modem::station::{self, Flash, Surroundings};
use meteorgram_recording::{ReadOptions, Recording};
use meteorgram_sdr::BoardRadio;
use meteorgram_simulator::{Direction, Machine, Simulator, Verilated};
use std::f32::consts::TAU;
use std::process::Command;
use std::time::Duration;

const CLIP_HZ: f32 = 8000.0;
const TONE_HZ: f32 = 500.0;
const PROVISION: &str = "provision --board icebreaker --network village.toml";
const NETWORK: &str = "version = 1\naccept_only_protected = true\npads = { hq = 'hq.receive.pad' }\n\
                       addresses = { village = 0x63C438DE }\n\
                       [clips]\n7 = 'flood.wav'\n[standalone]\nalarm = [7]\nrepeats = 1\n";

/// A WAV file of eight bits.
fn tone(seconds: f32) -> Vec<u8> {
    let sample = |place| (128.0 + 100.0 * (TAU * TONE_HZ * place as f32 / CLIP_HZ).sin()) as u8;
    let (size, rate) = ((seconds * CLIP_HZ) as u32, CLIP_HZ as u32);
    let format = [16, 0x1_0001, rate, rate, 0x8_0001].map(u32::to_le_bytes).concat();
    let (sizes, data) =
        ([size + 36, size].map(u32::to_le_bytes), Vec::from_iter((0..size).map(sample)));
    [b"RIFF", &sizes[0][..], b"WAVEfmt ", &format, b"data", &sizes[1], &data].concat()
}

fn village() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("pad create hq --pages 9").succeeds();
    sandbox.write("flood.wav", tone(0.25));
    sandbox.write("village.toml", NETWORK);
    sandbox
}

/// The image, and a sky that has a trail in its first half second.
fn village_under_a_sky() -> Sandbox {
    let sandbox = village();
    let made = sandbox.run(&format!("{PROVISION} -o village.img")).succeeds();
    made.says("1 clip").says("9 unspent pages").notes("openFPGALoader").notes("--verify");
    sandbox
        .run("tx --flag 0x63C438DE --voice 7 --pad hq.send.pad --duration 1.5 -o sent.wav")
        .succeeds();
    sandbox.run("channel sent.wav --seed 47 -o sky.wav").succeeds();
    sandbox
}

/// The seconds for which the clip's tone is all that sounds, and loud.
fn seconds_of_tone(samples: &[f32], rate_hz: f32) -> f32 {
    const STRETCH_S: f32 = 0.02;
    let is_tone = |stretch: &&[f32]| {
        let turned = |(place, &sample): (usize, &f32)| {
            num_complex::Complex32::from_polar(sample, TAU * TONE_HZ * place as f32 / rate_hz)
        };
        let line = stretch.iter().enumerate().map(turned).sum::<num_complex::Complex32>();
        (0.75..0.85).contains(&(2.0 * line.norm() / stretch.len() as f32))
    };
    samples.chunks((STRETCH_S * rate_hz) as usize).filter(is_tone).count() as f32 * STRETCH_S
}

fn heard(sandbox: &Sandbox) -> f32 {
    let mut recording =
        Recording::open(sandbox.path("heard.wav"), &ReadOptions::default()).unwrap();
    let (rate_hz, mut samples) = (recording.signal().sample_rate(), Vec::<f32>::new());
    while let Some(block) = recording.read().unwrap() {
        samples.extend(block.i());
    }
    seconds_of_tone(&samples, rate_hz as f32)
}

#[test]
fn a_protected_alert_crosses_the_sky_is_spoken_once_and_waits_for_a_host() {
    let sandbox = village_under_a_sky();
    let simulate = "simulate-board --input sky.wav --speaker heard.wav --save-flash saved.img";
    let first = sandbox.run(&format!("{simulate} --flash village.img --delay 1.7 --duration 3"));
    first.succeeds().notes("alarm on");
    assert!((0.2..0.27).contains(&heard(&sandbox)), "{}", heard(&sandbox));

    let replay = sandbox.run(&format!("{simulate} --flash saved.img --delay 0.8 --duration 2"));
    assert!(!replay.succeeds().stderr.contains("alarm on"));
    assert_eq!(heard(&sandbox), 0.0);

    let board = SimulatedBoard::on(&sandbox, "icebreaker", "--flash saved.img");
    let listen = board.run(&sandbox, "listen --pad hq.receive.pad --json --count 1");
    assert_eq!(listen.succeeds().column("number"), [7]);
    // That host came while the station was starting, and has left it the image's address.
    board.run(&sandbox, "status").says("0x63C438DE");
    board.switch_off();
}

#[test]
fn a_blank_station_says_so_and_takes_an_image_through_its_port() {
    let sandbox = village();
    let board = SimulatedBoard::on(&sandbox, "icebreaker", "--standalone");
    board.run(&sandbox, "status").succeeds().says("FAULT: the flash has no image");
    sandbox.run(&format!("{PROVISION} --port {}", board.port)).succeeds().says("is ready");
    assert_eq!(board.run(&sandbox, "status --json").column("standalone"), ["ready"]);
    board.switch_off();
}

#[test]
fn what_cannot_go_into_an_image_is_refused_and_nothing_is_written() {
    let sandbox = village();
    let refused = |board: &str, code: i32, words: &str| {
        let line = format!("provision --board {board} --network village.toml -o village.img");
        sandbox.run(&line).fails(code, words);
        assert!(!sandbox.path("village.img").exists());
    };
    refused("icestick", 2, "[flash]");
    for (clip, words) in [
        (tone(123.0), "3.0 s too long"),
        (tone(80.0), "bytes too large"),
        (tone(0.0), "flood.wav"),
        (b"no sound".to_vec(), "a clip is a WAV or FLAC file"),
    ] {
        sandbox.write("flood.wav", clip);
        refused("ecp5", 1, words);
    }
    sandbox.write("flood.wav", tone(0.1));
    sandbox.run(&format!("{PROVISION} -o hq.receive.pad")).fails(2, "-o");
    sandbox.write("village.toml", NETWORK.replace("repeats = 1", "alarm_on_s = 99"));
    refused("ecp5", 1, "0.1 to 15 seconds");

    let file = sandbox.run("boards icebreaker").succeeds().stdout;
    sandbox.write("low.toml", file.replace("start = 0x100000", "start = 0x10000"));
    refused("low.toml", 1, "between 0x100000 and 0x1000000");
}

fn standalone(board: &str) -> Station {
    let mut options = Options::default();
    options.standalone = true;
    Station::new(&Board::find(board).unwrap(), &options).unwrap()
}

/// The changes of the alarm pin, and what the loudspeaker plays.
fn sounds(
    sandbox: &Sandbox,
    station: &Station,
    machine: impl Machine,
) -> (Vec<(Duration, bool)>, Vec<f32>) {
    let (config, area) = (station.config(), station.config().standalone.unwrap().whole());
    let mut flash = Flash::new(area.end as usize, 1);
    flash.load(area.start, &sandbox.read("village.img"));
    flash.haste = 400;
    let mut radio = BoardRadio::new(config).unwrap();
    let sky = Recording::open(sandbox.path("sky.wav"), &ReadOptions::default()).unwrap();
    radio.play(sky, Duration::from_millis(250)).unwrap();
    let parts = Surroundings::new(&machine, config.clock_hz, flash, &["speaker"]).unwrap();
    let mut board = station::Board::new(machine, config, |sent| radio.exchange(sent)).unwrap();
    board.surround(parts);
    board.run(Duration::from_millis(850)).unwrap();
    let parts = board.surroundings().unwrap();
    (parts.alarm_changes.clone(), parts.take_heard())
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40, icestorm and verilator"]
fn the_icebreaker_builds_and_its_netlist_speaks_as_the_simulator_does() {
    let (sandbox, station) = (village_under_a_sky(), standalone("icebreaker"));
    println!("{}", sandbox.run("build --board icebreaker --standalone -o out").succeeds().stdout);
    let script = "read_json out/netlist.json; splitnets; opt_clean -purge; rename -hide; \
                  write_verilog -noattr netlist.v; write_file cells.v +/ice40/cells_sim.v";
    let here = sandbox.path("");
    Run::of(Command::new("yosys").args(["-q", "-p", script]).current_dir(&here)).succeeds();
    let sources = ["netlist.v", "cells.v"].map(|name| sandbox.path(name));
    let defines = ["NO_ICE40_DEFAULT_ASSIGNMENTS"];
    let netlist = Verilated::build_sources(station.design(), &sources, &defines, &here).unwrap();

    let (alarm, speech) = sounds(&sandbox, &station, netlist);
    assert!(alarm[0].1 && seconds_of_tone(&speech, 12e6 / 1024.0) > 0.15);
    let simulator = Simulator::new(station.design()).unwrap();
    assert!((alarm, speech) == sounds(&sandbox, &station, simulator));
}

/// Placing the real logic takes ten minutes a board, so a shift register stands inside the real wrapper.
#[test]
#[ignore = "needs yosys, nextpnr-ecp5 and ecppack"]
fn the_ecp5_boards_pins_and_flash_clock_can_be_placed() {
    for board in ["ulx3s-12f", "colorlight-i5", "orangecrab"] {
        let (sandbox, station, file) =
            (Sandbox::new(), standalone(board), format!("{STATION_MODULE}.v"));
        sandbox.run(&format!("emit --board {board} --standalone -o .")).succeeds();
        let ports = |direction| {
            let ports = station.design().ports_facing(direction);
            Vec::from_iter(ports.map(|port| port.name.as_str())).join(", ")
        };
        let (inputs, outputs) = (ports(Direction::Input), ports(Direction::Output));
        let name = station.design().name();
        let emitted = String::from_utf8(sandbox.read(&file)).unwrap();
        let wrapper = &emitted[emitted.rfind("\nmodule ").unwrap()..];
        let shifter = format!(
            "module {name}(input clock, {inputs}, output reg {outputs});
             always @(posedge clock) {{{outputs}}} <= {{{outputs}, ^{{{inputs}}}}};
             endmodule {wrapper}"
        );
        sandbox.write(&file, shifter);
        Run::of(&mut Command::new(sandbox.path("build.sh"))).succeeds().says(".bit");
    }
}
