//! Who may read and send, and what no client can do.

use super::air::{hiss, text};
use super::queue::base;
use super::served::{PIPED, SECRET, Served, until};
use crate::cap::FLOOD;
use crate::support::{Run, Sandbox};
use serde_json::json;
use std::io::Write;
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;

const READS: [&str; 8] = [
    "/",
    "/api/alerts",
    "/api/sent",
    "/api/status",
    "/api/queue",
    "/api/network",
    "/metrics",
    "/feed.atom",
];
const ORDERS: [(&str, &str); 3] = [
    ("POST /api/queue", r#"{"text": "FORGED"}"#),
    ("POST /api/transmitter", r#"{"stopped": true}"#),
    ("DELETE /api/queue/1", ""),
];

#[test]
fn sending_always_needs_the_secret() {
    let sandbox = Sandbox::new();
    let served = base(&sandbox, "--turn 3000");
    served.order("POST /api/queue", &json!({"text": "REAL"})).json();
    let almost = format!("Authorization: Bearer {}", &SECRET[..SECRET.len() - 1]);
    let basic = format!(
        "Authorization: Basic {}",
        data_encoding::BASE64.encode(format!("x:{SECRET}").as_bytes())
    );
    for (start, body) in ORDERS {
        for headers in [&[][..], &[&*almost], &[&*basic]] {
            assert_eq!(served.request(start, headers, body).status, 401, "{start} {headers:?}");
        }
    }
    assert_eq!(
        (served.column("/api/queue", "display"), served.alarms()),
        (vec![json!("REAL")], vec![])
    );
    assert_eq!(served.request("GET /feed.atom", &[&basic, "Host: example.org"], "").status, 200);
}

#[test]
fn reading_needs_it_from_elsewhere_and_another_site_gets_nothing() {
    let sandbox = Sandbox::new();
    let served = base(&sandbox, "--turn 3000");
    let bearer = format!("Authorization: Bearer {SECRET}");
    for start in READS.map(|path| format!("GET {path}")) {
        let status = |headers: &[&str]| served.request(&start, headers, "").status;
        assert_eq!(
            [status(&[]), status(&["Host: localhost:1"]), status(&["Host: [::1]:1"])],
            [200; 3],
            "{start}"
        );
        for elsewhere in
            ["Host: rebound.example", "Host: 127.0.0.1.example", "X-Forwarded-For: 192.0.2.1"]
        {
            assert_eq!(
                [status(&[elsewhere]), status(&[elsewhere, &bearer])],
                [401, 200],
                "{start} {elsewhere}"
            );
        }
        assert!(!served.request(&start, &[], "").head.to_lowercase().contains("access-control"));
    }
    let others = [
        ("GET /api/live", ""),
        ("GET /api/alerts", ""),
        ("POST /api/acknowledge", r#"{"through": 9}"#),
    ];
    for (start, body) in ORDERS.into_iter().chain(others) {
        for site in [
            "Origin: http://other.example",
            "Origin: null",
            "Origin: http://127.0.0.1:1",
            "Sec-Fetch-Site: same-site",
        ] {
            assert_eq!(served.request(start, &[site, &bearer], body).status, 403, "{start} {site}");
        }
    }
    assert_eq!(
        served
            .request("POST /api/acknowledge", &["Content-Type: text/plain"], r#"{"through": 9}"#)
            .status,
        415
    );
}

#[test]
fn a_missing_secret_is_made_and_a_weak_one_refused() {
    let sandbox = Sandbox::new();
    let line = format!("serve --listen 127.0.0.1:0 {PIPED}");
    Served::of(&mut sandbox.command(&line)).stop();
    let made = std::fs::metadata(sandbox.path("meteorgram.db.secret")).unwrap();
    assert_eq!((made.len(), made.permissions().mode() & 0o077), (33, 0));
    sandbox.write("meteorgram.db.secret", "1234");
    sandbox.run(&line).fails(1, "a secret is 16 to 200");
}

#[test]
fn requests_past_the_limits_are_refused() {
    let sandbox = Sandbox::new();
    let served = base(&sandbox, "--turn 3000");
    for (request, status) in [
        (format!("GET /{} HTTP/1.1\r\n", "a".repeat(9000)), 431),
        ("POST /api/preview HTTP/1.1\r\nContent-Length: 1048577\r\n\r\n".into(), 413),
        ("POST /api/preview HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n".into(), 411),
        ("\u{16}\u{3}\u{1}hello".into(), 400),
        ("GET /api/alerts?after=1%20OR%201 HTTP/1.1\r\n\r\n".into(), 400),
        ("GET /../secret HTTP/1.1\r\n\r\n".into(), 404),
    ] {
        assert_eq!(served.raw(&request).status, status, "{request:.40}");
    }
    for (order, cause) in [
        (json!({"text": "x".repeat(84)}), "1 character too long"),
        (json!({"text": "A", "voice": 1}), "give one of"),
        (json!({"text": "A", "lifetime_s": -1}), "lifetime_s"),
        (json!({"text": "A", "to": "nobody"}), "no address"),
        (json!({"txet": "A"}), "unknown field"),
        (json!({"cap_base64": "PGEvPg=="}), "no CAP alert"),
    ] {
        let reply = served.order("POST /api/queue", &order);
        assert!(reply.status == 400 && reply.body.contains(cause), "{reply:?}");
    }
    let queued =
        (0..101).map(|number| served.order("POST /api/queue", &json!({"voice": number})).status);
    assert_eq!(Vec::from_iter(queued), [&[201; 100][..], &[409]].concat());

    let guess = || served.request("GET /api/queue", &["Authorization: Bearer guess"], "").status;
    assert!((0..1000).any(|_| guess() == 429));
    served.order("DELETE /api/queue/1", &json!({})).json();
}

#[test]
fn slow_clients_keep_no_alert_from_the_log_or_from_others() {
    let sandbox = Sandbox::new();
    let mut served = Served::start(&sandbox, PIPED);
    let stall = |start: &str| {
        let mut stream = TcpStream::connect(&served.address).unwrap();
        stream.write_all(start.as_bytes()).map(|()| stream)
    };
    let deaf = Vec::from_iter(
        (0..10).map(|_| stall("GET /api/live HTTP/1.1\r\nSec-WebSocket-Key: x\r\n\r\n")),
    );
    let mute = Vec::from_iter((0..300).map(|_| stall("GET / HT")));
    served.feed(&text("THROUGH"));
    until("the alert", || served.column("/api/alerts", "text") == ["THROUGH"]);
    // The last of them has not yet run out of time, so it held up nothing.
    let last = mute.last().unwrap().as_ref().unwrap();
    last.set_nonblocking(true).unwrap();
    assert!(last.peek(&mut [0]).is_err() && deaf.iter().all(Result::is_ok));
}

fn feed_of_a_hostile_alert(sandbox: &Sandbox) -> String {
    sandbox.write("a.xml", FLOOD.replace("Flash Flood", "&lt;/title>&lt;b>&amp;]]&gt;&#1;"));
    let mut served = Served::start(sandbox, PIPED);
    served.feed(
        &[text("NO CAP"), sandbox.bytes("tx --cap a.xml --format s16 --sample-rate 8k"), hiss(1.0)]
            .concat(),
    );
    until("both alerts", || served.column("/api/alerts", "id").len() == 2);
    served.request("GET /feed.atom", &[], "").body
}

#[test]
fn the_feed_holds_the_cap_alerts_as_text() {
    let sandbox = Sandbox::new();
    let feed = feed_of_a_hostile_alert(&sandbox);
    assert!(!feed.contains("NO CAP") && !feed.contains("<b>"));
    sandbox.write("feed.xml", feed);
    sandbox
        .run("tx --cap feed.xml -o a.wav")
        .succeeds()
        .notes("</title><b>&]]>")
        .notes("meteorgram-7ca969");
}

#[test]
#[ignore = "needs xmllint"]
fn the_feed_is_well_formed() {
    let sandbox = Sandbox::new();
    sandbox.write("feed.xml", feed_of_a_hostile_alert(&sandbox));
    let path = "count(/*[local-name()='feed']/*[local-name()='entry']/*/*[local-name()='alert'])";
    Run::of(
        std::process::Command::new("xmllint")
            .args(["--nonet", "--xpath", path])
            .arg(sandbox.path("feed.xml")),
    )
    .succeeds()
    .says("1");
}
