//! A dead receiver does not look like a quiet day.

use super::air::{audio, hiss};
use super::served::{PIPED, Served, until};
use crate::support::Sandbox;
use meteorgram_protocol::Message;
use std::fs;

#[test]
fn an_input_that_clips_is_silent_stalls_or_ends_is_an_alarm() {
    let sandbox = Sandbox::new();
    let mut command = Served::command(&sandbox, PIPED);
    let mut served = Served::of(
        command.args(["--on-alarm", "echo $METEORGRAM_ALARM $METEORGRAM_ACTIVE >>told"]),
    );
    let square =
        [i16::MAX, i16::MAX, i16::MIN, i16::MIN].map(i16::to_le_bytes).concat().repeat(2000 * 5);
    for (samples, alarms) in
        [(square, &["clipping"][..]), (vec![0; 16_000 * 15], &["silence"]), (hiss(5.0), &[])]
    {
        served.feed(&samples);
        until("the input is judged", || served.alarms() == alarms);
    }
    until("it has stalled", || served.alarms() == ["input"]);
    assert!(
        served
            .request("GET /metrics", &[], "")
            .body
            .contains("\nmeteorgram_alarm{cause=\"input\"} 1\n")
    );
    served.feed(&hiss(1.0));
    until("it flows again", || served.alarms().is_empty());
    served.child.stdin = None;
    until("it has ended", || {
        served.stderr.text().contains("ALARM (input): standard input has ended")
    });
    let told = || fs::read_to_string(sandbox.path("told")).unwrap_or_default();
    until("the command has heard all", || {
        ["clipping 1", "clipping 0", "silence 1", "silence 0", "input 1", "input 0"]
            .iter()
            .all(|it| told().contains(it))
    });
}

#[test]
fn a_heartbeat_ends_the_alarm_and_is_no_alert() {
    let sandbox = Sandbox::new();
    sandbox.run("pad create hq --pages 20").succeeds();
    let options = format!(
        "{PIPED} --expect-heartbeat 2 --pad hq.receive.pad --accept-only-protected --on-alert false"
    );
    let mut served = Served::start(&sandbox, &options);
    let is_overdue = |served: &Served| served.alarms().contains(&"heartbeat".into());
    until("it is overdue", || is_overdue(&served));
    let heartbeat = audio(&Message::Heartbeat(7), None);
    served.feed(&heartbeat);
    until("it has come", || served.stderr.text().contains("the heartbeat alarm has ended"));
    let status = served.get("/api/status");
    assert_eq!(
        status["trails"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|it| it["count"].as_u64())
            .sum::<u64>(),
        1
    );
    until("it is overdue again", || is_overdue(&served));
    assert!(served.column("/api/alerts", "id").is_empty());

    sandbox.write("beat_8k.s16", heartbeat);
    let heard = sandbox
        .run_with("rx beat_8k.s16 --on-alert", "touch siren")
        .succeeds()
        .notes("a heartbeat to");
    assert!(heard.stdout.is_empty() && !sandbox.path("siren").exists());
}
