//! No alert is lost, and none is raised twice.

use super::air::{audio, hiss, text};
use super::served::{PIPED, Served, found, until};
use crate::cap::FLOOD;
use crate::support::{Run, Sandbox};
use meteorgram_protocol::Message;
use rand::{Rng, SeedableRng};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::time::{Duration, Instant};
use std::{fs, process::Command, thread};

fn lines(sandbox: &Sandbox, name: &str) -> Vec<String> {
    fs::read_to_string(sandbox.path(name)).unwrap_or_default().lines().map(String::from).collect()
}

fn protected(sandbox: &Sandbox, words: &str) -> Vec<u8> {
    audio(&Message::Text(words.into()), Some(&sandbox.path("hq.send.pad")))
}

#[test]
fn a_file_gives_the_objects_of_rx_once_and_the_service_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.write("air_8k.s16", [text("ONE"), text("TWO'); DROP TABLE received; --")].concat());
    let expected = sandbox.run("rx air_8k.s16 --json").succeeds().json();
    for printed in [2, 0] {
        let mut served = Served::start(&sandbox, "--input air_8k.s16");
        until("the file has ended", || served.alarms() == ["input"]);
        let alerts = served.get("/api/alerts");
        assert_eq!(alerts.as_array().unwrap().len(), 2);
        for (alert, expected) in alerts.as_array().unwrap().iter().zip(&expected) {
            assert!(
                expected.as_object().unwrap().iter().all(|(key, value)| alert[key] == *value),
                "{alert}"
            );
            assert!(alert["received_utc"].as_str().unwrap().ends_with('Z'));
        }
        assert_eq!(
            [served.column("/api/alerts?after=1", "id"), served.column("/api/alerts?last=1", "id")],
            [[2], [2]]
        );
        super::served::signal(&served.child, "TERM");
        assert_eq!(served.stdout.whole().lines().count(), printed);
    }
    let log = rusqlite::Connection::open(sandbox.path("log.db")).unwrap();
    let row: (String, bool, String) = log
        .query_row("SELECT display, level_dbfs < 0, hook FROM received", [], |row| row.try_into())
        .unwrap();
    assert_eq!(row, ("ONE".into(), true, "none".into()));
    assert_eq!(fs::metadata(sandbox.path("log.db")).unwrap().permissions().mode() & 0o077, 0);
}

#[test]
fn no_alert_is_lost_or_doubled_over_200_kills() {
    let sandbox = Sandbox::new();
    sandbox.run("pad create hq --pages 1000").succeeds();
    let start = || {
        let mut command =
            Served::command(&sandbox, &format!("{PIPED} --json --pad hq.receive.pad"));
        Served::spawn(command.args(["--on-alert", "echo $METEORGRAM_TEXT >>hooked"]))
    };
    let mut air: Vec<Vec<u8>> = Vec::new();
    let mut make = |count: usize| {
        let alert = |number: usize| {
            if number.is_multiple_of(2) {
                text(&number.to_string())
            } else {
                protected(&sandbox, &number.to_string())
            }
        };
        air.extend((air.len()..count).map(alert));
        air[..count].to_vec()
    };
    let (mut random, mut shown) =
        (rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(15), Vec::<usize>::new());
    for kill in 0..200 {
        // What has been shown is seldom on the air again, so an alert that was shown and not logged would be lost.
        let next = shown.last().map_or(0, |last| last + 1);
        let first = if kill % 4 == 0 { next.saturating_sub(2) } else { next };
        let (samples, mut served) = (make(next + 6)[first..].concat(), start());
        let mut input = served.child.stdin.take().unwrap();
        let _feeding = thread::spawn(move || input.write_all(&samples).map(|()| input));
        // One kill in four falls in the start, and the others while alerts come.
        let started = Instant::now();
        while kill % 4 != 1 && served.stdout.text().is_empty() {
            assert!(started.elapsed() < Duration::from_secs(120), "{}", served.stderr.text());
            thread::sleep(Duration::from_millis(1));
        }
        thread::sleep(Duration::from_micros(random.random_range(0..15_000)));
        served.child.kill().unwrap();
        let number = |line: &str| {
            serde_json::from_str::<Value>(line).unwrap()["text"]
                .as_str()
                .unwrap()
                .parse::<usize>()
                .unwrap()
        };
        shown.extend(served.stdout.whole().lines().map(number));
        assert!(!served.stderr.text().contains("error"), "{}", served.stderr.text());
    }
    assert!(shown.len() >= 150 && shown.is_sorted_by(|one, next| one < next), "{shown:?}");

    let (next, count) = (shown.last().unwrap() + 1, shown.last().unwrap() + 8);
    let mut command = Served::command(&sandbox, &format!("{PIPED} --pad hq.receive.pad"));
    let mut served = Served::of(command.args(["--on-alert", "echo $METEORGRAM_TEXT >>hooked"]));
    served.feed(&[make(count)[next..].concat(), hiss(2.0)].concat());
    let all = Vec::from_iter((0..count).map(|number| number.to_string()));
    until("the last alert", || served.column("/api/alerts?last=1", "text") == all[count - 1..]);
    assert_eq!(served.column("/api/alerts", "text"), all);
    until("every command is done", || {
        served.column("/api/alerts", "hook").iter().all(|hook| hook == "done")
    });
    assert_eq!(BTreeSet::from_iter(lines(&sandbox, "hooked")), BTreeSet::from_iter(all));
    until("every page is spent", || {
        sandbox
            .run("pad status hq.receive.pad")
            .stdout
            .contains(&format!("{} of 1000", 1000 - count / 2))
    });
}

#[test]
fn a_command_that_had_not_finished_runs_again_and_one_that_had_does_not() {
    let sandbox = Sandbox::new();
    let hook = "echo $METEORGRAM_TEXT >>hooked; case $METEORGRAM_TEXT in SLOW) test -e go || sleep 30;; BAD) exit 3;; esac";
    let start = || Served::of(Served::command(&sandbox, PIPED).args(["--on-alert", hook]));
    let mut served = start();
    served.feed(&[text("QUICK"), text("BAD"), text("SLOW")].concat());
    let failed = "the alert command failed (exit status: 3)";
    until("all have run", || {
        served.column("/api/alerts", "hook") == ["done", failed, "pending"]
            && lines(&sandbox, "hooked").len() == 3
    });
    assert_eq!(served.alarms(), ["hook"]);
    served.stop();
    sandbox.write("go", "");
    let served = start();
    until("the slow one is done", || {
        served.column("/api/alerts", "hook") == ["done", failed, "done"]
    });
    assert_eq!(lines(&sandbox, "hooked")[3..], ["SLOW"]);
}

#[test]
fn a_message_waits_for_its_pad_over_a_restart() {
    let sandbox = Sandbox::new();
    sandbox.run("pad create hq --pages 20").succeeds();
    let mut served = Served::start(&sandbox, PIPED);
    served.feed(&protected(&sandbox, "SECRET"));
    until("it is held", || served.alarms().contains(&"pad".into()));
    served.stop();
    let served = Served::start(&sandbox, &format!("{PIPED} --pad hq.receive.pad"));
    until("it is opened", || served.column("/api/alerts", "text") == ["SECRET"]);
    until("it is held no more", || fs::read_dir(sandbox.path("log.db.held")).unwrap().count() == 0);
}

#[test]
fn a_cancel_marks_its_alert_unless_only_that_is_protected() {
    let sandbox = Sandbox::new();
    sandbox.run("pad create hq --pages 20").succeeds();
    let send = |xml: String, options: &str| {
        sandbox.write("a.xml", xml);
        [
            sandbox.bytes(&format!(
                "tx --cap a.xml --repeats 2 --format s16 --sample-rate 8k {options}"
            )),
            hiss(1.0),
        ]
        .concat()
    };
    let alert = |name: &str, options| send(FLOOD.replace("0042", name), options);
    let cancel = |name: &str| send(super::queue::cancel_of(name), "");
    let mut served =
        Served::start(&sandbox, &format!("{PIPED} --pad hq.receive.pad --cap-dir cap"));
    served.feed(
        &[
            alert("a", ""),
            cancel("a"),
            cancel("b"),
            alert("b", ""),
            alert("c", "--pad hq.send.pad"),
            cancel("c"),
        ]
        .concat(),
    );
    until("all have come", || {
        fs::read_dir(sandbox.path("cap")).unwrap().count() == 6
            && served.column("/api/alerts", "id").len() == 6
    });
    assert_eq!(
        json!(served.column("/api/alerts", "replaced_by")),
        json!([2, null, null, 3, null, null])
    );
    assert_eq!(served.column("/api/alerts", "priority")[..2], ["urgent", "normal"]);
}

#[test]
fn a_file_that_is_no_log_of_this_program_is_left_alone() {
    let sandbox = Sandbox::new();
    let refused =
        |log: &str| Run::of(&mut Served::command(&sandbox, &format!("{PIPED} --log {log}")));
    let served = Served::start(&sandbox, PIPED);
    refused("log.db").fails(1, "another `meteorgram serve`");
    served.stop();
    let sql = |name, sql| {
        rusqlite::Connection::open(sandbox.path(name)).unwrap().execute_batch(sql).unwrap()
    };
    sql("log.db", "PRAGMA user_version = 2");
    sql("other.db", "CREATE TABLE mine (x)");
    sandbox.write("notes.txt", "Some notes of the operator's, which are worth keeping.\n");
    for (log, cause) in [
        ("log.db", "has version 2"),
        ("other.db", "another program's"),
        ("notes.txt", "not a database"),
    ] {
        let before = sandbox.read(log);
        refused(log).fails(1, cause);
        assert_eq!(sandbox.read(log), before);
    }
    refused("none/log.db").fails(1, "cannot write it");
}

#[test]
#[ignore = "needs prlimit"]
fn a_full_disk_is_loud_and_stops_no_alert() {
    let sandbox = Sandbox::new();
    sandbox.run("pad create hq --pages 20").succeeds();
    let secret = protected(&sandbox, "SECRET");
    let mut served = Served::of(
        Served::command(&sandbox, &format!("{PIPED} --pad hq.receive.pad"))
            .args(["--on-alert", "echo hooked $METEORGRAM_TEXT"]),
    );
    let limit = format!("--pid={}", served.child.id());
    let limit = |bytes: &str| {
        Run::of(Command::new("prlimit").args([&limit, &format!("--fsize={bytes}:")])).succeeds()
    };
    limit("0");
    served.feed(&[text("PLAIN"), secret].concat());
    found("both commands have run", || {
        served.stderr.text().find("hooked SECRET").and(served.stderr.text().find("hooked PLAIN"))
    });
    assert!(
        served.stderr.text().contains("ALARM (log): the log cannot be written")
            && served.alarms().contains(&"log".into())
    );
    served.order("POST /api/acknowledge", &json!({"id": 1})).json();
    assert_eq!(
        [served.column("/api/alerts", "saved"), served.column("/api/alerts", "acknowledged")],
        [[false, false], [true, false]]
    );
    sandbox.run("pad status hq.receive.pad").says("20 of 20");

    limit("unlimited");
    until("the page is spent", || {
        sandbox.run("pad status hq.receive.pad").stdout.contains("19 of 20")
    });
    assert!(!served.alarms().contains(&"log".into()));
    drop(served);
    assert_eq!(Served::start(&sandbox, PIPED).column("/api/alerts", "text"), ["PLAIN", "SECRET"]);
}
