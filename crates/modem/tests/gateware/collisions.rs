//! No block uses a RAM word that is read in the cycle in which it is written. That is what allows
//! synthesis with `-no-rw-check`. Here every such read gives a random word, and nothing may change.

use crate::blocks::{synchronizer, voter};
use crate::replays::full_receivers;
use crate::subject::record;
use crate::verilog::{RAM_READ, verilated};
use meteorgram_gateware::StationConfig;
use meteorgram_model::{Config, Sample};
use meteorgram_modem::station::{Board, Host, Outgoing};
use meteorgram_protocol::serial::{Airtime, Order, Report, SelfTest};
use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile, Settings};
use meteorgram_simulator::{Design, Machine, Simulator};
use std::time::Duration;

const COLLISION: &str = "write_enable && write_address == read_address";

fn with_garbage(design: &Design, when: &str) -> String {
    assert!(design.verilog().contains(RAM_READ));
    let garbage = format!("read_data <= ({when}) ? $random : mem[read_address];");
    design.verilog().replace(RAM_READ, &garbage)
}

#[test]
#[ignore = "needs verilator"]
fn the_receivers_ignore_collisions() {
    for (design, all) in full_receivers(8) {
        let verilog = with_garbage(&design, COLLISION);
        all.iter().for_each(|vectors| vectors.replay(&mut verilated(&design, &verilog)).unwrap());
    }
}

/// The last case shows that garbage in a word that is used would be seen.
#[test]
#[ignore = "needs verilator"]
fn the_cores_ignore_collisions() {
    for (subject, when, harmless) in [
        (synchronizer::subject(4), COLLISION, true),
        (voter::subject(), COLLISION, true),
        (voter::subject(), "read_address == 3", false),
    ] {
        let (design, verilog) = (&subject.design, with_garbage(&subject.design, when));
        let mut all = subject.cases().into_iter().map(|case| record(design, &*case));
        assert_eq!(all.all(|it| it.replay(&mut verilated(design, &verilog)).is_ok()), harmless);
    }
}

/// Everything that a station gives while it tests itself, is set up, and hears its own messages.
fn session(machine: impl Machine, config: &StationConfig) -> (Vec<Outgoing>, Vec<Report>) {
    let (mut sent, mut reports) = (Vec::new(), Vec::new());
    let radio = |outgoing: Outgoing| -> Sample {
        sent.push(outgoing);
        outgoing.sample
    };
    let mut board = Board::new(machine, config, radio).unwrap();
    board.run(Duration::from_millis(1)).unwrap();
    let mut host = Host::connect(board).unwrap();
    host.settle().unwrap();
    assert_eq!(host.report().self_test, SelfTest::Passed);
    let flag = Flag::new(Flag::DEFAULT.word().rotate_left(5)).unwrap();
    host.configure(&Settings::from(flag)).unwrap();

    // Orders and reports cross the serial port while frames are sent and received.
    let bodies = [3, 20, 9].map(|length| Body::from_bytes((1..=length).collect()).unwrap());
    for body in &bodies {
        let (profile, rate) = (config.receiver.profile(), config.receiver.bit_rate());
        let frame = Frame::new(profile, rate, flag, body.clone()).unwrap();
        host.send(Order { airtime: Airtime::copies(&frame, 3).unwrap(), frame }).unwrap();
        while !host.has_sent().unwrap() {
            reports.push(host.refresh().unwrap().clone());
        }
    }
    for body in &bodies {
        reports.push(host.refresh().unwrap().clone());
        assert_eq!(host.waiting().map(|waiting| &waiting.body), Some(body));
        host.acknowledge().unwrap();
    }
    drop(host);
    (sent, reports)
}

#[test]
#[ignore = "needs verilator"]
fn the_station_ignores_collisions() {
    let config = StationConfig::new(Config::new(Profile::Standard, BitRate::R3600), 8_000_000);
    let design = meteorgram_gateware::station("station", &config).unwrap();
    let expected = session(Simulator::new(&design).unwrap(), &config);
    assert!(session(verilated(&design, &with_garbage(&design, COLLISION)), &config) == expected);
}
