//! A `paper` station and a signal whose spectrum is inverted.

use crate::bench::*;
use meteorgram_model::{Config, Event, Receiver};
use meteorgram_protocol::{Body, Flag, Frame, Settings};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Inverted copies of a frame, each after a pause of two equal bytes. With those, all that lies
/// between two frames passes the XOR.
fn inverted_with_pauses(seed: u64) -> Vec<bool> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let body = Body::from_bytes(vec![0x80, random.random(), random.random(), 0x0F]).unwrap();
    let frame = Frame::new(PAPER.profile(), PAPER.bit_rate(), Flag::DEFAULT, body).unwrap();
    let bytes = (0..4).flat_map(|_| [&[random.random(); 2], frame.bytes()].concat());
    bytes.flat_map(|byte: u8| (0..8).rev().map(move |place| byte >> place & 1 == 0)).collect()
}

fn messages(config: Config, bits: &[bool]) -> usize {
    let samples: Vec<_> = bits.iter().flat_map(|&bit| [[if bit { 1 } else { -1 }, 0]; 4]).collect();
    let (mut receiver, mut count) = (Receiver::new(&config, &Settings::default()).unwrap(), 0);
    receiver.push(&samples, |_, event| count += usize::from(matches!(event, Event::Message(_))));
    count
}

#[test]
fn the_guard_stops_what_the_bare_receiver_would_deliver() {
    for seed in 0..200 {
        let bits = inverted_with_pauses(seed);
        assert!(messages(sliced(), &bits) > 0, "{seed}");
        assert_eq!(messages(sliced().with_polarity_guard(), &bits), 0, "{seed}");
    }
}

#[test]
fn a_station_delivers_nothing_of_it_and_says_why_until_a_message_comes() {
    for config in [config(sliced(), 4_000_000), config(PAPER, SLOW_CLOCK_HZ)] {
        let mut bench = Bench::new(&config);
        assert!(!bench.host.report().inverted);
        bench.play_bits((0..2).flat_map(inverted_with_pauses));
        bench.play_out();
        // The last F* has opened a copy, which holds the bit timing until it is too long.
        bench.board().run(milliseconds(300)).unwrap();
        bench.host.stop().unwrap();
        assert_eq!((bench.host.waiting(), bench.host.report().inverted), (None, true));
        // This one ends like an inverted preamble, but has its own before it.
        bench.receives(Flag::DEFAULT, &[0x80, 0x80, 0x55, 0x55, 0x55]);
        assert!(!bench.host.report().inverted);
    }
}
