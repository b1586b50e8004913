//! The key line's lead and tail, and the signal's ramps.

use crate::bench::*;
use meteorgram_model::Tuning;
use meteorgram_model::blocks::KeyedTransmitter;
use meteorgram_modem::station::HostError;
use meteorgram_protocol::serial::{KeyTimes, Order, SelfTest};
use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile};

fn times(lead_ms: u64, tail_ms: u64, bit_rate: BitRate) -> KeyTimes {
    KeyTimes::new(milliseconds(lead_ms), milliseconds(tail_ms), bit_rate).unwrap()
}

/// The samples for which the key line is up.
fn keyed(tuning: Tuning, times: KeyTimes, ramp: bool, request: Order) -> Vec<[i16; 2]> {
    let mut model = KeyedTransmitter::new(tuning, times, ramp);
    model.load(request);
    let sent = std::iter::repeat_with(|| model.sample());
    sent.take_while(|sent| sent.key).map(|sent| sent.sample).collect()
}

fn two_copies(bit_rate: BitRate) -> Order {
    let body = Body::from_bytes(vec![0x41, 0xA7, 0x22]).unwrap();
    order(&Frame::new(Profile::Standard, bit_rate, Flag::DEFAULT, body).unwrap(), 2)
}

#[test]
fn the_key_line_is_up_for_no_less_than_the_times_asked() {
    for bit_rate in BitRate::ALL {
        let tuning = Tuning::new(bit_rate, 48_000.0, 0.0).unwrap();
        let step_ms = 16e3 / f64::from(bit_rate.bits_per_second());
        for (lead_ms, tail_ms) in [(0, 0), (1, 45), (300, 100), (1000, 1000)] {
            let times = times(lead_ms, tail_ms, bit_rate);
            let [lead, tail] = times.durations(bit_rate);
            assert_eq!(KeyTimes::new(lead, tail, bit_rate), Ok(times));
            let samples = keyed(tuning, times, true, two_copies(bit_rate));
            let is_silent = |sample: &&[i16; 2]| **sample == [0, 0];
            let before = samples.iter().take_while(is_silent).count();
            let after = samples.iter().rev().take_while(is_silent).count();
            for (silent, asked_ms) in [(before, lead_ms), (after, tail_ms)] {
                let excess_ms = silent as f64 / 48.0 - asked_ms as f64;
                assert!(
                    (-1.0 / 48.0..step_ms).contains(&(excess_ms + 1e-9)),
                    "{bit_rate}: {excess_ms}"
                );
            }
        }
        assert!(KeyTimes::new(milliseconds(1001), milliseconds(0), bit_rate).is_err());
    }
}

#[test]
fn the_ramps_are_straight_and_leave_the_frames_whole() {
    let tuning = Tuning::new(BitRate::R2400, 76_800.0, 0.0).unwrap();
    let sent = |ramp| keyed(tuning, KeyTimes::default(), ramp, two_copies(BitRate::R2400));
    let (abrupt, ramped, ramp_samples) = (sent(false), sent(true), 8 * 32);
    assert!(ramped[ramp_samples..ramped.len() - ramp_samples] == abrupt);
    let ends = ramped.iter().zip(ramped.iter().rev()).take(ramp_samples);
    for (number, (rising, falling)) in ends.enumerate() {
        for &[i, q] in [rising, falling] {
            let envelope = f64::from(i).hypot(q.into()) / 16383.0;
            let error = envelope - number as f64 / ramp_samples as f64;
            // One step of the gain, and the table's rounding.
            assert!(error.abs() < 1.0 / 64.0 + 2e-4, "sample {number}: {envelope}");
        }
    }
}

#[test]
fn a_station_keys_as_the_model_does_with_the_times_that_its_host_sets() {
    let mut config = config(STANDARD, SLOW_CLOCK_HZ);
    (config.key_times, config.ramp) = (times(40, 10, BitRate::R3600), true);
    let mut bench = Bench::new(&config);
    assert_eq!(bench.host.report().self_test, SelfTest::Passed);
    for times in [config.key_times, times(5, 30, BitRate::R3600)] {
        if times != config.key_times {
            bench.host.set_key_times(times).unwrap();
        }
        assert_eq!(bench.host.details().unwrap().unwrap().key_times, times);
        bench.recorded.take();
        bench.host.send(two_copies(BitRate::R3600)).unwrap();
        assert!(matches!(
            bench.host.set_key_times(KeyTimes::default()),
            Err(HostError::Transmitting)
        ));
        bench.board().run(milliseconds(150)).unwrap();

        let expected = keyed(bench.tuning(), times, true, two_copies(BitRate::R3600));
        let recorded = bench.recorded.take();
        let rise = recorded.iter().position(|out| out.key).unwrap();
        assert_eq!(recorded.iter().filter(|out| out.key).count(), expected.len());
        // The DAC has a sample one frame after the key line.
        assert!(
            recorded[rise + 1..].iter().map(|out| out.sample).take(expected.len()).eq(expected)
        );
    }
}
