use crate::rx::RAW;
use crate::support::{Run, Sandbox};
use serde_json::json;
use std::process::Command;

/// The air interface's test vectors.
const VECTORS: [(&[&str], &str); 5] = [
    (&["--voice=7", "--sequence=0", "--profile=paper"], "000707"),
    (&["--voice=7", "--sequence=0"], "00077d8ec3d7"),
    (&["--numeric=(12) 3-", "--sequence=2"], "22f12ec3daff2016a1"),
    (&["--text=FLOOD", "--sequence=1"], "418d327cf88008982db2"),
    (&["--text=SHELTER", "--sequence=1", "--profile=paper"], "41a7222cca916900da"),
];

fn frame_bits(content: &str) -> String {
    let frame = format!("aaaaaaaa46b213e7{content}b94dec18");
    frame.chars().map(|digit| format!("{:04b}", digit.to_digit(16).unwrap())).collect()
}

/// The bits of clean [`RAW`] samples, by which way the phase turns within each.
pub fn bits_of(raw: &[u8]) -> String {
    let bit = |period: &[u8; 16]| {
        let value = |at: usize| i64::from(i16::from_le_bytes([period[at], period[at + 1]]));
        if value(0) * value(14) > value(2) * value(12) { '1' } else { '0' }
    };
    raw.as_chunks().0.iter().map(bit).collect()
}

#[test]
fn the_test_vectors_go_out_back_to_back() {
    for (options, content) in VECTORS {
        let output =
            Sandbox::new().command(&format!("tx --repeats 3 {RAW}")).args(options).output();
        assert_eq!(bits_of(&output.unwrap().stdout), frame_bits(content).repeat(3));
    }
}

#[test]
fn every_format_reads_back() {
    let sandbox = Sandbox::new();
    sandbox.write("bytes", [0, 0xFF, b'\n']);
    for (options, format, key, value) in [
        ("--voice 255", "voice", "number", json!(255)),
        ("--numeric -(12)U", "numeric", "text", json!("-(12)U")),
        ("--text -5C!", "text", "text", json!("-5C!")),
        ("--text Повінь", "utf-8", "text", json!("Повінь")),
        ("--data bytes", "data", "payload_hex", json!("00ff0a")),
        ("--template 3 --field Dee --field -4", "template", "fields", json!(["Dee", "-4"])),
    ] {
        sandbox.run(&format!("tx {options} -o a.wav")).succeeds();
        let run = sandbox.run("rx --json a.wav");
        assert_eq!((run.column("format"), run.column(key)), (vec![format.into()], vec![value]));
    }
}

#[test]
fn one_frame_reads_back_with_no_options_in_every_mode_and_container() {
    let sandbox = Sandbox::new();
    for profile in ["standard", "paper"] {
        for rate in [1200, 2400, 3600] {
            for output in [
                "a.wav",
                "b.wav --iq --center -5k --sample-rate 44100",
                "c.sigmf-meta",
                "d.sigmf-data --audio --center 2400",
                "e_250k.cu8 --sample-rate 250k",
                "f.cf32",
            ] {
                let mode = format!("--profile {profile} --bit-rate {rate}");
                sandbox
                    .run(&format!("tx --text LONE --sequence 1 --repeats 1 {mode} -o {output}"))
                    .succeeds();
                let run = sandbox.run_with("rx --json", output.split(' ').next().unwrap());
                assert_eq!(run.column("text"), ["LONE"], "{mode} {output}: {run:?}");
            }
        }
    }
}

#[test]
fn a_recording_does_not_overrule_an_option_or_a_network_file() {
    let sandbox = Sandbox::new();
    sandbox.write("net.toml", "version = 1");
    sandbox.run("tx --voice 1 --profile paper -o a.wav").succeeds();
    for options in ["--profile standard", "--network net.toml"] {
        assert_eq!(sandbox.run(&format!("rx a.wav {options}")).notes("--profile paper").stdout, "");
    }
}

#[test]
fn damaged_metadata_beside_raw_samples_is_named_and_can_be_overruled() {
    let sandbox = Sandbox::new();
    sandbox.run("tx --voice 1 -o a.cs16").succeeds();
    sandbox.write("a.cs16.sigmf-meta", "{,}");
    sandbox.run("rx a.cs16").fails(1, "in a.cs16.sigmf-meta, the SigMF metadata is not valid");
    sandbox.run("rx a.cs16 --format cs16 --sample-rate 48k").says("voice message 1");
}

#[test]
fn lengths_are_as_asked_and_as_stated() {
    let sandbox = Sandbox::new();
    let line = "tx --voice 7 --sequence 0 --duration 1 --sample-rate 44100";
    let run = sandbox.run(&format!("{line} -o a.wav")).succeeds();
    run.notes("144 bits, 60.0 ms on the air").notes("17 frames, 1.02 s of audio");
    let file = sandbox.read("a.wav");
    assert!(((file.len() - 44) / 2).abs_diff(44_982) <= 1);
    assert!(sandbox.bytes(line) == file);
}

#[test]
fn the_same_words_again_are_a_new_alert() {
    let sandbox = Sandbox::new();
    let send = |options| sandbox.bytes(&format!("tx --text AGAIN {RAW} {options}"));
    sandbox.write("all", [send("--sequence 14"), send(""), send("")].concat());
    assert_eq!(sandbox.run(&format!("rx --json all {RAW}")).column("sequence"), [14, 15, 0]);
}

#[test]
fn a_refusal_says_why_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("a.wav", "old");
    sandbox.write("long", [0; 80]);
    sandbox.write("flag", [0, 0x46, 0xB2, 0x13, 0xE7, 0]);
    sandbox.write("frame", b"\xaa\xaa\x46\xb2\x13\xe7\x00\x07\x7d\x8e\xc3\xd7\xb9\x4d\xec\x18");
    for (options, code, words) in [
        ("", 2, "--voice"),
        ("--voice 1 --text A", 2, "cannot be used with"),
        ("--voice 256", 2, "255"),
        ("--voice 1 --sequence 16", 2, "0 to 15"),
        ("--voice 1 --repeats 0", 2, "--repeats"),
        ("--voice 1 --duration nan", 2, "give seconds"),
        ("--voice 1 --sample-rate 4000", 2, "7200 Hz or more"),
        ("--voice 1 --sample-rate 6k --bit-rate 1200", 2, "too low"),
        ("--voice 1 --center 300", 2, "1200 Hz or more"),
        ("--voice 1 --flag 0x1", 2, "flag"),
        ("--voice 1 --pad hq", 2, "no pad"),
        ("--text=", 1, "empty"),
        ("--numeric 12A", 1, "'A'"),
        ("--data long", 1, "7 bytes too long"),
        ("--data missing", 1, "missing"),
        ("--data flag --profile paper", 1, "false start flag"),
        ("--data frame", 1, "shorter frame"),
    ] {
        for output in ["a.wav", "b.sigmf-meta --audio", "-"] {
            let run = sandbox.run(&format!("tx {options} -o {output}"));
            assert_eq!(run.fails(code, words).stdout, "");
        }
    }
    sandbox.run("tx --voice 1 --duration 1e6 -o a.wav").fails(1, "4 GiB");
    sandbox.run("tx --voice 1 -o a.mp3").fails(2, "must end in .wav");
    assert_eq!(sandbox.files(), ["a.wav", "flag", "frame", "long"]);
    assert_eq!(sandbox.read("a.wav"), b"old");
}

#[test]
#[ignore = "needs minimodem"]
fn minimodem_reads_the_test_vectors() {
    let sandbox = Sandbox::new();
    for (options, content) in VECTORS {
        for (rate, mark, space) in [("1200", "2100", "1500"), ("2400", "2400", "1200")] {
            Run::of(sandbox.command(&format!("tx --bit-rate {rate} -o a.wav")).args(options))
                .succeeds();
            let mut minimodem = Command::new("minimodem");
            // With no start bits to go by, it must not drop a word that it has doubts about.
            let framing = "--rx -q --binary-raw 32 --startbits 0 --stopbits 0 -c 0.1 -l 0.1";
            minimodem.args(framing.split(' '));
            minimodem.args(["-M", mark, "-S", space, rate, "-f"]).arg(sandbox.path("a.wav"));
            let bits = Run::of(&mut minimodem).succeeds().stdout.replace('\n', "");
            assert!(bits.contains(&frame_bits(content).repeat(3)), "{options:?} {rate}: {bits}");
        }
    }
}

#[test]
#[ignore = "needs sigmf_validate"]
fn sigmf_validate_accepts_recordings_and_annotations() {
    let sandbox = Sandbox::new();
    for (line, metadata) in [
        ("tx --text FLOOD -o a.sigmf-meta", "a"),
        ("tx --text FLOOD --profile paper --format cf32 -o b.sigmf-meta", "b"),
        ("tx --text FLOOD -o c.cu8", "c.cu8"),
        ("channel a.sigmf-meta --eb-n0 20 -o d.sigmf-meta", "d"),
        ("rx d.sigmf-meta --annotations e.sigmf-meta", "e"),
    ] {
        sandbox.run(line).succeeds();
        let path = sandbox.path(&format!("{metadata}.sigmf-meta"));
        Run::of(Command::new("sigmf_validate").arg(path)).succeeds();
    }
}
