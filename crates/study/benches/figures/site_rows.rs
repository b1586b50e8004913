//! The rows of a noisy site, through whole receiving paths.

use crate::judge::{at_least, at_most};
use crate::trials::link::{Dice, LONGEST, share, trials};
use crate::trials::site::{self, Route, Site, Tuning};
use meteorgram_channel::Channel;
use meteorgram_recording::Kind::{Audio, Iq};

const FRAMES: usize = 200;
/// A board has been listening for this long. In `rx` the carriers begin with the recording.
const SETTLED_S: f64 = 3.0;
const AT_ONCE_S: f64 = 0.1;
const BOARD: Route = Route::Board(Iq, 48_828.125);

fn clean(_: &mut Dice, _: &mut Channel) {}

pub fn carriers() -> bool {
    let mut met = true;
    let sites = [(Route::Notch, SETTLED_S), (Route::Rx(Audio, 12e3), AT_ONCE_S)];
    for site in sites.map(|(route, lead_s)| Site::lone_frames(route, FRAMES, lead_s)) {
        let clean_db = site.half_level_db(clean);
        println!("  {:?}: half of lone frames at {clean_db:.2} dB with none", site.route);
        let cases =
            [(1, 36.0, 0.0), (4, -6.0, 0.0), (4, 10.0, 0.0), (4, 36.0, 0.0), (4, 36.0, 5.0)];
        for (count, level_db, drift) in cases {
            let lost_db = site.half_level_db(site::carriers(count, level_db, drift)) - clean_db;
            met &= at_most(
                &format!("  {count} of {level_db} dB, {drift} Hz/s: dB lost"),
                lost_db,
                1.4,
                1,
            );
        }
    }
    let site = Site::lone_frames(BOARD, FRAMES / 2, SETTLED_S);
    let lost_db = site.half_level_db(site::carriers(4, 36.0, 0.0)) - site.half_level_db(clean);
    met & at_most(&format!("{BOARD:?}, 4 of 36 dB: dB lost"), lost_db, 1.4, 1)
}

pub fn hum() -> bool {
    let mut met = true;
    let sites = [(Route::Notch, SETTLED_S), (Route::Rx(Iq, 12e3), AT_ONCE_S)];
    for site in sites.map(|(route, lead_s)| Site::lone_frames(route, FRAMES / 2, lead_s)) {
        let clean_db = site.half_level_db(clean);
        for (level_db, harmonics, bound_db) in
            [(10.0, 7, 1.4), (36.0, 7, 1.4), (10.0, 15, 1.4), (36.0, 15, 1.4)]
        {
            let lost_db = site.half_level_db(site::hum(level_db, harmonics)) - clean_db;
            let name =
                format!("{:?}, {harmonics} harmonics from {level_db} dB: dB lost", site.route);
            met &= at_most(&name, lost_db, bound_db, 1);
        }
    }
    met
}

pub fn impulses() -> bool {
    let mut met = true;
    let boards = [BOARD, Route::Board(Iq, 23_437.5), Route::Board(Audio, 23_437.5)];
    let recordings = [(Iq, 9600.0), (Iq, 48e3), (Iq, 250e3), (Audio, 12e3), (Audio, 48e3)];
    for route in boards.into_iter().chain(recordings.map(|(kind, hz)| Route::Rx(kind, hz))) {
        let site = Site::lone_frames(route, FRAMES / 2, AT_ONCE_S);
        let clean_db = site.half_level_db(clean);
        println!("  {route:?}: half of lone frames at {clean_db:.2} dB with none");
        for (over_db, periodic) in [(13.0, true), (19.0, true), (43.0, true), (43.0, false)] {
            let name = format!("  {over_db} dB, {}", if periodic { "in step" } else { "random" });
            let lost_db = site.half_level_db(site::sparks(route, over_db, periodic)) - clean_db;
            met &= at_most(&format!("{name}: dB lost"), lost_db, 0.9, 1);
            let share =
                Site { copies: 3, ..site }.share(12.0, site::sparks(route, over_db, periodic));
            met &= at_least(&format!("{name}: three copies at 12 dB"), share, 0.95, 2);
        }
    }
    met
}

pub fn mistuning() -> bool {
    let mut met = true;
    for route in [Route::Rx(Iq, 12e3), Route::Rx(Iq, 250e3), Route::Rx(Audio, 48e3)] {
        let found = trials(FRAMES / 2, |dice| {
            let frame = dice.frame(LONGEST);
            site::mistuned(dice, route, &frame)
        });
        let count = |kind| found.iter().filter(|&it| *it == kind).count() as f64;
        println!(
            "  {route:?}: {} of {} from the first trail",
            count(Tuning::FromFirstTrail),
            found.len()
        );
        met &= at_most("  not from the second either", count(Tuning::Missed), 0.0, 0);
    }
    let kept = share(FRAMES / 2, |dice| site::keeps_its_place(dice, 10.0));
    met & at_least("keeps its place through foreign signals", kept, 1.0, 2)
}
