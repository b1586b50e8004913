//! What a base sends, and when.

use super::served::{Served, found, until};
use crate::cap::FLOOD;
use crate::support::{Run, Sandbox};
use serde_json::{Value, json};
use std::fs;
use std::process::{Child, Stdio};

/// A base whose player adds each turn to the file `air_8k.s16`.
pub fn base(sandbox: &Sandbox, options: &str) -> Served {
    let options = format!("--play-format s16 --play-rate 8k --key-lead 0 --key-tail 0 {options}");
    Served::of(Served::command(sandbox, &options).args(["--play", "cat >>air_8k.s16"]))
}

pub fn queue(served: &Served, order: Value) -> Value {
    served.order("POST /api/queue", &order).json()[0]["id"].clone()
}

/// The Cancel of `FLOOD` with `name` in its identifier.
pub fn cancel_of(name: &str) -> String {
    let kind = format!(
        "<msgType>Cancel</msgType><references>x,valley-2026-{name},2026-03-14T05:12:40+01:00</references>"
    );
    FLOOD.replace("0042", &format!("end-{name}")).replace("<msgType>Alert</msgType>", &kind)
}

#[test]
fn alerts_take_turns_under_their_pad_and_the_queue_outlasts_a_kill() {
    let sandbox = Sandbox::new();
    sandbox.run("pad create hq --pages 50").succeeds();
    let options = "--turn 0.4 --send-pad hq.send.pad";
    let served = base(&sandbox, options);
    for order in [
        json!({"text": "ONE"}),
        json!({"voice": 7}),
        json!({"text": "BRIEF", "lifetime_s": 2.5}),
        json!({"text": "WRONG"}),
    ] {
        queue(&served, order);
    }
    until("each has had a turn", || {
        served.column("/api/sent", "turns").iter().all(|turns| turns != 0)
    });
    served.order("DELETE /api/queue/4", &Value::Null).json();
    let before = served.column("/api/sent", "turns")[0].as_u64();
    drop(served);

    let served = base(&sandbox, options);
    until("it goes on", || {
        served.column("/api/sent", "turns")[0].as_u64() > before.map(|turns| turns + 1)
    });
    until("one has expired", || {
        served.column("/api/sent", "state") == ["queued", "queued", "expired", "cancelled"]
    });
    served.stop();
    let heard = sandbox.run("rx air_8k.s16 --json --pad hq.receive.pad").succeeds();
    assert_eq!(heard.column("display"), ["ONE", "voice message 7", "BRIEF", "WRONG"]);
    sandbox.run("pad status hq.send.pad").says("46 of 50");
}

#[test]
fn an_urgent_alert_goes_at_once_and_a_stop_outlasts_a_restart() {
    let sandbox = Sandbox::new();
    let served = base(&sandbox, "--turn 3000");
    let first = queue(&served, json!({"text": "ROUTINE"}));
    until("it is on the air", || served.on_air() == first);
    let urgent = queue(&served, json!({"text": "RUN", "priority": "urgent"}));
    until("the urgent one has taken over", || served.on_air() == urgent);
    served.order("POST /api/transmitter", &json!({"stopped": true})).json();
    served.stop();
    let served = base(&sandbox, "--turn 3000");
    assert_eq!((served.alarms(), served.on_air()), (vec!["stopped".into()], Value::Null));
    served.order("POST /api/transmitter", &json!({"stopped": false})).json();
    until("it goes on", || served.on_air() == urgent);
}

#[test]
fn dropped_files_are_sent_replaced_or_refused() {
    let sandbox = Sandbox::new();
    let served = base(&sandbox, "--turn 0.3 --drop-dir out --language fr");
    let (half, queued) =
        (FLOOD.len() / 2, |name: &str| sandbox.path("out/queued").join(name).exists());
    sandbox.write("out/bad.xml", "<html/>");
    sandbox.write("out/slow.xml", &FLOOD[..half]);
    sandbox.write("out/old.xml", FLOOD.replace("0042", "old").replace("2099", "2026"));
    until("the expired one has had its turns", || served.column("/api/sent", "state") == ["sent"]);
    sandbox.write("out/slow.xml", FLOOD);
    until("the whole file is taken", || queued("slow.xml"));
    sandbox.write("out/slow.xml", FLOOD);
    until("its copy is taken", || queued("2-slow.xml"));
    sandbox.write("out/cancel.xml", cancel_of("0042"));
    until("the cancel is taken", || queued("cancel.xml"));
    assert_eq!(served.column("/api/sent", "state"), ["sent", "replaced", "queued"]);
    assert_eq!(served.column("/api/sent", "priority"), ["routine", "urgent", "urgent"]);
    assert!(
        served.column("/api/queue", "display")[0]
            .as_str()
            .unwrap()
            .starts_with("Cancel: Crue éclair")
    );

    until("the bad one is an alarm", || {
        served.alarms() == ["refused"] && !sandbox.path("out/bad.xml").exists()
    });
    assert!(
        String::from_utf8(sandbox.read("out/refused/bad.xml.why"))
            .unwrap()
            .contains("no CAP alert")
    );
    fs::remove_dir_all(sandbox.path("out/refused")).unwrap();
    until("the alarm ends", || served.alarms().is_empty());
}

#[test]
fn a_turn_lasts_as_long_as_plan_says() {
    let sandbox = Sandbox::new();
    sandbox.write("link.toml", "version = 1\nprobability = 0.5\n[link]\npower_w = 20000");
    let served = base(&sandbox, "--link link.toml");
    let longest = json!({"text": "x".repeat(83)});
    let preview = found("the plan", || {
        Some(served.order("POST /api/preview", &longest).json()[0].clone())
            .filter(|it| !it["likely_s"].is_null())
    });
    let plan = sandbox.run("plan link.toml --json").succeeds().json().remove(0);
    assert_eq!(
        (&preview["bytes"], &preview["likely_s"]),
        (&json!(73), &plan["delivery"]["asked"]["transmit_s"])
    );
    queue(&served, longest);
    until("one turn", || served.column("/api/sent", "turns") != [0]);
    let (sent_s, planned_s) =
        (sandbox.read("air_8k.s16").len() as f64 / 16_000.0, preview["likely_s"].as_f64().unwrap());
    assert!(sent_s >= planned_s, "{sent_s} {planned_s}");
}

#[test]
fn a_player_that_fails_is_an_alarm_and_its_turn_does_not_count() {
    for (player, cause) in [("exit 1", "has failed"), ("true", "ended before its samples")] {
        let sandbox = Sandbox::new();
        let served = Served::of(
            Served::command(&sandbox, "--turn 30 --key-lead 0").args(["--play", player]),
        );
        queue(&served, json!({"voice": 1}));
        until("the alarm", || served.stderr.text().contains(cause));
        assert_eq!(
            (served.alarms(), served.column("/api/queue", "turns")),
            (vec!["transmitter".into()], vec![json!(0)])
        );
    }
}

#[test]
fn what_cannot_work_is_refused_at_the_start() {
    let sandbox = Sandbox::new();
    sandbox.run("pad create hq --pages 20").succeeds();
    sandbox.write("two.toml", "version = 1\n[addresses]\nall = 0x46B213E7\ndam = 0x06DADCE1");
    for (options, code, cause) in [
        ("", 2, "--port"),
        ("--input none.wav", 1, "none.wav"),
        ("--input - --drop-dir out", 2, "sending needs --play"),
        ("--play cat --heartbeat 60 --network two.toml", 2, "--to is needed"),
        ("--play cat --send-pad hq.receive.pad", 1, "a receiving copy"),
        ("--play cat --turn 4000", 2, "up to 3600 s"),
        ("--port none", 1, "cannot be opened"),
    ] {
        Run::of(&mut Served::command(&sandbox, options)).fails(code, cause);
        assert!(!sandbox.path("log.db").exists(), "{options}");
    }
}

/// A base and a village as two processes, with the reference sky between them.
pub struct Link {
    pub base: Served,
    pub village: Served,
    sky: Child,
    _air: fs::File,
}

impl Link {
    pub fn start(sandbox: &Sandbox, base_options: &str, village_options: &str) -> Self {
        Run::of(std::process::Command::new("mkfifo").arg(sandbox.path("air_8k.s16"))).succeeds();
        // Held open, the pipe does not end with each turn.
        let _air =
            fs::File::options().read(true).write(true).open(sandbox.path("air_8k.s16")).unwrap();
        let mut sky = sandbox
            .command("channel - --format s16 --sample-rate 8k --output-format s16 --seed 20");
        let mut sky = sky
            .stdin(_air.try_clone().unwrap())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let options =
            format!("{} --profile coded --log village.db {village_options}", super::served::PIPED);
        let village =
            Served::of(Served::command(sandbox, &options).stdin(sky.stdout.take().unwrap()));
        let base =
            base(sandbox, &format!("--profile coded --log base.db --drop-dir out {base_options}"));
        Self { base, village, sky, _air }
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        let _ = self.sky.kill().and_then(|()| self.sky.wait());
    }
}

#[test]
fn a_heartbeat_and_a_dropped_file_cross_the_sky_to_a_village() {
    let sandbox = Sandbox::new();
    let link = Link::start(&sandbox, "--turn 20 --heartbeat 600", "--position 46.2,7.27");
    until("a heartbeat", || !link.village.get("/api/status")["heard_utc"].is_null());
    sandbox.write("out/flood.xml", FLOOD);
    let cap = found("the alert", || link.village.column("/api/alerts", "cap").pop());
    assert_eq!((&cap["event"], &cap["in_area"]), (&json!("Flash Flood"), &json!(true)));
    assert_eq!(link.base.column("/api/sent", "origin"), ["file flood.xml"]);
}
