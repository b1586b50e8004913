//! Delivery times of a receiver that has something else on its mind.

use super::link::{Dice, LONGEST, Station, air, frame, other_flag, trials};
use meteorgram_channel::{Air, Channel, Transmission};
use meteorgram_protocol::{Addresses, AirMode, BitRate, Flag, Frame};

const LIMIT_S: f64 = 600.0;

fn sky(frame: &Frame, channel: &Channel, seed: u64) -> Air {
    air(channel, &Transmission::endless(frame.clone()), seed)
}

/// The times of `count` longest messages over `channel`, each to a copy of `station`.
pub fn times_to(count: usize, station: &Station, channel: &Channel) -> Vec<Option<f64>> {
    trials(count, |dice| {
        let (frame, seed) = (dice.frame(station.mode(), LONGEST), dice.seed());
        let mut station = station.clone();
        let time_s = station.wait_for(&frame, &mut [sky(&frame, channel, seed)], LIMIT_S);
        station.expect_only(&[&frame]);
        time_s
    })
}

/// A receiver that has heard `seconds` of noise.
pub fn after_noise(mode: AirMode, seconds: f64) -> Station {
    let nothing = frame(mode, BitRate::R2400, Flag::DEFAULT, 0, &[0]);
    let mut station = Station::of(&nothing);
    station.listen(sky(&nothing, &Channel::noise_only(), 1), seconds);
    station
}

/// The same skies and messages as [`times_to`], after 30 s of the message that `earlier` makes.
/// That has this `sequence` number, and the new one has 0.
pub fn times_after(
    mode: AirMode,
    count: usize,
    sequence: u8,
    earlier: impl Fn(&mut Dice, &[u8]) -> Vec<u8> + Sync,
) -> Vec<Option<f64>> {
    let channel = Channel::reference_sky();
    trials(count, |dice| {
        let (new, seed) = (dice.frame(mode, LONGEST), dice.seed());
        let old = frame(
            mode,
            BitRate::R2400,
            Flag::DEFAULT,
            sequence,
            &earlier(dice, new.body().payload()),
        );
        let mut station = Station::of(&new);
        station.listen(sky(&old, &channel, dice.seed()), 30.0);
        let time_s = station.wait_for(&new, &mut [sky(&new, &channel, seed)], LIMIT_S);
        station.expect_only(&[&old, &new]);
        time_s
    })
}

/// The same again, while a second sender under its own sky calls the receiver's other address.
pub fn times_beside_another_sender(mode: AirMode, count: usize) -> Vec<Option<f64>> {
    let both = Addresses::new(&[other_flag(), Flag::DEFAULT]).expect("the flags differ").into();
    let channel = Channel::reference_sky();
    let mut noiseless = channel.clone();
    noiseless.noise = false;
    trials(count, |dice| {
        let (wanted, seed) = (dice.frame(mode, LONGEST), dice.seed());
        let other = frame(mode, BitRate::R2400, other_flag(), 0, &dice.bytes(LONGEST));
        let skies = &mut [sky(&wanted, &channel, seed), sky(&other, &noiseless, dice.seed())];
        let mut station = Station::new(mode, BitRate::R2400, &both);
        let time_s = station.wait_for(&wanted, skies, LIMIT_S);
        station.expect_only(&[&wanted, &other]);
        time_s
    })
}
