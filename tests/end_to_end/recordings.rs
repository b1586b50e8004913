//! `rx` on the reference recordings, with each engine, and on other people's recordings.

use crate::support::{Run, Sandbox, root, shared};
use serde_json::Value;
use std::fs;

fn cases(folder: &str) -> Vec<Value> {
    let all = fs::read(root().join("tests/recordings/expected.json")).unwrap();
    let mut cases: Vec<Value> = serde_json::from_slice(&all).unwrap();
    cases.retain(|case| case["file"].as_str().unwrap().starts_with(folder));
    assert!(cases.len() > 10);
    cases
}

fn receive(sandbox: &Sandbox, case: &Value, engine: &str) -> Run {
    let mut command = sandbox.command(&format!("rx --json --engine {engine}"));
    // Verilator's makefiles refuse a folder with a space in its path.
    let spaced = sandbox.path("temp files");
    fs::create_dir_all(&spaced).unwrap();
    command.env("TMPDIR", &spaced).env("XDG_CACHE_HOME", &spaced);
    command.arg(root().join("tests/recordings").join(case["file"].as_str().unwrap()));
    Run::of(command.args(case["args"].as_array().unwrap().iter().map(|it| it.as_str().unwrap())))
}

/// Another engine must also give the model's times, levels and counts.
fn check(folder: &str, engine: &str) {
    let sandbox = Sandbox::new();
    for case in cases(folder) {
        let run = receive(&sandbox, &case, engine);
        if let Some(word) = case["refusal_names"].as_str() {
            assert_eq!(run.fails(1, word).stdout, "");
            continue;
        }
        let run = run.succeeds();
        let body = |line: &Value| {
            let (status, payload) = (line["status"].as_u64(), line["payload_hex"].as_str());
            format!("{:02x}{}", status.unwrap(), payload.unwrap())
        };
        assert_eq!(Value::from_iter(run.json().iter().map(body)), case["bodies"], "{case}");
        if engine != "model" {
            let model = receive(&sandbox, &case, "model");
            assert_eq!((run.stdout, run.stderr), (model.stdout, model.stderr));
        }
    }
}

#[test]
fn signals_on_the_model() {
    check("signals/", "model");
}

#[test]
fn trails_on_the_model() {
    check("trails/", "model");
}

#[test]
fn files_on_the_model() {
    check("files/", "model");
}

#[test]
fn signals_on_the_gateware() {
    check("signals/", "gateware");
}

#[test]
fn trails_on_the_gateware() {
    check("trails/", "gateware");
}

#[test]
#[ignore = "needs Verilator"]
fn signals_on_verilator() {
    check("signals/", "verilator");
}

#[test]
#[ignore = "needs the shared folder"]
fn foreign_recordings_are_read_to_their_end_and_deliver_nothing() {
    for (name, options, seconds) in [
        ("aausat_4.wav", "", "3.20"),
        ("acars_4_channels.wav", "--channel 3", "4.31"),
        ("gomx_1.wav", "", "2.98"),
        ("kiwisdr_iq.wav", "", "29.31"),
        ("msk144_181211_120500.wav", "", "15.00"),
        ("msk144_181211_120800.wav", "", "15.00"),
        ("pocsag_2400.flac", "", "1.60"),
        ("sigmf_logo.sigmf-data", "", "6.00"),
        ("sigmf_logo.sigmf-meta", "", "6.00"),
        ("upmsat_2.wav", "", "4.47"),
    ] {
        for profile in ["standard", "paper"] {
            let line = format!("rx --profile {profile} {options}");
            let run = Sandbox::new().run_with(&line, shared().join("foreign").join(name));
            let run = run.succeeds().notes(&format!("no message in {seconds} s"));
            assert!(run.stdout.is_empty() && !run.stderr.contains("passes"), "{run:?}");
        }
    }
    let unpicked = Sandbox::new().run_with("rx", shared().join("foreign/acars_4_channels.wav"));
    unpicked.fails(1, "from 1 to 4 with --channel");
}

#[test]
#[ignore = "needs the shared folder"]
fn of_scipys_wav_files_only_the_broken_ones_are_refused() {
    let refusals = [
        ("1234Hz", "too low"),
        ("no-data", "damaged"),
        ("incomplete-chunk", "damaged"),
        ("inconsistent", "damaged"),
    ];
    let files: Vec<_> = fs::read_dir(shared().join("foreign/scipy")).unwrap().collect();
    assert!(files.len() > 20);
    for file in files.into_iter().map(Result::unwrap) {
        let (name, run) =
            (file.file_name(), Sandbox::new().run_with("rx --channel 1", file.path()));
        let run = match refusals.iter().find(|(part, _)| name.to_str().unwrap().contains(part)) {
            Some((_, cause)) => run.fails(1, cause),
            None => run.succeeds(),
        };
        assert_eq!(run.stdout, "");
    }
}
