//! The host commands, against a simulated board on a pseudo-terminal.

use crate::support::{Run, Sandbox};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

/// A board file whose slow clock keeps the simulation short.
fn slow_board(sandbox: &Sandbox) {
    let file =
        std::fs::read_to_string(crate::support::root().join("boards/icebreaker.toml")).unwrap();
    assert!(file.contains("clock_mhz = 12"));
    sandbox.write("slow.toml", file.replace("clock_mhz = 12", "clock_mhz = 6"));
}

pub struct SimulatedBoard {
    child: Child,
    pub port: String,
}

impl SimulatedBoard {
    pub fn start(sandbox: &Sandbox, options: &str) -> Self {
        slow_board(sandbox);
        Self::on(sandbox, "slow.toml", options)
    }

    pub fn on(sandbox: &Sandbox, board: &str, options: &str) -> Self {
        let mut command = sandbox.command(&format!("simulate-board --board {board} {options}"));
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let port = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { child, port }
    }

    pub fn run(&self, sandbox: &Sandbox, action: &str) -> Run {
        sandbox.run(&format!("station --port {} {action}", self.port))
    }

    pub fn switch_off(mut self) {
        interrupt(&self.child);
        assert!(self.child.wait().unwrap().success());
    }
}

impl Drop for SimulatedBoard {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn interrupt(child: &Child) {
    Run::of(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())])).succeeds();
}

#[test]
fn a_message_goes_from_one_board_through_a_channel_to_another() {
    let sandbox = Sandbox::new();
    let sender = SimulatedBoard::start(&sandbox, "--radio audio -o sent.wav");
    sender.run(&sandbox, "self-test").succeeds().says("passed");
    sender
        .run(&sandbox, "send --voice 1 --bit-rate 1200")
        .fails(1, "built for the standard profile at 2400");
    sender.run(&sandbox, "send --voice 1 --profile paper").fails(1, "not hold the paper profile");
    sender.run(&sandbox, "send --voice 1 --duration 1e6").fails(2, "at most 55924 s");
    sender
        .run(&sandbox, "send --text FLOOD --flag 0x1ACFF01C --repeats 6 --wait")
        .succeeds()
        .says("6 frames");
    sender.switch_off();
    sandbox.run("rx sent.wav --flag 0x1ACFF01C").succeeds().says("FLOOD");
    let trail = "{ start_s = 0.03, peak_db = 14, shape.underdense.tau_s = 0.2 }";
    sandbox.write(
        "link.toml",
        format!("version = 1\n[channel]\npath.trails = [{trail}]\nclock_error_ppm = 80\n"),
    );
    sandbox.run("channel sent.wav --settings link.toml -o heard.wav").succeeds();

    let receiver =
        SimulatedBoard::start(&sandbox, "--flag 0x1ACFF01C --input heard.wav --delay 0.5");
    let alerts = receiver.run(&sandbox, "listen --count 1 --json").succeeds().json();
    assert_eq!((alerts.len(), &alerts[0]["text"]), (1, &"FLOOD".into()));
    let status = &receiver.run(&sandbox, "status --json").succeeds().json()[0];
    assert_eq!((&status["messages_waiting"], &status["overruns"]), (&false.into(), &0.into()));
}

#[test]
fn a_station_is_configured_and_outlasts_garbage() {
    let sandbox = Sandbox::new();
    let board = SimulatedBoard::start(&sandbox, "--profile paper --receiver sliced --loop-back");
    board.run(&sandbox, "configure --flag 0x1ACFF01C").succeeds();
    board
        .run(&sandbox, "configure --lock-rule 3-of-4")
        .succeeds()
        .says("0x1ACFF01C")
        .says("3-of-4");
    board.run(&sandbox, "configure --start-threshold 33").fails(2, "from 1 to 32");
    let mut port = std::fs::OpenOptions::new().write(true).open(&board.port).unwrap();
    port.write_all(b"~AT+CGMI~\r\n}").unwrap();
    drop(port);

    board.run(&sandbox, "send --numeric 112 --flag 0x1ACFF01C --duration 500").succeeds();
    board.run(&sandbox, "self-test").fails(1, "is transmitting");
    board.run(&sandbox, "listen --count 1").succeeds().says("112");
    board.run(&sandbox, "status").succeeds().says("on the air");
    board.run(&sandbox, "stop").succeeds();
    let status = &board.run(&sandbox, "status --json --clear").succeeds().json()[0];
    assert!(status["transmitting"] == false && status["flags_seen"].as_u64() > Some(0), "{status}");
    board.run(&sandbox, "status").succeeds().says("flags seen        0");
}

#[test]
fn listening_goes_on_when_the_port_comes_back() {
    let sandbox = Sandbox::new();
    sandbox.run("station status").fails(2, "--port");
    sandbox.run("station --port port status").fails(1, "port: the port cannot be opened");
    sandbox.run("tx --profile paper --text BACK --repeats 3 -o back.wav").succeeds();
    let plug_in = |options: &str| {
        let board = SimulatedBoard::start(
            &sandbox,
            &format!("--profile paper --receiver sliced {options}"),
        );
        let _ = std::fs::remove_file(sandbox.path("port"));
        std::os::unix::fs::symlink(&board.port, sandbox.path("port")).unwrap();
        board
    };
    let first = plug_in("");
    let mut listen = sandbox.command("station --port port listen --count 1");
    let mut listener = listen.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut notes = BufReader::new(listener.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(notes.next().unwrap().contains("listening on"));
    // The name of a closed pseudo-terminal is soon another's.
    std::fs::remove_file(sandbox.path("port")).unwrap();
    first.switch_off();
    assert!(notes.next().unwrap().contains("unplugged"));
    let _second = plug_in("--input back.wav");
    Run::from(listener.wait_with_output().unwrap()).succeeds().says("BACK");
}

#[test]
fn the_host_chooses_among_the_profiles_that_a_station_holds() {
    let sandbox = Sandbox::new();
    let file = sandbox.run("boards ecp5").succeeds().stdout;
    sandbox.write("large.toml", file.replace("clock_mhz = 25", "clock_mhz = 6"));
    sandbox.write("net.toml", "version = 1\n[addresses]\ndam = 0x1ACFF01C\n");
    let board = SimulatedBoard::on(&sandbox, "large.toml", "--network net.toml --loop-back");
    let status = &board.run(&sandbox, "status --json").succeeds().json()[0];
    assert_eq!(status["profiles_held"], serde_json::json!(["standard", "paper", "coded"]));
    assert_eq!((&status["profile"], &status["key_lead_ms"]), (&"standard".into(), &300.0.into()));

    board.run(&sandbox, "configure --key-lead 20").succeeds().says("20 ms lead, 100 ms tail");
    board
        .run(&sandbox, "send --profile paper --numeric 112 --repeats 4 --wait")
        .succeeds()
        .says("0x1ACFF01C");
    board.run(&sandbox, "configure --profile standard").fails(1, "run listen");
    board.run(&sandbox, "listen --count 1").succeeds().says("112");
    board
        .run(&sandbox, "status")
        .succeeds()
        .says("paper profile")
        .says("standard, paper and coded");
    board.run(&sandbox, "configure --network net.toml").succeeds().says("standard profile");
    board.run(&sandbox, "configure --flag 0x1ACFF01C --flag 0xE25A3C71").succeeds();
    board.run(&sandbox, "send --voice 1").fails(2, "say which address");
}

#[test]
fn a_clock_that_is_too_fast_for_the_dac_is_a_warning() {
    let sandbox = Sandbox::new();
    let file = sandbox.run("boards ice40").succeeds().stdout;
    sandbox.write("fast.toml", file.replace("clock_mhz = 12", "clock_mhz = 27"));
    assert!(sandbox.run("emit --board fast.toml").succeeds().stderr.contains("52734 Hz"));
    assert!(
        !sandbox.run("emit --board fast.toml --no-transmitter").succeeds().stderr.contains("Hz")
    );
}
