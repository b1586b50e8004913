use crate::support::{Run, Sandbox, root};
use serde_json::{Value, json};

/// Raw samples at the receiver's own rate, which tests can join and alter.
pub const RAW: &str = "--format cs16 --sample-rate 9600";

fn reference(line: &str, name: &str) -> Run {
    Sandbox::new().run_with(line, root().join("tests/recordings").join(name))
}

fn map_samples(raw: &[u8], change: impl Fn([i16; 2]) -> [i16; 2]) -> Vec<u8> {
    let sample = |&[a, b, c, d]: &[u8; 4]| [[a, b], [c, d]].map(i16::from_le_bytes);
    raw.as_chunks().0.iter().map(sample).flat_map(change).flat_map(i16::to_le_bytes).collect()
}

fn swapped(raw: &[u8]) -> Vec<u8> {
    map_samples(raw, |[i, q]| [q, i])
}

fn silence(bits: usize) -> Vec<u8> {
    vec![0; 16 * bits]
}

#[test]
fn it_says_what_the_file_is_and_ends_with_a_summary() {
    let run = reference("rx", "files/stereo_audio.wav").succeeds().says("to 0x46B213E7");
    let run = run.notes("WAV, 16-bit audio (both channels), 48000 Hz");
    assert!(run.stderr.lines().last().unwrap().starts_with("1 message in "), "{run:?}");
    reference("rx", "files/truncated.wav").succeeds().notes("warning: the recording");
    reference("rx", "files/clipped_mistuned.wav").succeeds().notes("warning: clipping");
}

#[test]
fn level_and_offset_are_those_in_the_recording() {
    let sandbox = Sandbox::new();
    let near = |line: &Value, key: &str, expected: f64, within: f64| {
        assert!((line[key].as_f64().unwrap() - expected).abs() <= within, "{key} in {line}");
    };
    for (name, center) in [("a.wav", 1800), ("a.cf32", 0)] {
        sandbox.run(&format!("tx --voice 1 --center {} -o {name}", center - 200)).succeeds();
        let line = &sandbox.run(&format!("rx --json --center {center} {name}")).json()[0];
        near(line, "level_dbfs", -6.0, 2.0);
        near(line, "offset_hz", -200.0, 10.0);
    }
    let loud = sandbox.bytes(&format!("tx --voice 1 --center 100 {RAW}"));
    sandbox.write("quiet", map_samples(&loud, |[i, q]| [q / 100, i / 100]));
    let line = &sandbox.run(&format!("rx --json quiet {RAW}")).json()[0];
    near(line, "level_dbfs", -46.0, 2.0);
    near(line, "offset_hz", -100.0, 10.0);
    assert_eq!(line["inverted"], true);
    // Here the tuner's gain rises, and then drops between the two messages.
    let second = sandbox.bytes(&format!("tx --voice 2 --center 100 {RAW}"));
    sandbox.write(
        "both",
        [map_samples(&loud, |sample| sample.map(|part| part / 1000)), second].concat(),
    );
    let lines = sandbox.run(&format!("rx --json both --center 100 {RAW}")).json();
    near(&lines[0], "level_dbfs", -66.0, 2.0);
    near(&lines[1], "level_dbfs", -6.0, 2.0);
}

#[test]
fn without_a_message_it_finds_the_option_that_would_give_one() {
    for (line, name, advice) in [
        ("rx", "signals/minimodem_numeric_1200.wav", "--bit-rate 1200"),
        ("rx", "signals/minimodem_voice_paper.wav", "--profile paper"),
        ("rx --profile paper", "signals/minimodem_text.wav", "--profile standard"),
        ("rx --sample-rate 28800", "signals/liquid_full_3600.cf32", "--bit-rate 3600"),
        ("rx --sample-rate 9600", "signals/other_address.cf32", "--flag 0x06DADCE1"),
        ("rx", "files/g001_45.113M_250k.cu8", "--center 40000"),
    ] {
        let run = reference(line, name).succeeds().notes("no message").notes("1 burst");
        assert_eq!(run.notes(&format!("passes its checksum with {advice}\n")).stdout, "");
    }
    let line = "rx --sample-rate 9600 --profile paper";
    reference(line, "signals/end_flag_below_threshold.cf32").notes("flags without a good checksum");
}

#[test]
fn a_long_clean_signal_is_not_mistaken_for_its_sidelobes() {
    let sandbox = Sandbox::new();
    sandbox.run("tx --voice 1 --duration 30 --profile paper -o a.wav").succeeds();
    sandbox.run("rx a.wav --profile standard").notes("1 burst").notes("with --profile paper\n");
}

#[test]
fn thresholds_reach_the_receiver() {
    let line = "rx --sample-rate 9600 --profile paper --lock-rule hybrid-2-of-3";
    for (option, name) in [("--start-threshold 24", "start"), ("--end-threshold -26", "end")] {
        let name = format!("signals/{name}_flag_below_threshold.cf32");
        reference(&format!("{line} {option}"), &name).succeeds().says("data 0250");
    }
}

#[test]
fn a_message_in_both_polarities_is_printed_once() {
    let sandbox = Sandbox::new();
    for profile in ["standard", "paper"] {
        let sent = sandbox.bytes(&format!("tx --text ONCE --profile {profile} {RAW}"));
        sandbox.write("both", [swapped(&sent), silence(500), sent].concat());
        let run = sandbox.run(&format!("rx --json --profile {profile} both {RAW}"));
        assert_eq!(run.column("text"), ["ONCE"]);
        assert_eq!(run.column("inverted"), [true]);
    }
}

/// In the wrong polarity F*, a pause, the preamble and F make a frame whose XOR holds.
#[test]
fn a_pause_between_paper_frames_is_no_message() {
    let sandbox = Sandbox::new();
    let sent =
        sandbox.bytes(&format!("tx --voice 7 --sequence 0 --profile paper --repeats 2 {RAW}"));
    let paused: Vec<u8> =
        (0..130).flat_map(|bits| [sent.clone(), silence(bits)].concat()).collect();
    for samples in [swapped(&paused), paused] {
        sandbox.write("paused", samples);
        let run = sandbox.run(&format!("rx --json --profile paper paused {RAW}"));
        assert_eq!(run.column("payload_hex"), ["07"]);
    }
}

#[test]
fn a_paper_payload_that_ends_like_a_preamble_arrives_without_its_own_first_preamble() {
    let sandbox = Sandbox::new();
    sandbox.write("fives", [0x55; 9]);
    let sent = sandbox.bytes(&format!("tx --data fives --sequence 0 --profile paper {RAW}"));
    sandbox.write("late", [&silence(64), &sent[16 * 30..]].concat());
    let run = sandbox.run(&format!("rx --json --profile paper late {RAW}"));
    assert_eq!(run.column("payload_hex"), ["55".repeat(9)]);
}

#[test]
fn what_came_over_the_air_is_only_data() {
    let sandbox = Sandbox::new();
    let text = "$(touch x);`touch y`\"'\n\u{1b}[2J\u{9b}\u{202e}";
    sandbox.run_with("tx -o a.wav --text", text).succeeds();
    let hook = r#"cat > json; printf %s "$METEORGRAM_TEXT" > text; echo noise; exit 3"#;
    let plain = sandbox.run_with("rx a.wav --on-alert", hook).succeeds().notes("command failed");
    let json = sandbox.run("rx a.wav --json");
    assert_eq!(json.column("text"), [text]);
    let variable = String::from_utf8(sandbox.read("text")).unwrap();
    assert!(
        plain.stdout.ends_with(&format!("  {variable}\n")) && variable.starts_with("$(touch x)")
    );
    for shown in [plain.stdout, json.stdout] {
        assert!(!shown.trim_end().contains(['\n', '\u{1b}', '\u{9b}', '\u{202e}']), "{shown}");
    }
    assert_eq!(serde_json::from_slice::<Value>(&sandbox.read("json")).unwrap()["text"], text);
    assert_eq!(sandbox.files(), ["a.wav", "json", "text"]);
}

#[test]
fn it_draws_and_annotates() {
    let sandbox = Sandbox::new();
    sandbox.run("tx --text <b>&FLOOD -o a.wav").succeeds();
    let run = sandbox.run("rx a.wav --json --picture a.svg --annotations notes.sigmf-meta");
    let svg = String::from_utf8(sandbox.read("a.svg")).unwrap();
    assert!(svg.contains("&amp;FLOOD") && !svg.contains("<b>") && svg.contains("deliveries: 1"));
    assert!(svg.contains("flags: ") && !svg.contains("flags: 0"));
    let notes: Value = serde_json::from_slice(&sandbox.read("notes.sigmf-meta")).unwrap();
    let [note] = &notes["annotations"].as_array().unwrap()[..] else { panic!("{notes}") };
    assert_eq!(note["core:label"], json!("<b>&FLOOD"));
    let end = ["core:sample_start", "core:sample_count"].map(|key| note[key].as_f64().unwrap());
    assert_eq!(end[0] + end[1], (run.json()[0]["time_s"].as_f64().unwrap() * 48e3).round());

    sandbox.run("rx notes.sigmf-meta --picture a.PNG").succeeds().says("FLOOD");
    assert!(sandbox.read("a.PNG").starts_with(b"\x89PNG"));
    sandbox.run("rx a.wav --annotations notes.sigmf-meta").fails(2, "exists already");
}

#[test]
fn bad_input_gets_one_error_and_leaves_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("tx --voice 1 -o a.wav").succeeds();
    sandbox.write("noise.bin", [7; 1000]);
    for (options, code, words) in [
        ("missing.wav", 1, "cannot open missing.wav"),
        (".", 1, "directory"),
        ("-", 1, "empty"),
        ("noise.bin", 1, "--format and --sample-rate"),
        ("noise.bin --format cu8", 1, "--sample-rate"),
        ("noise.bin --format cu9", 2, "cf32, cs16, cs8 or cu8"),
        ("a.wav --sample-rate nan", 2, "give hertz"),
        ("a.wav --sample-rate 1e12", 2, "64 MHz"),
        ("a.wav --sample-rate 2k", 1, "too low"),
        ("a.wav --center -30k", 2, "outside the recording's band"),
        ("a.wav --channel 2", 2, "channel"),
        ("a.wav --flag 0xFFFF0001", 2, "16"),
        ("a.wav --flag 0x46B213E7 --flag 0xB94DEC18", 2, "complement"),
        ("a.wav --start-threshold 33", 2, "from 1 to 32"),
        ("a.wav --bit-rate 9600", 2, "3600"),
        ("a.wav --engine fpga", 2, "model, gateware, verilator"),
        ("a.wav --picture a.gif", 2, ".png or .svg"),
        ("a.wav --picture none/a.png", 1, "folder does not exist"),
        ("a.wav --annotations a.json", 2, ".sigmf-meta"),
        ("a.wav --network none.toml", 1, "none.toml"),
    ] {
        let run = sandbox.run(&format!("rx {options}")).fails(code, words);
        assert!(run.stdout.is_empty() && run.stderr.matches("error:").count() == 1, "{run:?}");
    }
    let mut command = sandbox.command("rx a.wav --engine verilator");
    Run::of(command.env("VERILATOR", sandbox.path("none"))).fails(1, "VERILATOR");
    assert_eq!(sandbox.files(), ["a.wav", "noise.bin"]);
}
