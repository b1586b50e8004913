//! `station listen` acknowledges a message only once it is kept.

use crate::station::SimulatedBoard;
use crate::support::{Run, Sandbox};
use std::fs::{self, File};
use std::process::Command;

const PAD: &str = "--pad hq.receive.pad";

/// A board that hears a protected alert and then a plain one.
fn board_with_two_alerts(sandbox: &Sandbox) -> SimulatedBoard {
    sandbox.run("pad create hq --pages 20").succeeds();
    let send =
        |options| sandbox.bytes(&format!("tx --profile paper --repeats 3 --format cs16 {options}"));
    let air = [send("--text SECRET --pad hq.send.pad"), send("--text PLAIN")].concat();
    sandbox.write("air_48k.cs16", air);
    SimulatedBoard::start(sandbox, "--profile paper --receiver sliced --input air_48k.cs16")
}

#[test]
fn an_alert_that_no_pad_opens_is_held_and_holds_back_no_other() {
    for fault in ["no pad", "another pad", "no record"] {
        let sandbox = Sandbox::new();
        let board = board_with_two_alerts(&sandbox);
        sandbox.run("pad create other --pages 20").succeeds();
        sandbox.write("net.toml", "version = 1\nprofile = 'paper'\npads.hq = 'hq.receive.pad'");
        fs::rename(sandbox.path("hq.receive.pad.used"), sandbox.path("away")).unwrap();
        let options = match fault {
            "no pad" => "",
            "another pad" => "--pad other.receive.pad",
            _ => "--network net.toml",
        };
        let first = board.run(&sandbox, &format!("listen --count 1 {options}"));
        first.succeeds().notes("it is held in").says("PLAIN");

        fs::rename(sandbox.path("away"), sandbox.path("hq.receive.pad.used")).unwrap();
        let second = board.run(&sandbox, &format!("listen --count 1 {PAD}"));
        second.succeeds().notes("was held for its pad").says("SECRET");
        assert_eq!(fs::read_dir(sandbox.path(".state/held")).unwrap().count(), 0, "{fault}");
    }
}

#[test]
fn an_alert_that_cannot_be_kept_stays_in_the_station_and_is_no_replay() {
    let sandbox = Sandbox::new();
    let board = board_with_two_alerts(&sandbox);
    let listen = |pad| sandbox.command(&format!("station --port {} listen {pad}", board.port));

    sandbox.write("no-folder", "");
    let unheld = Run::of(listen("").env("METEORGRAM_STATE_DIR", "no-folder"));
    unheld.fails(1, "stays in the station");
    if let Ok(full) = File::options().write(true).open("/dev/full") {
        Run::of(listen(PAD).stdout(full)).fails(1, "cannot write to standard output");
    }
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    Run::of(listen(PAD).stdout(writer)).succeeds();
    let (line, mut shell) = (listen(PAD), Command::new("sh"));
    shell.args(["-c", "exec \"$0\" \"$@\" >&-"]).arg(line.get_program()).args(line.get_args());
    shell.current_dir(sandbox.path("")).env("METEORGRAM_STATE_DIR", sandbox.path(".state"));
    Run::of(&mut shell).fails(1, "standard output is closed");

    sandbox.run("pad status hq.receive.pad").says("20 of 20");
    let kept = board.run(&sandbox, &format!("listen --count 2 --json {PAD}")).succeeds();
    assert_eq!(kept.column("text"), ["SECRET", "PLAIN"]);
    sandbox.run("pad status hq.receive.pad").says("19 of 20");
}

#[test]
fn messages_in_turn_are_each_shown_once() {
    let sandbox = Sandbox::new();
    let send = |number| {
        let options = "--profile paper --repeats 3 --format cs16 --sequence 1";
        sandbox.bytes(&format!("tx {options} --voice {number}"))
    };
    let round = Vec::from_iter((1..=5).flat_map(send));
    sandbox.write("air_48k.cs16", [round.repeat(2), send(6)].concat());
    let options = "--profile paper --receiver sliced --input air_48k.cs16";
    let run = SimulatedBoard::start(&sandbox, options).run(&sandbox, "listen --count 6 --json");
    assert_eq!(run.succeeds().column("number"), [1, 2, 3, 4, 5, 6]);
}
