//! The coded receiver, in the sessions of the others and in some that lean on its own rules.

use crate::receivers::{Session, design, forgetful, sessions};
use crate::signals::{Burst, Segment, random_flag};
use crate::subject::{Subject, random};
use meteorgram_model::{Config, Event};
use meteorgram_protocol::{Addresses, AirMode, BitRate};
use meteorgram_simulator::Simulator;

pub fn config(rate: BitRate, addresses: usize) -> Config {
    Config::for_mode(AirMode::Coded, rate).with_addresses(addresses).unwrap()
}

fn flush(config: Config) -> Segment {
    Segment::Noise(config.flush_samples())
}

fn directed(config: Config) -> Vec<Session> {
    let burst = |message, start, frames| Segment::Burst(Burst::clean(message, start, frames));
    let longest = config.mode().max_payload_bytes(config.bit_rate());
    // Too little, which is forgotten or not; then the rest; then the same message again.
    let pause = || Segment::Noise(config.sample_rate_hz() as usize);
    let in_parts = vec![
        burst(0, 0.1, 2.0),
        pause(),
        burst(0, 0.9, 3.0),
        pause(),
        burst(0, 0.3, 5.0),
        flush(config),
    ];
    // Trails of other tags that are too short to be sure of, against sums that are trusted.
    let mut contested = vec![burst(0, 0.5, 1.5)];
    for (number, message) in [2, 2, 4, 4, 4, 4, 5, 0].into_iter().enumerate() {
        contested.extend([Segment::Noise(3000), burst(message, 0.11 * number as f64, 0.33)]);
    }
    // Two addresses by turns, each before the other's sums have been decoded.
    let by_turns = (0..6).map(|turn| {
        Segment::Burst(Burst { address: turn % 2, ..Burst::clean(0, 0.15 * turn as f64, 1.5) })
    });
    let mut by_turns = Session::plain(config, 30, by_turns.chain([flush(config)]).collect());
    let flags: Vec<_> =
        (0..config.addresses()).map(|seed| random_flag(&mut random(seed as u64))).collect();
    by_turns.runs[0].settings = Addresses::new(&flags).unwrap().into();
    vec![
        Session::plain(config, longest, in_parts),
        Session::plain(config, longest, contested),
        by_turns,
    ]
}

pub fn subject(config: Config, count: u32) -> Subject {
    Subject::new(design(&config), count, sessions(config)).with_directed(directed(config))
}

#[test]
fn the_coded_receiver_equals_the_model_at_1200_bits_a_second() {
    subject(forgetful(config(BitRate::R1200, 1)), 3).assert_equals_model();
}

#[test]
fn the_coded_receiver_equals_the_model_at_2400_bits_a_second() {
    subject(config(BitRate::R2400, 3), 6).assert_equals_model();
}

#[test]
fn the_coded_receiver_equals_the_model_at_3600_bits_a_second() {
    subject(forgetful(config(BitRate::R3600, 2)), 8).assert_equals_model();
}

#[test]
fn two_trails_add_up_to_the_longest_message_and_a_third_repeats_it() {
    let config = config(BitRate::R3600, 1);
    let mut machine = Simulator::new(&design(&config)).unwrap();
    let mut events = directed(config)[0].events(&mut machine).unwrap();
    events.retain(|event| matches!(event, Event::Message(_) | Event::Repeat));
    let [Event::Message(delivery), Event::Repeat] = &events[..] else { panic!("{events:?}") };
    assert_eq!((delivery.body.payload().len(), delivery.fragments), (118, 2));
}
