//! Whole skies of the channel model, with samples at their real pace.

use crate::receivers::design;
use meteorgram_channel::{Air, Channel, Impulses, Interferer, Path, Sky, Transmission};
use meteorgram_model::{Config, Event};
use meteorgram_modem::Comparison;
use meteorgram_protocol::{AirMode, BitRate, Body, Flag, Frame, Profile, Settings, Status};
use meteorgram_simulator::Simulator;

/// The slowest clock of any board.
const CLOCK_HZ: u32 = 12_000_000;

/// Sends the longest message until the sky is over, and requires it once.
fn assert_delivers_once(config: Config, channel: &Channel, seconds: u32, seed: u64) {
    let (mode, rate, sample_rate) = (config.mode(), config.bit_rate(), config.sample_rate_hz());
    let payload: Vec<u8> = (0..mode.max_payload_bytes(rate)).map(|n| (n * n) as u8).collect();
    let body = Body::new(Status(0x80), &payload).unwrap();
    let frame = Frame::in_mode(mode, rate, Flag::DEFAULT, body.clone()).unwrap();
    let mut air =
        Air::new(channel, &Transmission::endless(frame), sample_rate.into(), seed).unwrap();
    let machine = Simulator::new(&design(&config)).unwrap();
    let mut comparison = Comparison::new(machine, &config, &Settings::default()).unwrap();
    comparison.settle().unwrap();

    let mut second = vec![[0; 2]; sample_rate as usize];
    for _ in 0..seconds {
        air.fill(&mut second);
        for &sample in &second {
            assert!(comparison.offer(sample).unwrap(), "overrun at {} s", air.time_s());
            comparison.wait(u64::from(CLOCK_HZ / sample_rate) - 1).unwrap();
        }
    }
    comparison.settle().unwrap();
    let delivered = comparison.events().filter_map(|(_, event)| match event {
        Event::Message(delivery) => Some(delivery.body),
        _ => None,
    });
    assert_eq!(delivered.collect::<Vec<_>>(), [body]);
}

fn busy_sky() -> Channel {
    let mut sky = Sky::default();
    sky.rate_factor = 10.0;
    Path::Sky(sky).into()
}

#[test]
fn a_short_sky() {
    assert_delivers_once(Config::new(Profile::Standard, BitRate::R2400), &busy_sky(), 10, 1);
}

#[test]
fn a_short_coded_sky() {
    assert_delivers_once(Config::for_mode(AirMode::Coded, BitRate::R2400), &busy_sky(), 8, 1);
}

fn hostile_sky() -> Channel {
    let mut hostile = busy_sky();
    (hostile.noise_dbfs, hostile.inverted) = (-20.0, true);
    hostile.impulses = Some(Impulses::new(20.0, 30.0));
    hostile.interferer = Some(Interferer::new(2500.0, 3.0));
    hostile
}

#[test]
#[ignore = "needs a minute"]
fn long_coded_skies() {
    let coded = |rate| Config::for_mode(AirMode::Coded, rate);
    assert_delivers_once(coded(BitRate::R2400), &Channel::reference_sky(), 40, 2);
    assert_delivers_once(coded(BitRate::R1200), &busy_sky(), 15, 3);
    assert_delivers_once(coded(BitRate::R3600), &hostile_sky(), 15, 4);
}

#[test]
#[ignore = "needs half a minute"]
fn long_skies() {
    let hostile = hostile_sky();
    let standard = |rate| Config::new(Profile::Standard, rate);
    assert_delivers_once(standard(BitRate::R2400), &Channel::reference_sky(), 60, 2);
    assert_delivers_once(standard(BitRate::R1200), &Channel::reference_sky(), 60, 3);
    assert_delivers_once(standard(BitRate::R3600), &hostile, 20, 4);
    assert_delivers_once(Config::new(Profile::Paper, BitRate::R2400), &busy_sky(), 60, 5);
}
