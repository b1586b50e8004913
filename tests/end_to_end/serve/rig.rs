//! Keying, against Hamlib's own rigctld with its dummy rig.

use super::queue::{base, queue};
use super::served::{Served, signal, until};
use crate::support::Sandbox;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command};

struct Rig(Child, String);

impl Rig {
    fn on(port: u16) -> Self {
        let mut rigctld = Command::new("rigctld");
        rigctld.args([
            "--model=1",
            "--ptt-type=RIG",
            "--listen-addr=127.0.0.1",
            &format!("--port={port}"),
        ]);
        let rig = Self(rigctld.spawn().unwrap(), format!("127.0.0.1:{port}"));
        until("rigctld is up", || TcpStream::connect(&rig.1).is_ok());
        rig
    }

    fn is_keyed(&self) -> bool {
        let (mut stream, mut answer) = (TcpStream::connect(&self.1).unwrap(), String::new());
        stream.write_all(b"t\n").unwrap();
        BufReader::new(stream).read_line(&mut answer).unwrap();
        answer.trim().parse::<u8>().unwrap() != 0
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

#[test]
#[ignore = "needs rigctld"]
fn the_radio_is_unkeyed_on_every_exit_and_after_a_kill() {
    let (sandbox, rig) = (Sandbox::new(), Rig::on(free_port()));
    let options = format!("--turn 3000 --rigctld {}", rig.1);
    let served = base(&sandbox, &options);
    assert!(!rig.is_keyed());
    queue(&served, json!({"text": "FLOOD"}));
    drop(served);
    for name in ["TERM", "INT", "HUP", "QUIT"] {
        let mut served = base(&sandbox, &options);
        until("it sends", || served.on_air() == 1);
        assert!(rig.is_keyed());
        signal(&served.child, name);
        assert!(served.child.wait().unwrap().success() && !rig.is_keyed(), "{name}");
    }
    let served = base(&sandbox, &options);
    until("it sends", || served.on_air() == 1);
    drop(served);
    assert!(rig.is_keyed());
    let _served = base(&sandbox, &format!("{options} --log empty.db"));
    until("the next start unkeys", || !rig.is_keyed());
}

#[test]
#[ignore = "needs rigctld"]
fn a_cancel_and_a_player_that_hangs_both_unkey() {
    let (sandbox, rig) = (Sandbox::new(), Rig::on(free_port()));
    let served = Served::of(
        Served::command(&sandbox, &format!("--turn 1 --rigctld {}", rig.1))
            .args(["--play", "sleep 600"]),
    );
    queue(&served, json!({"voice": 1}));
    until("it hangs", || served.stderr.text().contains("the player hangs") && !rig.is_keyed());
    until("it tries again", || rig.is_keyed());
    served.order("DELETE /api/queue/1", &Value::Null).json();
    until("it is unkeyed", || !rig.is_keyed());
}

#[test]
#[ignore = "needs rigctld"]
fn nothing_is_played_while_rigctld_is_away() {
    let (sandbox, port) = (Sandbox::new(), free_port());
    let served = base(&sandbox, &format!("--turn 0.5 --rigctld 127.0.0.1:{port}"));
    queue(&served, json!({"voice": 1}));
    until("the alarm", || served.alarms() == ["transmitter"]);
    assert!(!sandbox.path("air_8k.s16").exists());
    let _rig = Rig::on(port);
    until("it sends", || served.column("/api/queue", "turns") != [0] && served.alarms().is_empty());
}
