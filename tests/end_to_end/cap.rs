//! CAP alerts and compressed text, through the commands.

use crate::support::{Run, Sandbox, shared};
use serde_json::json;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

pub const FLOOD: &str = include_str!("../../docs/flood.xml");
const HEADLINE: &str = "Flash flood warning for the lower valley";
const HOSTILE: &str = "&lt;/event>&lt;script>&amp;]]&gt; $(touch owned) ../../x &#27;[2J&#x202e;";

fn with_alert(xml: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("alert.xml", xml);
    sandbox
}

fn files_in(sandbox: &Sandbox, folder: &str) -> Vec<PathBuf> {
    fs::read_dir(sandbox.path(folder)).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn only_file_in(sandbox: &Sandbox, folder: &str) -> String {
    let [file] = &files_in(sandbox, folder)[..] else { panic!("not one file in {folder}") };
    fs::read_to_string(file).unwrap()
}

#[test]
fn an_alert_comes_back_as_a_line_as_fields_as_a_file_and_to_a_hook() {
    let sandbox = with_alert(FLOOD);
    let sent = sandbox.run("tx --cap alert.xml -o a.wav").succeeds().notes("in 31 bytes of 73");
    sent.notes(HEADLINE).notes("left out: info in fr-CH, sender, description");
    let hook = r#"printf %s "$METEORGRAM_CAP" >hook.xml; env | grep -E '^METEORGRAM_(CAP_|FORMAT)' | sort >hook.txt"#;
    let line = "rx a.wav --cap-dir out/cap --position 46.2,7.27 --on-alert";
    sandbox.run_with(line, hook).succeeds().says(&format!("[IN THE AREA] Alert: {HEADLINE}"));
    let file = only_file_in(&sandbox, "out/cap");
    assert!(
        file.contains("<severity>Extreme</severity>")
            && sandbox.read("hook.xml") == file.as_bytes()
    );
    let variables = String::from_utf8(sandbox.read("hook.txt")).unwrap().replace("METEORGRAM_", "");
    assert_eq!(
        variables,
        "CAP_EXPIRED=0\nCAP_IN_AREA=1\nCAP_SEVERITY=Extreme\nCAP_STATUS=Actual\nFORMAT=cap\n"
    );

    sandbox.write("net.toml", "version = 1\nposition = '-46.2, 7.27'");
    let fields =
        &sandbox.run("rx a.wav --json --cap-dir out/cap --network net.toml").succeeds().json()[0];
    assert_eq!(
        [&fields["format"], &fields["cap"]["event"], &fields["cap"]["in_area"]],
        [&json!("cap"), &json!("Flash Flood"), &json!(false)]
    );
    assert_eq!(only_file_in(&sandbox, "out/cap"), file);
}

#[test]
fn a_test_an_exercise_and_an_expired_alert_arrive_and_are_marked() {
    for (old, new, mark) in [
        ("Actual", "Test", "[TEST]"),
        ("Actual", "Exercise", "[EXERCISE]"),
        ("2099", "2026", "[EXPIRED]"),
    ] {
        let sandbox = with_alert(&FLOOD.replace(old, new));
        sandbox.run("tx --cap alert.xml -o a.wav").succeeds().notes("receivers will mark it so");
        sandbox.run("rx a.wav").succeeds().says(&format!(")  {mark} Alert: "));
    }
}

#[test]
fn a_protected_alert_is_made_to_fit_beside_the_pads_bytes() {
    let sandbox = with_alert(FLOOD);
    sandbox.run("pad create hq --pages 20").succeeds();
    let line = "tx --cap alert.xml --language fr --pad hq.send.pad -o a.wav";
    sandbox.run(&format!("{line} --bit-rate 1200")).fails(1, "the frame holds 10");
    sandbox.run("pad status hq.send.pad").says("20 of 20");
    sandbox.run(line).succeeds().notes("bytes of 55");
    let heard =
        sandbox.run("rx a.wav --pad hq.receive.pad --position 0,0 --cap-dir cap").succeeds();
    heard.says("pad hq").says("[MAY BE IN THE AREA] Alert: Crue éclair dans la basse vallée");
    assert!(only_file_in(&sandbox, "cap").contains("<areaDesc>Basse vallée</areaDesc>"));
}

#[test]
fn text_from_the_air_stays_text() {
    let sandbox = with_alert(&FLOOD.replace("Flash Flood", HOSTILE));
    let sent = sandbox.run("tx --cap alert.xml --profile coded -o a.wav").succeeds();
    let heard = sandbox
        .run("rx a.wav --cap-dir cap --on-alert true")
        .succeeds()
        .says("</event><script>&]]> $(touch");
    let file = only_file_in(&sandbox, "cap");
    assert!(
        [&sent.stderr, &heard.stdout, &file].iter().all(|it| !it.contains(['\u{1b}', '\u{202e}']))
    );
    assert!(file.contains("<event>&lt;/event&gt;&lt;script&gt;&amp;]]&gt; $("));
    assert_eq!(sandbox.files(), ["a.wav", "alert.xml", "cap"]);
}

#[test]
fn what_cannot_be_sent_or_kept_is_refused_before_anything_is_written() {
    let sandbox = with_alert(FLOOD);
    let alert = &FLOOD[FLOOD.find("<alert").unwrap()..];
    sandbox.write("feed.xml", format!("<feed>{alert}{alert}</feed>"));
    sandbox.write("dtd.xml", format!("<!DOCTYPE alert>{alert}"));
    for (options, code, cause) in [
        ("--cap feed.xml", 2, "say which alert"),
        ("--cap alert.xml --language de", 2, "[fr-CH]"),
        ("--cap dtd.xml", 1, "DTD"),
        ("--cap none.xml", 1, "none.xml: cannot read it"),
        ("--cap -", 1, "standard input: it is no CAP alert"),
        ("--text hello --instruction", 2, "cannot be used with"),
    ] {
        sandbox.run(&format!("tx {options} -o a.wav")).fails(code, cause);
        assert!(!sandbox.path("a.wav").exists());
    }
    sandbox.run("tx --cap feed.xml --alert 2 -o a.wav").succeeds();
    sandbox.run("rx a.wav --cap-dir alert.xml").fails(1, "alert.xml: cannot write it");
    sandbox.run("rx a.wav --position 91,0").fails(2, "latitude");
}

#[test]
fn text_is_compressed_when_coded_or_when_asked() {
    let (sandbox, text) = (Sandbox::new(), "FLOOD: go to high ground");
    for (options, bytes) in
        [("", 21), ("--compress", 8), ("--profile coded", 8), ("--profile coded --no-compress", 21)]
    {
        sandbox.run_with(&format!("tx {options} -o a.wav --text"), text).succeeds();
        let heard = &sandbox.run("rx a.wav --json").succeeds().json()[0];
        assert_eq!((&heard["text"], &heard["format"]), (&json!(text), &json!("text")));
        assert_eq!(heard["payload_hex"].as_str().unwrap().len(), 2 * bytes, "{options}");
        assert_eq!(heard["compressed"] == true, bytes == 8);
    }
}

#[test]
fn a_table_depends_on_its_lines_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("a.txt", "Flood warning\nFire warning\n");
    sandbox.write("b.txt", "\u{feff}Fire warning\r\n\r\nFlood warning");
    for name in ["a", "b"] {
        sandbox.run(&format!("text-table {name}.txt -o {name}.bin")).succeeds().says("not table 1");
    }
    assert_eq!(sandbox.read("a.bin"), sandbox.read("b.bin"));
    sandbox.run("text-table a.txt -o a.txt").fails(2, "would overwrite a.txt");
}

#[cfg(unix)]
#[test]
fn a_station_sends_and_receives_an_alert() {
    let sandbox = with_alert(FLOOD);
    sandbox.run("tx --cap alert.xml --profile paper --repeats 3 -o air_48k.cs16").succeeds();
    let options = "--profile paper --receiver sliced --input air_48k.cs16";
    let board = crate::station::SimulatedBoard::start(&sandbox, options);
    board.run(&sandbox, "listen --count 1 --cap-dir cap").succeeds().says(HEADLINE);
    assert!(only_file_in(&sandbox, "cap").contains(HEADLINE));
    board
        .run(&sandbox, "send --cap alert.xml --repeats 3")
        .succeeds()
        .notes("31 bytes of 76")
        .says("cap #");
}

#[test]
#[ignore = "needs ../shared and xmllint"]
fn real_alerts_cross_a_sky_and_come_out_valid() {
    let (sandbox, folder) =
        (with_alert(&FLOOD.replace("Flash Flood", HOSTILE)), shared().join("cap"));
    let mut alerts =
        Vec::from_iter(fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()));
    alerts.retain(|path| path.extension().unwrap() == "xml");
    alerts.sort();
    alerts.push(sandbox.path("alert.xml"));
    for (seed, path) in alerts.iter().enumerate() {
        let profile =
            ["coded --duration 120", "standard --duration 240"][usize::from(seed % 4 == 3)];
        let sent = sandbox
            .run_with(&format!("tx --profile {profile} --sample-rate 8k -o a.wav --cap"), path)
            .succeeds();
        sandbox.run(&format!("channel a.wav --seed {seed} -o sky.wav")).succeeds();
        let heard = sandbox.run("rx sky.wav --json --cap-dir cap").succeeds().json();
        assert_eq!(heard.len(), 1, "{path:?}");
        for key in ["identifier", "status", "event", "headline", "severity", "language"] {
            let shown = heard[0]["cap"][key].as_str().map(meteorgram_protocol::terminal_safe);
            assert_eq!(
                sent.stderr.lines().find_map(|line| line.strip_prefix(&format!("  {key:12} "))),
                shown.as_deref()
            );
        }
    }
    let written = files_in(&sandbox, "cap");
    assert_eq!(written.len(), 41);
    let mut xmllint = Command::new("xmllint");
    Run::of(
        xmllint
            .args(["--noout", "--nonet", "--schema"])
            .arg(folder.join("CAP-v1.2.xsd"))
            .args(written),
    )
    .succeeds();
}
