//! The trials that only the coded receiver has.

use super::link::{CODED_PERIOD_S, Dice, LONGEST, Station, air, share, trails};
use super::site::STRETCH_S;
use meteorgram_channel::{Channel, Gains, Shape, Trail, Transmission};
use meteorgram_protocol::AirMode::Coded;

/// The share of `count` longest messages that a steady stretch of [`STRETCH_S`] delivers.
pub fn stretches(count: usize, eb_n0_db: f64, impair: impl Fn(&mut Channel) + Sync) -> f64 {
    let mut channel = Channel::steady(eb_n0_db);
    channel.start_position = (1.0 - STRETCH_S / CODED_PERIOD_S).into();
    impair(&mut channel);
    share(count, |dice| {
        let (frame, lead_s) = (dice.frame(Coded, LONGEST), dice.between(0.5, 0.6));
        let sent = Transmission::copies(frame.clone(), 1).with_lead_in(lead_s);
        let mut station = Station::of(&frame);
        station.listen(air(&channel, &sent, dice.seed()), lead_s + STRETCH_S + 0.6);
        station.expect_only(&[&frame]);
        station.got_exactly([&frame])
    })
}

/// An echo with this amplitude at each millisecond.
pub fn shape(seconds: f64, amplitude: impl Fn(f64) -> f64) -> Shape {
    let times = (0..=(seconds * 1e3) as u32).map(|ms| f64::from(ms) / 1e3);
    let rows: String = times.map(|time_s| format!("{time_s},{},0\n", amplitude(time_s))).collect();
    let file = tempfile::NamedTempFile::new().expect("there is a temporary folder");
    std::fs::write(&file, format!("t_s,re,im\n{rows}")).expect("it can be written");
    Shape::Measured(Gains::read(file.path()).expect("it holds gains"))
}

/// The ping by which WSJT-X's MSK144 is measured.
pub fn ping() -> Shape {
    const PEAK_S: f64 = 0.12;
    shape(10.0 * PEAK_S, |time_s| time_s / PEAK_S * (1.0 - time_s / PEAK_S).exp())
}

/// The share of `count` messages of ten bytes that one `ping` delivers.
pub fn through_ping(count: usize, ping: &Shape, peak_db_hz: f64) -> f64 {
    let peak_db = peak_db_hz - 10.0 * 2400f64.log10();
    share(count, |dice: &mut Dice| {
        let trail = Trail::new(dice.between(0.5, 0.6), peak_db, ping.clone());
        let (channel, frame) = (trails(vec![dice.scatter(trail)]), dice.frame(Coded, 10));
        let mut station = Station::of(&frame);
        let air = air(&channel, &Transmission::endless(frame.clone()), dice.seed());
        station.wait_for(&frame, &mut [air], 2.0);
        station.expect_only(&[&frame]);
        station.got_exactly([&frame])
    })
}
