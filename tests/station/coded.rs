//! Stations that hold the coded receiver and transmitter.

use crate::bench::*;
use meteorgram_model::{Config, Transmitter};
use meteorgram_protocol::serial::{Airtime, Order, SelfTest};
use meteorgram_protocol::{Addresses, AirMode, BitRate, Flag};

fn coded() -> Config {
    Config::for_mode(AirMode::Coded, BitRate::R3600)
}

#[test]
fn a_coded_station_tests_itself_and_sends_while_it_receives() {
    let mut bench = Bench::new(&config(coded(), 12_000_000));
    let report = bench.host.report();
    assert_eq!((report.build.mode, report.self_test), (AirMode::Coded, SelfTest::Passed));
    let other = Flag::new(0x06DA_DCE1).unwrap();
    bench.host.configure(&Addresses::new(&[Flag::DEFAULT, other]).unwrap().into()).unwrap();

    let longest = bench.frame(other, &[0x81; 119]);
    let request = Order::new(longest.clone(), Airtime::bytes(650, BitRate::R3600).unwrap());
    bench.recorded.take();
    bench.host.send(request.clone()).unwrap();
    bench.play(&longest, 1);
    assert_eq!((bench.message().flag, bench.host.report().counters.overruns), (other, 0));
    while !bench.host.has_sent().unwrap() {}
    let mut model = Transmitter::new(bench.tuning());
    model.load(request);
    let expected: Vec<_> =
        std::iter::repeat_with(|| model.sample()).take_while(|it| it.key).collect();
    let recorded = bench.recorded.take();
    let keyed = recorded.iter().filter(|out| out.key);
    assert!(keyed.map(|out| out.data).eq(expected.iter().map(|sent| sent.data)));
    // The first sample and the one at the period's end take the longest to make.
    let played = recorded.iter().map(|out| out.sample).filter(|&sample| sample != [0, 0]);
    assert!(played.eq(expected.iter().map(|sent| sent.sample)));
}

#[test]
fn the_host_switches_between_all_three_modes() {
    let mut config = config(STANDARD, 12_000_000);
    config.other_receivers = vec![PAPER, coded()];
    let mut bench = Bench::new(&config);
    for mode in [AirMode::Coded, AirMode::Paper, AirMode::Standard] {
        bench.host.choose(mode).unwrap();
        assert_eq!(bench.host.report().build.mode, mode);
        assert!(bench.host.self_test().unwrap(), "{mode}");
    }
    let frame = bench.frame(Flag::DEFAULT, &[0, 1]);
    bench.host.choose(AirMode::Coded).unwrap();
    let refusal = bench.host.send(order(&frame, 1)).unwrap_err().to_string();
    assert!(refusal.contains("coded profile at 3600 bit/s, not for standard"), "{refusal}");
}
