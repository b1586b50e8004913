//! The serial protocol, against the gateware.

use crate::bench::*;
use meteorgram_gateware::{RadioSignal, StationError};
use meteorgram_modem::station::{Host, HostError, Line};
use meteorgram_protocol::serial::{Command, SelfTest, frame};
use meteorgram_protocol::{
    Addresses, BitRate, Flag, Frame, LockRule, Profile, Settings, Thresholds,
};

fn other_flags() -> [Flag; 3] {
    [0x7E7D_0503, 0x1ACF_F01C, 0xE25A_3C71].map(|word| Flag::new(word).unwrap())
}

#[test]
fn settings_take_effect_and_read_back() {
    let mut bench = Bench::new(&config(sliced(), 4_000_000));
    let mut settings = Settings::from(Addresses::new(&other_flags()).unwrap());
    settings.thresholds = Thresholds::new(30, -32).unwrap();
    (settings.lock_rule, settings.lock_threshold) = (LockRule::HYBRID_TWO_OF_THREE, 17);
    bench.host.configure(&settings).unwrap();
    assert_eq!(bench.host.report().settings, settings);
    bench.play(&bench.frame(Flag::DEFAULT, &[0, 1]), 2);
    for flag in other_flags() {
        bench.receives(flag, &[0, 2]);
    }
    assert!(bench.host.self_test().unwrap());
    assert_eq!(bench.host.report().counters.flags, 9);
    bench.host.clear_counters().unwrap();
    assert_eq!(bench.host.report().counters.flags, 0);
}

#[test]
fn a_self_test_can_fail() {
    let mut bench = Bench::new(&config(sliced(), 4_000_000));
    let elsewhere = order(&bench.frame(other_flags()[0], &[0, 1]), 3);
    bench.board().send(&frame(&Command::SelfTest(elsewhere).to_bytes(9))).unwrap();
    while bench.host.refresh().unwrap().tag != 9 {}
    bench.host.settle().unwrap();
    assert_eq!(bench.host.report().self_test, SelfTest::Failed);
    assert!(bench.recorded.borrow().iter().all(|out| !out.key));
}

#[test]
fn messages_queue_for_a_slow_host_and_a_loss_is_counted() {
    let mut bench = Bench::new(&config(sliced(), 4_000_000));
    let body = |number: u8| [vec![0x80 | number], vec![0x7E; 121]].concat();
    for number in 0..5 {
        bench.play(&bench.frame(Flag::DEFAULT, &body(number)), 1);
    }
    bench.play(&bench.frame(Flag::DEFAULT, &[0, 7]), 2);
    bench.play_out();
    let refusal = bench.host.configure(&other_flags()[0].into());
    assert!(matches!(refusal, Err(HostError::MessagesWait)), "{refusal:?}");
    assert_eq!(bench.host.report().counters.lost, 1);
    for expected in (0..4).map(body).chain([vec![0, 7]]) {
        assert_eq!(bench.message().body.as_bytes(), expected);
    }
    assert_eq!((bench.host.waiting(), bench.host.report().number), (None, 5));
    // The lost one is no repeat, if it is still on the air.
    bench.receives(Flag::DEFAULT, &body(4));
}

#[test]
fn a_transmission_ends_on_time_or_on_stop() {
    let mut bench = Bench::new(&config(sliced(), 4_000_000));
    let frame = bench.frame(Flag::DEFAULT, &[0, 7]);
    bench.host.send(order(&frame, 1000)).unwrap();
    assert!(bench.is_keyed() && bench.host.report().transmitting);
    assert!(matches!(bench.host.self_test(), Err(HostError::Transmitting)));
    bench.host.stop().unwrap();
    assert!(!bench.is_keyed() && !bench.host.report().transmitting);

    bench.recorded.take();
    bench.host.send(order(&frame, 3)).unwrap();
    while !bench.host.has_sent().unwrap() {}
    assert_eq!(bench.recorded.borrow().iter().filter(|out| out.key).count(), 3 * 120 * 4);

    let other =
        Frame::new(Profile::Paper, BitRate::R1200, Flag::DEFAULT, frame.body().clone()).unwrap();
    assert!(matches!(bench.host.send(order(&other, 1)), Err(HostError::OtherNetwork { .. })));
}

#[test]
fn the_smallest_station_reports_without_being_asked() {
    let mut config = config(sliced().with_addresses(1).unwrap(), 4_000_000);
    (config.transmitter, config.commands, config.pins) = (false, false, Default::default());
    config.settings = other_flags()[1].into();
    let mut bench = Bench::new(&config);
    assert_eq!(bench.host.report().settings, config.settings);
    bench.receives(other_flags()[1], &[0, 1]);
    bench.receives(other_flags()[1], &[0, 2]);
    assert!(matches!(bench.host.clear_counters(), Err(HostError::NoCommands)));
    assert!(matches!(bench.host.self_test(), Err(HostError::NoTransmitter)));
    assert_eq!(Host::connect(bench.board()).unwrap().report().number, 2);
}

#[test]
fn clipping_is_counted() {
    let mut bench = Bench::new(&config(STANDARD, SLOW_CLOCK_HZ));
    bench.to_play.borrow_mut().extend([[i16::MAX, 32_000], [-32_000, i16::MIN], [i16::MIN; 2]]);
    bench.play_out();
    bench.host.stop().unwrap();
    assert_eq!(bench.host.report().counters.clipped, 4);
    bench.to_play.borrow_mut().extend([[i16::MAX; 2]; 200]);
    bench.play_out();
    bench.host.stop().unwrap();
    assert_eq!(bench.host.report().counters.clipped, u8::MAX);
}

#[test]
fn a_station_that_cannot_work_is_refused() {
    let refusal = |change: fn(&mut meteorgram_gateware::StationConfig)| {
        let mut config = config(STANDARD, 12_000_000);
        change(&mut config);
        meteorgram_gateware::station("station", &config).err().unwrap()
    };
    assert!(matches!(refusal(|config| config.clock_hz = 0), StationError::Clock(0)));
    assert!(matches!(
        refusal(|config| config.clock_hz = 14_000_000),
        StationError::ConverterRate { .. }
    ));
    assert!(matches!(refusal(|config| config.baud = 0), StationError::Baud { .. }));
    assert!(matches!(refusal(|config| config.baud = 1_000_000), StationError::Baud { .. }));
    assert!(matches!(
        refusal(|config| config.commands = false),
        StationError::TransmitterWithoutCommands
    ));
    let low = refusal(|config| config.signal = RadioSignal::Audio { center_hz: 900.0 });
    assert!(matches!(low, StationError::AudioCenter { least_hz: 1800, .. }));
    for far in [
        refusal(|config| config.signal = RadioSignal::Iq { center_hz: 11_000.0 }),
        refusal(|config| config.signal = RadioSignal::Audio { center_hz: f64::NAN }),
    ] {
        assert!(matches!(far, StationError::Tuning(_)));
    }
}
