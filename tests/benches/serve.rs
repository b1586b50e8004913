//! The figures of docs/service.md: how soon an alert is on the page, and the memory after a week.
//!
//!     cargo bench --profile test --workspace --bench serve -- [page] [week]

// The tests use more of these than a benchmark does.
#![allow(dead_code)]

#[path = "../end_to_end/serve/air.rs"]
mod air;
#[path = "../end_to_end/serve/browser.rs"]
mod browser;
#[path = "../end_to_end/serve/served.rs"]
mod served;
#[path = "../end_to_end/support.rs"]
mod support;

use browser::Browser;
use meteorgram_protocol::Message;
use serde_json::json;
use served::{PIPED, Served, until};
use std::time::{Duration, SystemTime, UNIX_EPOCH};
use support::Sandbox;

const PAGES: usize = 20;

/// Notes when each alert's words are in the page.
const WATCH: &str = "seen = {}; new MutationObserver(() => {
    for (const title of document.querySelectorAll('#waiting h3')) seen[title.textContent] ??= Date.now();
}).observe(document.getElementById('waiting'), {childList: true})";

fn fill_log(sandbox: &Sandbox, alerts: u32) {
    let mut served = Served::start(sandbox, PIPED);
    served.feed(&air::text("An alert of the usual length, which has been in the log for a while"));
    until("the first alert", || served.column("/api/alerts", "id") == [1]);
    served.stop();
    let copies = "WITH RECURSIVE copy (number) AS (SELECT 2 UNION ALL SELECT number + 1 FROM copy WHERE number < ?)
        INSERT INTO received (received_utc, heard_utc, flag, body, plain, priority, fields, hook, is_settled)
        SELECT received_utc, heard_utc, flag, randomblob(60), plain, priority, fields, hook, is_settled FROM received, copy";
    rusqlite::Connection::open(sandbox.path("log.db")).unwrap().execute(copies, [alerts]).unwrap();
}

/// The time runs from just before an alert's samples are written until the last page has it.
fn page(logged: u32, pages: usize) -> f64 {
    let (sandbox, mut browser) = (Sandbox::new(), Browser::start());
    fill_log(&sandbox, logged);
    let mut served = Served::start(&sandbox, PIPED);
    let open = |_| {
        browser.open(&format!("http://{}/", served.address));
        browser.wait_for_text("waiting", "usual length");
        browser.value(WATCH);
        browser.tab.clone()
    };
    let tabs = Vec::from_iter((0..pages).map(open));
    let mut times_s = Vec::new();
    for words in (0..30).map(|number| format!("Alert {number}")) {
        let (samples, fed) =
            (air::text(&words), SystemTime::now().duration_since(UNIX_EPOCH).unwrap());
        served.feed(&samples);
        std::thread::sleep(Duration::from_secs(1));
        let seen_s = tabs.iter().map(|tab| {
            browser.tab = tab.clone();
            browser.wait_for(&format!("seen['{words}']"));
            browser.value(&format!("seen['{words}']")).as_f64().unwrap() / 1e3
        });
        times_s.push(seen_s.fold(0.0, f64::max) - fed.as_secs_f64());
    }
    times_s.sort_by(f64::total_cmp);
    let (median_s, most_s) = (times_s[times_s.len() / 2], times_s[times_s.len() - 1]);
    println!("{logged} alerts logged, {pages} pages: median {median_s:.3} s, most {most_s:.3} s");
    assert!(most_s < 0.5);
    median_s
}

fn memory_mb(served: &Served, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", served.child.id())).unwrap();
    let kilobytes = status.split_once(field).unwrap().1.split_whitespace().next().unwrap();
    kilobytes.parse::<f64>().unwrap() * 1.024e-3
}

/// A week of samples, as fast as they are taken. Each five minutes bring a heartbeat, an alert with
/// its command, an order to send and to cancel, and a visit of every kind.
fn week() {
    let sandbox = Sandbox::new();
    let mut command =
        Served::command(&sandbox, &format!("{PIPED} --on-alert true --expect-heartbeat 900"));
    let mut served = Served::of(command.args(["--play", "cat >/dev/null"]));
    let (hiss, mut days_mb) = (air::hiss(300.0), Vec::new());
    for step in 0..7 * 288 {
        let alerts =
            [air::audio(&Message::Heartbeat(step), None), air::text(&format!("Alert {step}"))]
                .concat();
        served.feed(&[&alerts[..], &hiss[alerts.len()..]].concat());
        let id = served.order("POST /api/queue", &json!({"text": format!("Order {step}")})).json()
            [0]["id"]
            .clone();
        for path in ["/", "/api/alerts", "/api/status", "/feed.atom", "/metrics"] {
            assert_eq!(served.request(&format!("GET {path}"), &[], "").status, 200);
        }
        tungstenite::connect(format!("ws://{}/api/live", served.address))
            .unwrap()
            .0
            .read()
            .unwrap();
        served.order(&format!("DELETE /api/queue/{id}"), &json!({})).json();
        days_mb.extend((step % 288 == 287).then(|| memory_mb(&served, "VmRSS:")));
    }
    until("every alert", || served.column("/api/alerts", "id").len() == 7 * 288);
    let peak_mb = memory_mb(&served, "VmHWM:");
    println!(
        "resident after each day {days_mb:.1?} MB, the last {:.2} times the fourth; peak {peak_mb:.1} MB",
        days_mb[6] / days_mb[3]
    );
    assert!(peak_mb < 100.0 && days_mb[6] < 1.05 * days_mb[3]);
}

fn main() {
    let rows = Vec::from_iter(std::env::args().skip(1).filter(|word| !word.starts_with('-')));
    let is_wanted = |row: &str| rows.is_empty() || rows.iter().any(|it| it == row);
    if is_wanted("page") {
        println!(
            "that is {:.1} times as long as with 2 alerts and one page",
            page(100_000, PAGES) / page(2, 1)
        );
    }
    if is_wanted("week") {
        week();
    }
}
