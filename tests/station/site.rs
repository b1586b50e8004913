//! A station at a noisy site.

use crate::bench::*;
use meteorgram_channel::{Air, Channel, Impulses, Interferer, Transmission};
use meteorgram_protocol::Flag;
use meteorgram_protocol::serial::SelfTest;

/// Plays `channel` with two copies after `lead_s`, and expects the message.
fn receives_through(bench: &mut Bench, channel: &Channel, lead_s: f64) {
    let body: Vec<u8> = (0x80..0xC0).collect();
    let sent = Transmission::copies(bench.frame(Flag::DEFAULT, &body), 2).with_lead_in(lead_s);
    let rate_hz = bench.config.sample_rate_hz().unwrap();
    let mut samples = vec![[0; 2]; ((sent.duration_s().unwrap() + 0.05) * rate_hz) as usize];
    Air::new(channel, &sent, rate_hz, 1).unwrap().fill(&mut samples);
    bench.to_play.borrow_mut().extend(samples);
    bench.play_out();
    assert_eq!(bench.message().body.as_bytes(), body);
    assert_eq!(bench.host.report().counters.overruns, 0);
}

#[test]
fn the_notch_removes_carriers_and_the_host_learns_their_frequencies() {
    let mut config = config(STANDARD, SLOW_CLOCK_HZ);
    config.notch = true;
    let mut bench = Bench::new(&config);
    assert_eq!(bench.host.report().self_test, SelfTest::Passed);
    let mut channel = Channel::steady(14.0);
    channel.carriers = vec![Interferer::new(-700.0, 33.0), Interferer::new(310.0, 30.0)];
    receives_through(&mut bench, &channel, 1.0);
    let carriers = bench.host.details().unwrap().unwrap().carriers.unwrap();
    let offsets: Vec<f64> =
        carriers.offsets_hz(STANDARD.bit_rate()).iter().map(|hz| hz.round()).collect();
    assert_eq!((carriers.count, offsets), (2, vec![-700.0, 310.0]));
}

#[test]
fn sparks_do_not_stop_a_station_without_a_notch() {
    let mut bench = Bench::new(&config(STANDARD, 12_000_000));
    let mut channel = Channel::steady(12.0);
    channel.impulses = Some(Impulses::periodic(120.0, 44.0));
    receives_through(&mut bench, &channel, 0.05);
    assert_eq!(bench.host.details().unwrap().unwrap().carriers, None);
}
