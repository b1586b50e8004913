//! Each test here runs itself again as a child process, which then plays the sender or receiver.

use super::*;
use crate::pads::{Station, with_pad};
use std::collections::HashSet;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::{env, thread, time::Duration};

const CHILD: &str = "METEORGRAM_TEST_CHILD";

fn child_command(folder: &Path) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", thread::current().name().unwrap(), "--nocapture"]);
    command.env(CHILD, folder).env("METEORGRAM_STATE_DIR", folder);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// In a child, the network that its parent made.
fn child_network() -> Option<Network> {
    Some(Network::load(&Path::new(&env::var_os(CHILD)?).join("network.toml")).unwrap())
}

/// Sends zeros, so that each ciphertext is the pad's own bytes.
fn send_zeros(network: &Network, count: usize, options: &SendOptions) {
    for _ in 0..count {
        let frame = network.send(&Message::Data(vec![0; 16]), options).unwrap().frame;
        println!("sent {:?}", frame.body().as_bytes());
    }
}

fn bodies(output: &str) -> Vec<Body> {
    let body = |line: &str| serde_json::from_str(line.split_once("sent ")?.1).ok();
    output.lines().filter_map(body).map(|bytes| Body::from_bytes(bytes).unwrap()).collect()
}

fn finish(child: Child) -> String {
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn race(folder: &Path) -> String {
    let children: Vec<Child> = (0..4).map(|_| child_command(folder).spawn().unwrap()).collect();
    children.into_iter().map(finish).collect()
}

fn assert_no_reuse(station: &Station, sent: &[Body]) {
    let pages: HashSet<_> = sent.iter().map(|body| &body.payload()[..2]).collect();
    let stream: HashSet<_> =
        sent.iter().flat_map(|body| body.payload()[2..18].windows(8)).collect();
    assert_eq!((pages.len(), stream.len()), (sent.len(), sent.len() * 9));
    for body in sent {
        assert!(station.network.receive(Flag::DEFAULT, body).is_ok());
    }
}

#[test]
fn racing_senders_share_no_pad_byte() {
    if let Some(network) = child_network() {
        return send_zeros(&network, 40, &with_pad("out"));
    }
    let station = Station::new(160);
    let sent = bodies(&race(station.folder.path()));
    assert_eq!(sent.len(), 160);
    assert_no_reuse(&station, &sent);
}

#[test]
fn killed_senders_reuse_no_pad_byte() {
    if let Some(network) = child_network() {
        return send_zeros(&network, 200, &with_pad("out"));
    }
    let (station, mut output) = (Station::new(60 * 200), String::new());
    for round in 0..30 {
        let pair = [0, 1].map(|_| child_command(station.folder.path()).spawn().unwrap());
        for mut child in pair {
            let (mut printed, mut pipe) =
                (String::new(), BufReader::new(child.stdout.take().unwrap()));
            while bodies(&printed).is_empty() {
                assert!(pipe.read_line(&mut printed).unwrap() > 0, "a sender could not send");
            }
            thread::sleep(Duration::from_micros(round * 97));
            child.kill().unwrap();
            child.wait().unwrap();
            pipe.read_to_string(&mut printed).unwrap();
            output += &(printed + "\n");
        }
    }
    assert_no_reuse(&station, &bodies(&output));
}

#[test]
fn racing_receivers_accept_an_alert_once() {
    if let Some(network) = child_network() {
        let air = fs::read_to_string(Path::new(&env::var_os(CHILD).unwrap()).join("air")).unwrap();
        let accepted = |body: &Body| network.receive(Flag::DEFAULT, body).is_ok();
        return bodies(&air).into_iter().filter(accepted).for_each(|_| println!("accepted!"));
    }
    let station = Station::new(40);
    let send = |_| {
        let frame = station.network.send(&text("x"), &with_pad("out")).unwrap().frame;
        format!("sent {:?}\n", frame.body().as_bytes())
    };
    fs::write(station.folder.path().join("air"), (0..40).map(send).collect::<String>()).unwrap();
    assert_eq!(race(station.folder.path()).matches("accepted!").count(), 40);
}

#[test]
fn racing_senders_draw_each_sequence_number_equally() {
    if let Some(network) = child_network() {
        return send_zeros(&network, 32, &SendOptions::stepping());
    }
    let mut counts = [0; 16];
    for body in bodies(&race(Station::new(1).folder.path())) {
        counts[usize::from(body.status().sequence())] += 1;
    }
    assert_eq!(counts, [8; 16]);
}

#[test]
fn a_sender_without_a_home_still_sends() {
    if let Some(network) = child_network() {
        return send_zeros(&network, 1, &SendOptions::stepping());
    }
    let station = Station::new(1);
    let mut command = child_command(station.folder.path());
    for name in ["METEORGRAM_STATE_DIR", "XDG_STATE_HOME", "LOCALAPPDATA", "HOME"] {
        command.env_remove(name);
    }
    assert_eq!(bodies(&finish(command.spawn().unwrap())).len(), 1);
}

#[cfg(unix)]
#[test]
fn what_a_hook_prints_stays_out_of_standard_output() {
    if let Some(network) = child_network() {
        let hook = Hook::new("echo \"$METEORGRAM_TEXT\"", |error| panic!("{error}")).unwrap();
        return hook.run(&alerts::deliver(&network, &text("FLOOD")));
    }
    let station = Station::new(1);
    let output = child_command(station.folder.path()).output().unwrap();
    assert!(!String::from_utf8_lossy(&output.stdout).contains("FLOOD"));
    assert_eq!(output.stderr, b"FLOOD\n");
}
