//! `delivery`.

use crate::support::Sandbox;
use serde_json::Value;

fn measure(sandbox: &Sandbox, options: &str) -> Value {
    sandbox.run(&format!("delivery --json {options}")).succeeds().json().remove(0)
}

fn seconds(found: &Value, point: &str) -> f64 {
    found[point]["time_s"].as_f64().unwrap()
}

#[test]
fn results_depend_on_the_seed_and_not_on_the_threads() {
    let sandbox = Sandbox::new();
    for receiver in ["--profile standard", "--profile paper", "--textbook"] {
        let run =
            |more| measure(&sandbox, &format!("{receiver} --payload-bytes 1 --skies 12 {more}"));
        let alone = run("--threads 1");
        assert_eq!(alone, run("--threads 5"));
        assert_ne!(alone["median"], run("--seed 2")["median"]);
    }
}

#[test]
fn the_textbook_baseline_has_its_published_time_and_its_wrong_alerts() {
    let found = measure(&Sandbox::new(), "--textbook");
    assert_eq!((&found["profile"], &found["payload_bytes"]), (&"paper".into(), &76.into()));
    let [low, high] = ["low_s", "high_s"].map(|end| found["p90"][end].as_f64().unwrap());
    assert!(low < 174.0 && 174.0 < high && high - low < 50.0, "{found}");
    assert!(found["wrong"].as_u64().unwrap() > 0, "{found}");
}

#[test]
fn a_channel_file_and_a_bit_rate_are_used() {
    let sandbox = Sandbox::new();
    sandbox.write("late.toml", "version = 1\n[[channel.path.trails]]\nstart_s = 3\npeak_db = 30\n");
    let found = measure(&sandbox, "--settings late.toml --bit-rate 3600 --skies 10");
    assert_eq!(found["payload_bytes"], 118);
    // A copy lasts 0.3 s, and the marker after it 0.03 s.
    assert!((3.25..3.4).contains(&seconds(&found, "median")), "{found}");
}

#[test]
fn words_give_intervals_and_say_when_the_limit_hides_a_time() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("delivery --eb-n0 12 --skies 10").succeeds();
    run.says("73-byte payload").says("95% interval").says("s or more").says("wrong alerts  0");
    let run = sandbox.run("delivery --preset noise-only --skies 3 --time-limit-s 1").succeeds();
    run.says("median        over 1 s").says("undelivered   3 after 1 s");
}

#[test]
fn settings_out_of_range_are_refused() {
    let sandbox = Sandbox::new();
    for (options, words) in [
        ("--payload-bytes 74", "from 1 to 73"),
        ("--payload-bytes 0", "from 1 to 73"),
        ("--skies 0", "1..=10000000"),
        ("--threads 0", "1..=1024"),
        ("--time-limit-s NaN", "time_limit_s"),
        ("--textbook --lock-rule count:4", "cannot be used with"),
    ] {
        sandbox.run(&format!("delivery {options}")).fails(2, words);
    }
    sandbox.run("delivery --settings missing.toml").fails(1, "missing.toml");
}
