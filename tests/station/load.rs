//! The receiver keeps up with its samples, and the station says so when it does not.

use crate::bench::*;
use meteorgram_channel::{Air, Channel, Transmission};
use meteorgram_model::{Config, Event};
use meteorgram_modem::Driver;
use meteorgram_protocol::{Addresses, AirMode, BitRate, Body, Flag, Frame, Profile, Settings};
use meteorgram_simulator::Simulator;

/// The slowest clock of any board.
const CLOCK_HZ: u32 = 12_000_000;

/// The checksum attempts in `seconds` of a weak signal, of which no sample may be refused.
fn attempts_at_full_pace(config: Config, body: Vec<u8>, eb_n0_db: f64, seconds: u32) -> usize {
    let (bit_rate, body) = (config.bit_rate(), Body::from_bytes(body).unwrap());
    let frame = Frame::in_mode(config.mode(), bit_rate, Flag::DEFAULT, body);
    let (sent, rate_hz) = (Transmission::endless(frame.unwrap()), config.sample_rate_hz());
    let mut samples = vec![[0; 2]; (seconds * rate_hz) as usize];
    Air::new(&Channel::steady(eb_n0_db), &sent, rate_hz.into(), 1).unwrap().fill(&mut samples);
    let design = meteorgram_gateware::receiver("receiver", &config).unwrap();
    let flags = [5, 11, 0].map(|turn| Flag::new(Flag::DEFAULT.word().rotate_left(turn)).unwrap());
    let listened = if config.mode() == AirMode::Coded { &flags[..] } else { &[Flag::DEFAULT] };
    let settings = Settings::from(Addresses::new(listened).unwrap());
    let mut driver = Driver::new(Simulator::new(&design).unwrap(), &settings).unwrap();
    driver.settle().unwrap();
    for (number, sample) in samples.into_iter().enumerate() {
        assert!(driver.offer(sample).unwrap(), "{bit_rate} bit/s, {eb_n0_db} dB: sample {number}");
        driver.wait(u64::from(CLOCK_HZ / rate_hz) - 1).unwrap();
    }
    driver.events().filter(|(_, event)| *event == Event::ChecksumFailed).count()
}

#[test]
#[ignore = "needs half a minute"]
fn the_heaviest_signals_cause_no_overrun_at_the_slowest_clock() {
    for bit_rate in BitRate::ALL {
        let longest = 1 + Profile::Standard.max_payload_bytes(bit_rate);
        // Short frames bring the most markers, and a uniform payload agrees at the most lengths.
        let bodies = [
            vec![0, 7],
            vec![0; longest],
            (0..longest as u8).map(|n| n.wrapping_mul(73)).collect(),
        ];
        let signals = bodies.into_iter().flat_map(|body| [(body.clone(), 1.0), (body, 4.0)]);
        let attempts: usize = signals
            .map(|(body, level)| {
                attempts_at_full_pace(Config::new(Profile::Standard, bit_rate), body, level, 3)
            })
            .sum();
        assert!(attempts > 1000, "{attempts}");
    }
}

/// The fastest rate has the fewest cycles for a hop.
#[test]
#[ignore = "needs ten seconds"]
fn a_coded_signal_that_is_found_and_seldom_decodes_causes_no_overrun() {
    let config = Config::for_mode(AirMode::Coded, BitRate::R3600);
    let attempts =
        [-4.5, -4.0].map(|level| attempts_at_full_pace(config, vec![0x80; 119], level, 6));
    assert!(attempts.iter().all(|&count| count > 30), "{attempts:?}");
}

#[test]
fn a_receiver_that_is_held_up_counts_overruns_and_recovers() {
    // Without a queue, a slow serial port holds the receiver for as long as a report takes.
    let mut config = config(sliced(), 4_000_000);
    (config.transmitter, config.commands, config.baud) = (false, false, 4800);
    let mut bench = Bench::new(&config);
    bench.receives(Flag::DEFAULT, &[0x80; 40]);
    while bench.host.refresh().unwrap().counters.overruns == 0 {
        assert!(meteorgram_modem::station::Line::elapsed(bench.board()) < milliseconds(2000));
    }
    bench.receives(Flag::DEFAULT, &[0, 1]);
}
