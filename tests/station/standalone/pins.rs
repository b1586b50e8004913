//! A whole standalone station, through its pins.

use super::attendant::HASTE;
use super::village::*;
use crate::bench::{self, Bench, PAPER, STANDARD, milliseconds};
use meteorgram_gateware::{Polarity, StationConfig};
use meteorgram_model::Config;
use meteorgram_modem::station::{Flash, Line, Surroundings};
use meteorgram_protocol::standalone::State;
use meteorgram_protocol::{AirMode, BitRate, Body, Flag, Profile};
use std::time::Duration;

const TARGET: Duration = Duration::from_millis(200);

pub fn config(clock_hz: u32) -> StationConfig {
    let mut config = bench::config(Config::new(STANDARD.profile(), BitRate::default()), clock_hz);
    (config.standalone, config.transmitter) = (Some(area()), false);
    (config.pins.alarm, config.pins.speaker, config.pins.jack) = (true, true, true);
    config.pins.hush = Some(Polarity::ActiveLow);
    config
}

pub fn power_up(config: &StationConfig, mut flash: Flash, speaker: &[&str]) -> Bench {
    flash.haste = HASTE;
    let parts = |machine: &_| Surroundings::new(machine, config.clock_hz, flash, speaker).ok();
    let mut bench = Bench::on(config, parts);
    state(&mut bench);
    bench
}

pub fn surroundings(bench: &mut Bench) -> &mut Surroundings {
    bench.board().surroundings().unwrap()
}

fn state(bench: &mut Bench) -> State {
    bench.host.standing_when(|it| it.state != State::Starting).unwrap().state
}

fn after_a_power_cut(mut bench: Bench) -> Bench {
    let now = bench.board().elapsed();
    let mut flash = surroundings(&mut bench).flash.clone();
    flash.cut_power(now);
    power_up(&bench.config, flash, &[])
}

/// Sends one copy, and gives the time from its last bit to the alarm, if that starts.
fn time_to_alarm(bench: &mut Bench, body: &Body) -> Option<Duration> {
    let frame = bench.frame(Flag::DEFAULT, body.as_bytes());
    surroundings(bench).alarm_changes.clear();
    bench.play_bits((0..64).map(|place| place % 2 == 0).chain(frame.bits().iter().by_vals()));
    let airtime = bench.to_play.borrow().len() as f64 / bench.config.sample_rate_hz().unwrap();
    let delivered = bench.board().elapsed() + Duration::from_secs_f64(airtime);
    bench.play_bits(frame.bits().iter().by_vals().take(64));
    bench.play_out();
    bench.board().run(2 * TARGET).unwrap();
    let start = surroundings(bench).alarm_changes.iter().find(|change| change.1)?.0;
    Some(start.saturating_sub(delivered))
}

/// The one that follows an alert's sound.
fn run_into_an_erase(bench: &mut Bench) {
    let erases = |bench: &mut Bench| surroundings(bench).flash.erasures.values().sum::<u32>();
    let (before, deadline) = (erases(bench), bench.board().elapsed() + milliseconds(2000));
    while erases(bench) == before {
        assert!(bench.board().elapsed() < deadline);
        bench.board().run(milliseconds(1)).unwrap();
    }
}

fn press(bench: &mut Bench) {
    for is_pressed in [true, false] {
        bench.board().hold_hush(is_pressed);
        bench.board().run(milliseconds(100)).unwrap();
    }
}

#[test]
fn provisioned_through_its_port_it_sounds_once_and_a_later_host_gets_the_alert_once() {
    let (village, mut config) = (Village::new(Accepts::OnlyProtected, 3), config(CLOCK_HZ));
    config.transmitter = true;
    let mut bench = power_up(&config, blank_flash(), &[]);
    bench.host.provision(&village.image(), |_| ()).unwrap();
    bench.host.settle().unwrap();
    let sealed = village.seal(2, &voice(FLOOD));
    assert!(time_to_alarm(&mut bench, &sealed).unwrap() < TARGET);

    let mut bench = after_a_power_cut(bench);
    assert_eq!(time_to_alarm(&mut bench, &sealed), None);
    assert_eq!(bench.message().body, sealed);
    bench.board().run(milliseconds(50)).unwrap();
    let mut bench = after_a_power_cut(bench);
    bench.board().run(milliseconds(300)).unwrap();
    bench.host.refresh().unwrap();
    assert_eq!(bench.host.waiting(), None);
    assert_bitstream_is_whole(&surroundings(&mut bench).flash);
}

/// At the rate that allows the longest alerts.
fn alarming_for_all() -> (Village, Bench) {
    let (mut village, mut config) = (Village::new(Accepts::All, 9), config(CLOCK_HZ));
    village.rewrite("bit_rate = 3600\n[standalone]\nalarm_for_others = true");
    config.receiver = STANDARD;
    let mut bench = power_up(&config, village.flash(), &[]);
    bench.board().run(milliseconds(300)).unwrap();
    surroundings(&mut bench).flash.haste = 1;
    (village, bench)
}

#[test]
fn the_alarm_starts_in_time_for_the_shortest_and_the_longest_alert() {
    let ((village, mut bench), longest) = (alarming_for_all(), body(&[0x20; 101]));
    for alert in [voice(FLOOD), village.seal(0, &voice(FLOOD)), village.seal(1, &longest), longest]
    {
        let time = time_to_alarm(&mut bench, &alert).unwrap();
        println!("{} bytes: {time:?}", alert.as_bytes().len());
        assert!(time < TARGET);
        press(&mut bench);
        bench.board().run(milliseconds(500)).unwrap();
    }
}

/// A flash can be neither read nor written while it erases, so such an alert misses the target.
#[test]
fn an_alert_that_meets_an_erase_waits_for_that_one_alone() {
    const SLOWEST_ERASE: Duration = Duration::from_millis(400);
    let (village, mut bench) = alarming_for_all();
    time_to_alarm(&mut bench, &voice(FLOOD)).unwrap();
    run_into_an_erase(&mut bench);
    let time = time_to_alarm(&mut bench, &village.seal(0, &voice(FLOOD))).unwrap();
    println!("during an erase: {time:?}");
    assert!(time < SLOWEST_ERASE);
}

#[test]
fn it_listens_while_it_speaks_and_the_alarm_keeps_its_pattern_and_its_limit() {
    let mut village = Village::new(Accepts::All, 1);
    village.rewrite(
        "[clips]\n7 = 'flood.wav'\n[standalone]\nalarm = [7]\nrepeats = 9\n\
         alarm_on_s = 0.35\nalarm_off_s = 0.17\nalarm_limit_s = 1.4",
    );
    let mut bench = power_up(&config(CLOCK_HZ), village.flash(), &["speaker"]);
    time_to_alarm(&mut bench, &voice(FLOOD)).unwrap();
    assert_eq!(bench.message().body, voice(FLOOD));
    bench.receives(Flag::DEFAULT, b"\x20text");
    bench.board().run(milliseconds(1200)).unwrap();
    let changes = &surroundings(&mut bench).alarm_changes;
    let times = changes.windows(2).map(|pair| (pair[1].0 - pair[0].0).as_secs_f64());
    let ticks = Vec::from_iter(times.map(|time| (time / 0.0874 - 0.01).ceil()));
    assert_eq!(ticks, [4.0, 2.0, 4.0, 2.0, 4.0]);

    let is_loud = |bench: &mut Bench| {
        surroundings(bench).take_heard();
        bench.board().run(milliseconds(500)).unwrap();
        surroundings(bench).take_heard().iter().any(|sample| sample.abs() > 0.1)
    };
    assert!(is_loud(&mut bench));
    press(&mut bench);
    assert!(!is_loud(&mut bench));
    press(&mut bench);
    assert!(is_loud(&mut bench));
}

#[test]
fn the_image_sets_the_profile_and_the_addresses() {
    let (mut village, mut config) = (Village::new(Accepts::All, 1), config(CLOCK_HZ));
    config.other_receivers = vec![Config::new(PAPER.profile(), BitRate::default())];
    village.rewrite("profile = 'paper'");
    let flag: Flag = "0x63C438DE".parse().unwrap();
    village.network.listen_on(&[flag]).unwrap();
    let mut bench = power_up(&config, village.flash(), &[]);
    bench.host.refresh().unwrap();
    assert_eq!(bench.host.report().build.mode, AirMode::from(Profile::Paper));
    bench.play(&bench.frame(flag, b"\x20text"), 4);
    bench.play_out();
    assert_eq!(bench.message().body.as_bytes(), b"\x20text");
}

#[test]
fn with_a_blank_flash_it_works_as_any_station_and_blinks() {
    let mut bench = power_up(&config(CLOCK_HZ), blank_flash(), &[]);
    assert_eq!(state(&mut bench), State::Blank);
    let mut lit = Vec::from_iter((0..30).map(|_| {
        bench.board().run(milliseconds(50)).unwrap();
        bench.board().leds().message
    }));
    lit.dedup();
    assert!(lit.len() > 3, "{lit:?}");
    bench.receives(Flag::DEFAULT, b"\x20text");
    assert_eq!(surroundings(&mut bench).alarm_changes, []);
}

#[test]
fn a_change_of_settings_waits_for_an_erase() {
    let mut village = Village::new(Accepts::All, 1);
    let mut bench = power_up(&config(CLOCK_HZ), village.flash(), &[]);
    bench.board().run(milliseconds(300)).unwrap();
    surroundings(&mut bench).flash.haste = 1;
    bench.receives(Flag::DEFAULT, voice(ALL_CLEAR).as_bytes());
    run_into_an_erase(&mut bench);
    village.network.listen_on(&["0x63C438DE".parse().unwrap()]).unwrap();
    bench.host.configure(&village.network.settings().unwrap()).unwrap();
}

#[test]
fn it_starts_at_the_slowest_and_the_fastest_clock() {
    for clock_hz in [9_000_000, 100_000_000] {
        let flash = Village::new(Accepts::All, 1).flash_for(clock_hz);
        assert_eq!(state(&mut power_up(&config(clock_hz), flash, &[])), State::Ready);
    }
}
