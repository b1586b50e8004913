//! No block uses a RAM word that is read in the cycle in which it is written. That is what allows
//! synthesis with `-no-rw-check`. Here every such read gives a random word, and no result may change.

use crate::blocks::{notch, voter};
use crate::coded;
use crate::receivers::{self, sliced};
use crate::subject::{Outcome, Subject};
use crate::verilog::{RAM_READ, verilated};
use meteorgram_gateware::StationConfig;
use meteorgram_model::{Config, Event, Sample};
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

fn equals_model(subject: &Subject, garbage_when: &str) -> Outcome {
    let (design, verilog) = (&subject.design, with_garbage(&subject.design, garbage_when));
    subject.cases().iter().take(10).try_for_each(|case| case.run(&mut verilated(design, &verilog)))
}

/// The station's test covers the combining receiver. The last case shows that garbage in a word
/// that is used would be seen.
#[test]
#[ignore = "needs verilator"]
fn the_papers_receivers_ignore_collisions() {
    let paper = Config::new(Profile::Paper, BitRate::R2400);
    for config in [paper, paper.with_architecture(sliced(4)).unwrap()] {
        equals_model(&receivers::subject(config, 6), COLLISION).unwrap();
    }
    equals_model(&voter::subject(), "read_address == 3").unwrap_err();
}

/// Its large memories have one address, so every write to them is a collision.
#[test]
#[ignore = "needs verilator"]
fn the_coded_receiver_ignores_collisions() {
    let config = coded::config(BitRate::R3600, 1);
    let design = receivers::design(&config);
    let mut machine = verilated(&design, &with_garbage(&design, COLLISION));
    let events = receivers::Session::shortest_delivery(config).events(&mut machine).unwrap();
    assert!(events.iter().any(|event| matches!(event, Event::Message(_))));
}

#[test]
#[ignore = "needs verilator"]
fn the_notch_ignores_collisions() {
    let design = notch::design();
    notch::assert_equals_model(verilated(&design, &with_garbage(&design, COLLISION)));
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
        host.send(Order::new(frame.clone(), Airtime::copies(&frame, 3).unwrap())).unwrap();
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
    for profile in Profile::ALL {
        let config = StationConfig::new(Config::new(profile, BitRate::R3600), 8_000_000);
        let design = meteorgram_gateware::station("station", &config).unwrap();
        let expected = session(Simulator::new(&design).unwrap(), &config);
        let garbled = verilated(&design, &with_garbage(&design, COLLISION));
        assert!(session(garbled, &config) == expected, "{profile}");
    }
}
