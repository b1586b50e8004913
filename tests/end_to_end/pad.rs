use crate::rx::RAW;
use crate::support::{Run, Sandbox};
use crate::tx::bits_of;
use std::collections::BTreeSet;
use std::fs;
use std::process::Stdio;
use std::time::Instant;

fn with_pad(pages: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("pad create hq --pages {pages}")).succeeds().says("hq.send.pad");
    sandbox
}

#[test]
fn a_protected_alert_is_accepted_once_and_only_with_its_pad() {
    let sandbox = with_pad(20);
    sandbox.run("tx --text SECRET --pad hq.send.pad -o a.wav").succeeds();
    assert_eq!(sandbox.run("rx a.wav").succeeds().notes("no pad to receive with").stdout, "");
    sandbox.run("pad create other").succeeds();
    assert_eq!(sandbox.run("rx a.wav --pad other.receive.pad").notes("forged").stdout, "");

    sandbox.write("net.toml", "version = 1\n[pads]\nhq = 'hq.receive.pad'");
    let run = sandbox.run("rx a.wav --json --network net.toml");
    assert_eq!((run.column("text"), run.column("pad")), (vec!["SECRET".into()], vec!["hq".into()]));
    assert_ne!(run.column("payload_hex"), run.column("plaintext_hex"));
    let replay = sandbox.run_with("rx a.wav --pad hq.receive.pad --on-alert", "touch siren");
    assert_eq!(replay.succeeds().notes("replay").notes("1 rejected").stdout, "");
    assert!(!sandbox.path("siren").exists());
    let status = sandbox.run("pad status hq.send.pad hq.receive.pad").succeeds();
    assert_eq!(status.stdout.matches("19 of 20 pages left").count(), 2);
}

#[test]
fn a_station_can_accept_only_protected_alerts() {
    let sandbox = with_pad(1);
    sandbox.run("tx --text PLAIN -o a.wav").succeeds();
    sandbox.run("rx a.wav --pad hq.receive.pad").says("PLAIN");
    let run = sandbox.run("rx a.wav --pad hq.receive.pad --accept-only-protected");
    assert_eq!(run.notes("not protected").stdout, "");
    sandbox.run("rx a.wav --accept-only-protected").fails(1, "no sound pad");
    sandbox.run("rx a.wav --pad hq.send.pad").fails(1, "sending copy");
}

#[test]
fn a_pad_is_private_and_refuses_without_pages_or_record() {
    let sandbox = with_pad(1);
    #[cfg(unix)]
    for name in sandbox.files() {
        use std::os::unix::fs::MetadataExt;
        assert_eq!(sandbox.path(&name).metadata().unwrap().mode() & 0o777, 0o600);
    }
    let refused = |pad: &str, words: &str| {
        assert_eq!(sandbox.run(&format!("tx --voice 1 --pad {pad}")).fails(1, words).stdout, "");
    };
    sandbox.run("pad create hq").fails(1, "exists");
    refused("hq.receive.pad", "receiving copy");
    // A bad output costs no page.
    sandbox.run("tx --voice 1 --pad hq.send.pad -o none/a.wav").fails(1, "none/a.wav");
    sandbox.run("tx --voice 1 --pad hq.send.pad").succeeds().notes("pages left on the pad: 0");
    refused("hq.send.pad", "make a new pad");
    sandbox.write("hq.send.pad.used", "");
    refused("hq.send.pad", "hq.send.pad.used");
    fs::remove_file(sandbox.path("hq.send.pad.used")).unwrap();
    refused("hq.send.pad", "hq.send.pad.used");
    sandbox.run("pad status hq.send.pad hq.receive.pad").fails(1, ".used").says("receiving copy");
}

#[test]
fn senders_that_race_and_are_killed_never_use_a_page_twice() {
    const ROUNDS: u32 = 40;
    let sandbox = with_pad(1000);
    let line = format!("tx --voice 1 --pad hq.send.pad --repeats 1 {RAW}");
    let began = Instant::now();
    let mut sent = vec![sandbox.bytes(&line)];
    let lifetime = began.elapsed();
    for round in 0..ROUNDS {
        // Each has a state folder of its own, so that only the pad's lock keeps them apart.
        let mut senders = ["a", "b", "c"].map(|state| {
            let mut command = sandbox.command(&line);
            command.env("METEORGRAM_STATE_DIR", sandbox.path(state));
            command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
        });
        std::thread::sleep(2 * lifetime * round / ROUNDS);
        senders[0].kill().unwrap();
        for (index, sender) in senders.into_iter().enumerate() {
            let output = sender.wait_with_output().unwrap();
            sent.push(output.stdout.clone());
            assert!(index == 0 || Run::from(output).succeeds().stderr.contains("1 frame"));
        }
    }
    let page = |raw: &Vec<u8>| bits_of(raw).get(72..88).map(String::from);
    let pages: Vec<String> = sent.iter().filter_map(page).collect();
    assert!(pages.len() > 2 * ROUNDS as usize);
    assert_eq!(BTreeSet::from_iter(&pages).len(), pages.len());
}
