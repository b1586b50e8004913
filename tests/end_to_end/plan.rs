use crate::support::{Run, Sandbox};
use serde_json::json;
use std::os::unix::fs::MetadataExt;
use std::process::Command;

const HOSTILE: &str =
    "</title><script>document.title='x'</script><img src=x> &amp; \"Ø\" \u{1b}[2J";

#[test]
fn json_has_the_papers_figures() {
    let run =
        Sandbox::new().run("plan --profile paper --frequency-mhz 40 --json --skies 10").succeeds();
    let [plan] = &run.json()[..] else { panic!("{run:?}") };
    assert_eq!((&plan["epmr_db"], &plan["information_bits"]), (&json!(47.0), &json!(616)));
    for (site, level) in [-127.77, -137.37].into_iter().enumerate() {
        assert!((plan["required_level_dbw"][site].as_f64().unwrap() - level).abs() < 0.01);
    }
    assert_eq!(plan["delivery"]["by_hour"].as_array().unwrap().len(), 24);
    assert!(plan["delivery"]["asked"]["time"]["time_s"].as_f64().unwrap() > 30.0);
}

#[test]
fn options_override_the_link_file() {
    let sandbox = Sandbox::new();
    sandbox.write("link.toml", "\u{FEFF}version = 1\r\nbit_rate = 1200\r\n[link]\r\npower_w = 100\r\nreceive_gain_dbi = 0\r\n");
    let run = sandbox.run("plan link.toml --receive-gain-dbi -3 --text FLOOD --budget-only --json");
    let plan = &run.succeeds().json()[0];
    assert_eq!((&plan["epmr_db"], &plan["bit_rate"]), (&json!(28.0), &json!(1200)));
    assert_eq!((&plan["payload_bytes"], &plan["delivery"]), (&json!(5), &json!(null)));
    sandbox.run("plan --budget-only --laws").succeeds().says("Assumption").says("ITU-R P.843-1");
}

#[test]
fn input_outside_the_laws_is_refused_or_flagged() {
    let sandbox = Sandbox::new();
    sandbox.run("plan --frequency-mhz 144").fails(2, "from 20 to 100");
    sandbox.run("plan --distance-km 2001").fails(2, "from 0 to 2000");
    sandbox.run("plan --probability nan").fails(2, "probability");
    sandbox.run("plan --month 13").fails(2, "month");
    sandbox.run("plan --payload-bytes 74").fails(2, "from 1 to 73");
    sandbox.run("plan --skies 0").fails(2, "skies");
    sandbox.run("plan --distance-km 1900 --budget-only").succeeds().says("distance laws flatter");
    let files = [
        ("version = 1\n# power_w\n[link]\npower_w = -5\n", "line 4: power_w is -5"),
        ("version = 1\n[link]\npower = 5\n", "line 3: unknown field"),
        ("version = 2\n", "only version 1"),
        ("month = 2\n", "no version"),
    ];
    for (text, words) in files {
        sandbox.write("link.toml", text);
        sandbox.run("plan link.toml").fails(1, words);
    }
    sandbox.run("plan link.toml --html ./link.toml").fails(2, "would overwrite");
}

#[test]
fn a_name_stays_text() {
    let sandbox = Sandbox::new();
    let run = sandbox.run_with("plan --budget-only --html plan.html --name", HOSTILE).succeeds();
    assert!(run.stdout.contains("\\u{1b}[2J"));
    let page = String::from_utf8(sandbox.read("plan.html")).unwrap();
    assert!(!page.contains("<script") && !page.contains("<img"));
}

/// Runs in a page beside the report, and writes what the browser made of it.
const INSPECTOR: &str = r#"<!DOCTYPE html><meta charset="utf-8"><pre></pre>
<iframe src="plan.html" width="900" height="700" onload="
  const page = this.contentDocument, all = name => [...page.querySelectorAll(name)];
  const within = (inner, outer) => inner.left >= outer.left - 1 && inner.right <= outer.right + 1
    && inner.top >= outer.top - 1 && inner.bottom <= outer.bottom + 1;
  const box = element => element.getBoundingClientRect();
  document.querySelector('pre').textContent = 'FACTS' + encodeURIComponent(JSON.stringify({
    title: page.title,
    heading: page.querySelector('h1').textContent,
    active: all('script, img, iframe, link, a, object').length,
    loaded: this.contentWindow.performance.getEntriesByType('resource').length,
    plots: all('figure[role=img]').filter(it => box(it.querySelector('svg')).height > 300
      && it.querySelectorAll('circle, polyline').length > 20).map(it => it.ariaLabel),
    clipped: all('svg text').filter(it => it.textContent.trim()
      && !within(box(it), box(it.closest('svg')))).map(it => it.textContent),
    too_wide: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    repeats: page.querySelector('#settings tbody td:last-child').textContent,
  })) + 'FACTS'"></iframe>"#;

#[test]
#[ignore = "needs Chromium, on PATH or as $CHROMIUM"]
fn the_report_renders_in_a_browser() {
    let sandbox = Sandbox::new();
    let run =
        sandbox.run_with("plan --skies 100 --json --html plan.html --name", HOSTILE).succeeds();
    sandbox.write("inspector.html", INSPECTOR);
    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    browser.args(["--disable-background-networking", "--disable-component-update"]);
    if sandbox.path("plan.html").metadata().unwrap().uid() == 0 {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    browser
        .args(["--allow-file-access-from-files", "--dump-dom"])
        .arg(sandbox.path("inspector.html"));
    let dom = Run::of(&mut browser).succeeds().stdout;
    let facts: serde_json::Value =
        serde_json::from_slice(&percent_decoded(dom.split("FACTS").nth(1).unwrap())).unwrap();

    let title = format!("Link plan: {}", HOSTILE.replace('\u{1b}', "\\u{1b}"));
    let plots = [
        "Probability of delivery",
        "The choice of bit rate",
        "The day's curve",
        "The year's curve",
        "One sample sky",
    ];
    let expected = json!({
        "title": title, "heading": title, "active": 0, "loaded": 0, "plots": plots, "clipped": [],
        "too_wide": false, "repeats": run.json()[0]["delivery"]["asked"]["repeats"].to_string(),
    });
    assert_eq!(facts, expected);
}

fn percent_decoded(text: &str) -> Vec<u8> {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap());
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    bytes
}
