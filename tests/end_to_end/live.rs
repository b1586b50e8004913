//! Streams that stay open, Ctrl-C, and readers that go away.

use crate::rx::RAW;
use crate::support::{Run, Sandbox};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::time::Duration;
use std::{sync::mpsc, thread};

/// Turns a hang into a failure.
fn in_time<T: Send + 'static>(wait: impl FnOnce() -> T + Send + 'static) -> T {
    let (done, result) = mpsc::channel();
    thread::spawn(move || done.send(wait()));
    result.recv_timeout(Duration::from_secs(120)).expect("the program hangs")
}

fn start(sandbox: &Sandbox, line: &str) -> (Child, ChildStdin) {
    let mut command = sandbox.command(line);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let input = child.stdin.take().unwrap();
    (child, input)
}

fn next_line<R: Read + Send + 'static>(pipe: &mut Option<R>) -> String {
    let mut reader = BufReader::with_capacity(1, pipe.take().unwrap());
    let (line, reader) = in_time(|| ((&mut reader).lines().next().unwrap().unwrap(), reader));
    *pipe = Some(reader.into_inner());
    line
}

fn ending(child: Child) -> Run {
    in_time(|| child.wait_with_output().unwrap()).into()
}

#[cfg(unix)]
fn press_ctrl_c(child: &Child) {
    let line = format!("kill -INT {}", child.id());
    Run::of(std::process::Command::new("sh").args(["-c", &line])).succeeds();
}

#[test]
fn each_alert_is_printed_while_the_input_is_still_open() {
    let sandbox = Sandbox::new();
    for (sent_as, read_as) in [(RAW, RAW), ("", ""), ("--iq", "")] {
        let (mut child, mut input) = start(&sandbox, &format!("rx - --json {read_as}"));
        for text in ["FIRST", "SECOND"] {
            input
                .write_all(&sandbox.bytes(&format!("tx --text {text} --repeats 4 {sent_as}")))
                .unwrap();
            assert!(next_line(&mut child.stdout).contains(text));
        }
        drop(input);
        assert_eq!(ending(child).succeeds().notes("2 messages").stdout, "");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_silent_stream_with_summary_and_picture() {
    let sandbox = Sandbox::new();
    let (mut child, mut input) = start(&sandbox, &format!("rx - --picture a.png {RAW}"));
    input.write_all(&sandbox.bytes(&format!("tx --voice 7 {RAW}"))).unwrap();
    assert!(next_line(&mut child.stdout).contains("voice message 7"));
    press_ctrl_c(&child);
    ending(child).succeeds().notes("1 message in");
    assert_eq!(sandbox.files(), ["a.png"]);
}

#[cfg(unix)]
#[test]
fn rx_ends_when_its_reader_does_even_without_another_alert() {
    let sandbox = Sandbox::new();
    let (mut child, mut input) = start(&sandbox, &format!("rx - {RAW}"));
    input.write_all(&sandbox.bytes(&format!("tx --voice 7 {RAW}"))).unwrap();
    next_line(&mut child.stdout);
    child.stdout = None;
    assert!(!ending(child).succeeds().notes("1 message in").stderr.contains("error"));
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let sandbox = Sandbox::new();
    sandbox.run("tx --voice 7 -o a.wav").succeeds();
    for line in ["tx --voice 7 --duration 1e7", "rx a.wav", "channel a.wav"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let child = sandbox.command(line).stdout(writer).stderr(Stdio::piped()).spawn().unwrap();
        assert!(!ending(child).succeeds().stderr.contains("error"));
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_part_of_a_file() {
    let sandbox = Sandbox::new();
    let (mut child, _) = start(&sandbox, "tx --voice 7 --duration 1e5 -o a.sigmf-meta");
    assert!(next_line(&mut child.stderr).contains("on the air"));
    press_ctrl_c(&child);
    ending(child).fails(1, "interrupted");
    assert_eq!(sandbox.files(), [""; 0]);
}

#[test]
fn a_stream_that_stalls_is_reported_at_its_start_and_later() {
    let sandbox = Sandbox::new();
    let alert = |number| sandbox.bytes(&format!("tx --voice {number} {RAW}"));
    let [(mut silent, _open), (mut child, mut input)] =
        [(); 2].map(|()| start(&sandbox, &format!("rx - {RAW}")));
    input.write_all(&alert(1)).unwrap();
    while !next_line(&mut child.stderr).contains("warning: standard input has stalled") {}
    input.write_all(&alert(2)).unwrap();
    drop(input);
    ending(child).succeeds().notes("gives samples again").says("voice message 2");
    assert!(next_line(&mut silent.stderr).contains("has stalled"));
    silent.kill().and_then(|()| silent.wait()).unwrap();
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_the_alert_commands_that_run() {
    let sandbox = Sandbox::new();
    sandbox.write("hook", "echo sounding; sleep 600");
    let line = format!("rx - {RAW} --on-alert-timeout 900 --on-alert");
    let mut command = sandbox.command(&line);
    command.arg("sh hook").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(&sandbox.bytes(&format!("tx --voice 7 {RAW}"))).unwrap();
    while next_line(&mut child.stderr) != "sounding" {}
    press_ctrl_c(&child);
    ending(child).succeeds().notes("the alert command failed");
}

#[test]
fn the_draft_of_a_killed_writer_is_cleared_away_and_that_of_a_live_one_is_not() {
    let sandbox = Sandbox::new();
    for _ in 0..3 {
        let (mut child, mut input) = start(&sandbox, &format!("channel - {RAW} -o a.wav"));
        // More than a pipe holds, so that it has begun its output.
        input.write_all(&vec![1; 1 << 20]).unwrap();
        sandbox.run("tx --voice 7 -o b.wav").succeeds();
        assert_eq!(sandbox.files().len(), 2, "{:?}", sandbox.files());
        child.kill().and_then(|()| child.wait()).unwrap();
    }
    sandbox.run("tx --voice 7 -o b.wav").succeeds();
    assert_eq!(sandbox.files(), ["b.wav"]);
}
