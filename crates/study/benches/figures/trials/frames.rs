//! Single frames and single trails.

use super::link::{Dice, LONGEST, Station, air, share, trails};
use meteorgram_channel::{Channel, Trail, Transmission};
use meteorgram_protocol::{AirMode, Frame};

/// Whether `station` delivers one copy of `frame`, with no signal before or after it.
pub fn lone_frame(dice: &mut Dice, mut station: Station, frame: &Frame, channel: &Channel) -> bool {
    // The lead-in also puts the bit edges anywhere between the samples.
    let transmission = Transmission::copies(frame.clone(), 1).with_lead_in(dice.between(0.1, 0.2));
    station.hear(channel, &transmission, dice.seed());
    station.expect_only(&[frame]);
    station.got_exactly([frame])
}

/// The share of `count` lone 720-bit frames that a new receiver delivers.
pub fn lone_frames(count: usize, eb_n0_db: f64, impair: impl Fn(&mut Channel) + Sync) -> f64 {
    let mut channel = Channel::steady(eb_n0_db);
    impair(&mut channel);
    share(count, |dice| {
        let frame = dice.frame(AirMode::Standard, LONGEST);
        lone_frame(dice, Station::of(&frame), &frame, &channel)
    })
}

/// The level, from 0 to 16 dB and to 1/16 dB, at which `share_at` reaches a half.
pub fn half_level_db(share_at: impl Fn(f64) -> f64) -> f64 {
    let steps = [4.0, 2.0, 1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125];
    steps.iter().fold(8.0, |level, step| level + if share_at(level) < 0.5 { *step } else { -step })
}

/// The share of `count` runs in which these trails deliver the longest message, and nothing else.
pub fn through_trails(
    mode: AirMode,
    count: usize,
    draw: impl Fn(&mut Dice) -> Vec<Trail> + Sync,
    impair: impl Fn(&mut Channel) + Sync,
) -> f64 {
    share(count, |dice| {
        let drawn = draw(dice).into_iter().map(|trail| dice.scatter(trail)).collect();
        let (mut channel, frame) = (trails(drawn), dice.frame(mode, LONGEST));
        impair(&mut channel);
        let mut station = Station::of(&frame);
        let air = air(&channel, &Transmission::endless(frame.clone()), dice.seed());
        station.wait_for(&frame, &mut [air], 4.0);
        station.expect_only(&[&frame]);
        station.got_exactly([&frame])
    })
}
