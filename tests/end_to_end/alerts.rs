//! Each alert is raised once, and none is lost without a word.

use crate::rx::RAW;
use crate::support::{Run, Sandbox};
use meteorgram_model::{Modulator, Tuning};
use meteorgram_protocol::{BitRate, Flag, Frame, Message, Profile, Sequence};

/// Three copies of each of `count` messages, as raw samples.
fn round(profile: Profile, count: usize) -> Vec<u8> {
    let (rate, mut bytes) = (BitRate::R2400, Vec::new());
    let mut modulator = Modulator::new(Tuning::new(rate, 9600.0, 0.0).unwrap());
    for number in 0..count {
        let body = Message::Numeric(number.to_string()).to_body(Sequence::default(), 8).unwrap();
        let frame = Frame::new(profile, rate, Flag::DEFAULT, body).unwrap();
        for bit in frame.bits().repeat(3) {
            modulator.push(bit, |sample| bytes.extend(sample.map(i16::to_le_bytes).as_flattened()));
        }
    }
    bytes
}

#[test]
fn over_a_thousand_messages_in_turn_are_each_raised_once() {
    let sandbox = Sandbox::new();
    for (profile, count) in
        [(Profile::Standard, 4), (Profile::Standard, 1100), (Profile::Paper, 40)]
    {
        sandbox.write("air", round(profile, count).repeat(2));
        let run = sandbox.run(&format!("rx air --json {RAW} --profile {profile}")).succeeds();
        assert_eq!(run.column("text"), Vec::from_iter((0..count).map(|n| n.to_string())));
    }
}

#[test]
fn the_same_words_sixteen_messages_later_are_a_new_alert() {
    let sandbox = Sandbox::new();
    let send = |number| sandbox.bytes(&format!("tx --voice {number} --repeats 3 {RAW}"));
    let numbers = Vec::from_iter((0..16).chain(0..16));
    sandbox.write("air", Vec::from_iter(numbers.iter().flat_map(send)));
    assert_eq!(sandbox.run(&format!("rx air --json {RAW}")).column("number"), numbers);
}

#[test]
fn tx_warns_of_an_alert_that_will_be_rejected_or_meet_no_trail() {
    let sandbox = Sandbox::new();
    sandbox.run("pad create hq --pages 20").succeeds();
    sandbox.write("net.toml", "version = 1\naccept_only_protected = true\npads.hq = 'hq.send.pad'");
    let tx = |options| sandbox.run(&format!("tx --voice 1 -o a.wav --sample-rate 8k {options}"));
    tx("--network net.toml").succeeds().notes("warning: this network accepts only protected");
    tx("").succeeds().notes("warning: a meteor link needs").notes("--duration 60");
    tx("--profile paper --duration 5").succeeds().notes("--duration 180");
    let enough = tx("--network net.toml --pad hq --duration 60").succeeds().stderr;
    assert!(!enough.contains("warning") && !enough.contains("meteor link"), "{enough}");
}

#[cfg(unix)]
#[test]
fn commands_that_hang_are_stopped_and_named_and_later_ones_run() {
    let sandbox = Sandbox::new();
    sandbox.write("air", round(Profile::Standard, 9));
    // The shell's child outlives it, and keeps standard error open, unless its group is stopped.
    let hook = "touch ran-$METEORGRAM_TEXT; [ $METEORGRAM_TEXT = 8 ] || (trap '' TERM; sleep 600; touch late)";
    let mut command = sandbox.command(&format!("rx air {RAW} --on-alert-timeout 3 --on-alert"));
    let run = Run::of(command.arg(hook)).succeeds();
    let stopped = run.stderr.lines().filter(|line| line.contains("still ran after 3 s"));
    let mut named: Vec<_> = stopped.filter_map(|line| line.split("0x46B213E7: ").nth(1)).collect();
    named.sort_unstable();
    assert_eq!(named, ["0", "1", "2", "3", "4", "5", "6", "7"], "{}", run.stderr);
    assert!(sandbox.path("ran-8").exists() && !sandbox.path("late").exists());
}

#[test]
fn alerts_follow_a_radio_that_is_retuned() {
    let sandbox = Sandbox::new();
    let (mut data, mut captures) = (Vec::new(), Vec::new());
    for (number, tuned_hz) in [0, 10_000, -1500, 0, 19_000].into_iter().enumerate() {
        let (start, frequency) = (500 + data.len() / 4, 45_073_000 + tuned_hz);
        captures
            .push(format!(r#"{{"core:sample_start": {start}, "core:frequency": {frequency}}}"#));
        let center = 3000 - tuned_hz;
        data.extend(sandbox.bytes(&format!("tx --voice {number} --format cs16 --center={center}")));
    }
    let global = r#"{"core:datatype": "ci16_le", "core:sample_rate": "48000", "core:offset": 500}"#;
    let captures = captures.join(",");
    sandbox.write("a.sigmf-meta", format!(r#"{{"global": {global}, "captures": [{captures}]}}"#));
    sandbox.write("a.sigmf-data", data);
    let run = sandbox.run("rx a.sigmf-meta --json --center 3k").notes("changes by +10000 Hz");
    assert_eq!(run.succeeds().column("number"), [0, 1, 2, 3, 4]);
}
