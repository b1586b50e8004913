use crate::support::Sandbox;
use std::io::Write;
use std::process::Stdio;
use std::time::Duration;

const TIMES: &str = "--start 2027-03-01T06:00:00Z --period-s 10";

#[test]
fn a_trial_goes_from_sender_to_analysis_and_survives_a_kill() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("trial send {TIMES} --duration 60 --sample-rate 9600 -o sent.sigmf-meta"))
        .succeeds();
    // The second trail overloads the tuner, whose gain then changes.
    let trail = |start_s, peak_db| {
        format!("[[channel.path.trails]]\nstart_s = {start_s}\npeak_db = {peak_db}\n")
    };
    sandbox.write(
        "sky.toml",
        ["version = 1\n".into(), trail(4, 20), trail(22, 60), trail(45, 20)].concat(),
    );
    sandbox.run("channel sent.sigmf-meta --settings sky.toml -o heard.cf32").succeeds();
    let receive = |input: &str, log: &str| {
        format!("trial receive {input} --format cf32 --sample-rate 9600 {TIMES} --log {log}")
    };
    sandbox
        .run(&receive("heard.cf32", "whole.jsonl"))
        .succeeds()
        .notes("60 s of listening, 3 trails and 3 messages");
    let found =
        &sandbox.run("trial analyze whole.jsonl --json --html trial.html").succeeds().json()[0];
    assert_eq!(
        (found["whole"]["delivered"].as_u64(), found["whole"]["messages"].as_u64()),
        (Some(3), Some(6))
    );
    assert_eq!(found["levels"][1]["trails"], 3);
    assert_eq!(found["levels"][3]["trails"], 1);
    assert!((5.0..5.7).contains(&found["whole"]["median"]["time_s"].as_f64().unwrap()));

    let mut receiver = sandbox.command(&receive("-", "killed.jsonl"));
    let mut receiver = receiver.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    receiver
        .stdin
        .as_mut()
        .unwrap()
        .write_all(&sandbox.read("heard.cf32")[..35 * 9600 * 8])
        .unwrap();
    while sandbox.read("killed.jsonl").iter().filter(|&&byte| byte == b'\n').count() < 4 {
        assert!(receiver.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    receiver.kill().unwrap();
    receiver.wait().unwrap();
    sandbox.run("trial analyze killed.jsonl").succeeds().says("2 of 3");
    sandbox.run(&receive("heard.cf32", "killed.jsonl")).succeeds().notes("had 30 s of this time");
    assert_eq!(sandbox.read("killed.jsonl"), sandbox.read("whole.jsonl"));
    sandbox.run("plan --trial whole.jsonl").fails(1, "a plan needs 50");
}

#[test]
fn a_plan_scales_the_sky_of_a_trial_to_another_link() {
    let sandbox = Sandbox::new();
    sandbox
        .run("trial simulate --log a.jsonl --spells 2 --minutes 4 --trails-an-hour 800")
        .succeeds();
    sandbox.write("trial.toml", "version = 1\nlongitude_deg = 10\n");
    let factor = |options: &str| {
        let run = sandbox.run(&format!("plan --trial a.jsonl --budget-only --json {options}"));
        run.succeeds().notes("simulated").json()[0]["sky"]["rate_factor"].as_f64().unwrap()
    };
    let own = factor("--longitude-deg 10 --power-w 100");
    assert!(
        (own / factor("--trial-link trial.toml --power-w 100") - 10f64.powf(0.535)).abs() < 1e-6
    );
    sandbox.run("trial analyze a.jsonl --html a.jsonl").fails(2, "would overwrite");
}

#[test]
fn wrong_usage_leaves_no_file() {
    let sandbox = Sandbox::new();
    sandbox.run("trial send --start now -o a.wav").fails(2, "--duration");
    sandbox.run("trial send --start 2027-03-01 --duration 1 -o a.wav").fails(2, "with its zone");
    sandbox.run("trial send --live --period-s 5").fails(2, "from 10 to 3600");
    sandbox.run("trial receive - --log a.jsonl").fails(2, "--start");
    sandbox.run("trial simulate --log a.jsonl --payload-bytes 4").fails(2, "from 5 to 73");
    sandbox.run("trial simulate --log a.jsonl --mean-tau-s 0").fails(2, "mean_tau_s");
    sandbox.run("trial analyze a.jsonl").fails(1, "cannot read it");
    assert!(sandbox.files().is_empty());
}
