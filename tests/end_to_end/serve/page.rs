//! The page, in a browser. Its pictures are left in `target/tmp/page`.

use super::air::text;
use super::browser::Browser;
use super::queue::Link;
use super::served::{PIPED, SECRET, Served, until};
use crate::cap::FLOOD;
use crate::support::Sandbox;
use serde_json::json;
use std::path::{Path, PathBuf};

const HOSTILE: &str = "<img src=x onerror='window.hacked=1'></script>\u{202e}";

fn picture(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("page");
    std::fs::create_dir_all(&folder).unwrap();
    folder.join(name)
}

/// No script has failed, nothing was blocked, and nothing came from anywhere but `addresses`.
fn check_clean(browser: &Browser, addresses: &[&str]) {
    for event in &browser.events {
        let url = event["params"]["request"]["url"].as_str().unwrap_or("data:");
        assert!(
            url.starts_with("data:")
                || addresses.iter().any(|it| url.starts_with(&format!("http://{it}/"))),
            "{url}"
        );
        assert!(
            event["method"] != "Runtime.exceptionThrown"
                && event["params"]["entry"]["source"] != "security",
            "{event}"
        );
    }
}

#[test]
#[ignore = "needs Chromium, on PATH or as $CHROMIUM"]
fn a_dropped_file_and_a_typed_alert_reach_the_villages_page_by_keyboard_alone() {
    let (sandbox, mut browser) = (Sandbox::new(), Browser::start());
    let link = Link::start(&sandbox, "--turn 15", "--position 46.2,7.27 --expect-heartbeat 3600");
    browser.open(&format!("http://{}/", link.village.address));
    let village = browser.tab.clone();
    browser.wait_for_text("no-alerts", "None");
    browser.value("tones = 0; OscillatorNode.prototype.start = () => tones++; OscillatorNode.prototype.stop = () => {}");
    browser.tab_to("#sound");
    browser.enter();
    browser.wait_for_text("sound", "Test the sound");
    browser.wait_for("tones > 0");
    browser.value("tones = 0");
    sandbox.write("out/flood.xml", FLOOD);
    browser.wait_for_text("waiting", "Flash flood warning for the lower valley");
    browser.wait_for("tones >= 12");

    browser.open(&format!("http://{}/", link.base.address));
    browser.wait_for_text("queue", "ON THE AIR");
    browser.tab_to("#text");
    browser.type_in("The bridge is closed. Use the north road.");
    browser.wait_for_text("preview", "of 118 bytes. Half arrive within");
    browser.look(1200, &picture("base.png"));
    browser.look(360, &picture("base-phone.png"));
    browser.tab_to("#send");
    browser.enter();
    browser.wait_for("document.activeElement.id === 'secret'");
    assert_eq!(link.base.column("/api/queue", "id"), [1]);
    browser.type_in(SECRET);
    browser.enter();
    browser.enter();
    browser.wait_for_text("queue", "The bridge is closed");
    browser.tab_to("#queue [data-id='1'] button");
    browser.enter();
    until("the first is cancelled", || link.base.column("/api/queue", "id") == [2]);

    browser.tab = village;
    browser.call("Page.bringToFront", json!({}));
    browser.wait_for_text("waiting", "The bridge is closed");
    let sizes = browser.value("[...document.querySelectorAll('#waiting h3')].map(it => parseFloat(getComputedStyle(it).fontSize))");
    assert!(
        sizes[0].as_f64() > sizes[1].as_f64(),
        "the older, urgent alert comes first and largest"
    );
    browser.wait_for_text("waiting", "IN THE AREA");
    browser.look(1200, &picture("village.png"));
    browser.look(360, &picture("village-phone.png"));
    browser.tab_to("#waiting .urgent button");
    browser.enter();
    browser.wait_for_text("earlier", "Flash flood");
    assert_eq!(link.village.column("/api/alerts", "acknowledged"), [true, false]);
    check_clean(&browser, &[&link.base.address, &link.village.address]);
}

#[test]
#[ignore = "needs Chromium, on PATH or as $CHROMIUM"]
fn text_stays_text_another_site_gets_nothing_and_a_dead_service_shows() {
    let (sandbox, mut browser) = (Sandbox::new(), Browser::start());
    let mut served = Served::start(&sandbox, PIPED);
    browser.open(&format!("http://{}/", served.address));
    let page = browser.tab.clone();
    served.feed(&[text(HOSTILE), text(&"W".repeat(83))].concat());
    browser.wait_for_text("waiting", "<img src=x onerror='window.hacked=1'></script>\\u{202e}");
    browser.wait_for_text("waiting", "WWWW");
    assert_eq!(browser.value("[typeof hacked, document.images.length]"), json!(["undefined", 0]));
    browser.look(320, &picture("hostile.png"));
    check_clean(&browser, &[&served.address]);

    // Another port is another site. Its page is that of a second service, with the policy lifted.
    let other = Served::start(&sandbox, &format!("{PIPED} --log other.db"));
    browser.open(&format!("http://{}/", other.address));
    browser.call("Page.setBypassCSP", json!({"enabled": true}));
    browser.value("window.isOld = true");
    browser.call("Page.reload", json!({}));
    browser.wait_for("!window.isOld && document.readyState === 'complete'");
    let attempts = format!(
        "Promise.all([
            fetch('http://{0}/api/alerts').then(it => it.text(), () => 'refused'),
            fetch('http://{0}/api/acknowledge', {{method: 'POST', mode: 'no-cors', body: '{{\"through\": 9}}'}}).then(() => 'sent', () => 'refused'),
            new Promise(done => Object.assign(new WebSocket('ws://{0}/api/live'), {{onmessage: it => done(it.data), onerror: () => done('refused')}})),
        ])",
        served.address
    );
    assert_eq!(browser.value(&attempts), json!(["refused", "refused", "refused"]));
    assert!(
        browser.events.iter().any(|event| event["params"]["statusCode"] == 403),
        "the attempts reached the service"
    );
    assert_eq!(served.column("/api/alerts", "acknowledged"), [false, false]);

    drop(served);
    browser.tab = page;
    browser.wait_for("!document.getElementById('offline').hidden");
}
