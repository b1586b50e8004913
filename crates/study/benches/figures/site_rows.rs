//! The rows of a noisy site, through whole receiving paths.

use crate::judge::{at_least, at_most};
use crate::trials::link::{Dice, LONGEST, share, trials};
use crate::trials::site::{self, Route, Site, Tuning};
use meteorgram_channel::Channel;
use meteorgram_protocol::AirMode::Standard;
use meteorgram_recording::Kind::{Audio, Iq};

const FRAMES: usize = 200;
/// How long the interference has been there when the frame comes.
const LONG_S: f64 = 6.0;
pub const SETTLED_S: f64 = 3.0;
const AT_ONCE_S: f64 = 0.1;
pub const BOARD: Route = Route::Board(Iq, 48_828.125);
pub const AUDIO: Route = Route::Rx(Audio, 12e3);
pub const IQ: Route = Route::Rx(Iq, 12e3);
/// What carriers or hum may cost, and what impulses may.
const MOST_DB: f64 = 1.4;
const MOST_TO_IMPULSES_DB: f64 = 0.9;

fn clean(_: &mut Dice, _: &mut Channel) {}

/// Holds what `impair` costs on `site` to `bound_db`.
pub fn costs(
    site: Site,
    name: &str,
    clean_db: f64,
    impair: impl Fn(&mut Dice, &mut Channel) + Sync,
    bound_db: f64,
) -> bool {
    at_most(&format!("  {name}: dB lost"), site.half_level_db(impair) - clean_db, bound_db, 1)
}

pub fn clean_level_db(site: Site) -> f64 {
    let level_db = site.half_level_db(clean);
    println!(
        "  {:?}, after {} s: half of lone frames at {level_db:.2} dB with none",
        site.route, site.lead_s
    );
    level_db
}

pub fn carriers() -> bool {
    let mut met = true;
    for (route, lead_s, drift) in [
        (Route::Notch, SETTLED_S, 5.0),
        (BOARD, SETTLED_S, 5.0),
        (AUDIO, SETTLED_S, 5.0),
        (AUDIO, AT_ONCE_S, 1.0),
    ] {
        let site = Site::lone_frames(route, FRAMES / 2, lead_s);
        let clean_db = clean_level_db(site);
        for (count, level_db, drift) in [
            (1, 36.0, 0.0),
            (4, -6.0, 0.0),
            (4, 10.0, 0.0),
            (4, 16.0, 0.0),
            (4, 36.0, 0.0),
            (4, 36.0, drift),
        ] {
            let name = format!("{count} of {level_db} dB, {drift} Hz/s");
            met &= costs(site, &name, clean_db, site::carriers(count, level_db, drift), MOST_DB);
        }
    }
    met
}

pub fn hum() -> bool {
    let mut met = true;
    for (route, lead_s, harmonics) in
        [(BOARD, LONG_S, &[7, 15][..]), (IQ, LONG_S, &[7, 15]), (IQ, AT_ONCE_S, &[7])]
    {
        let site = Site::lone_frames(route, FRAMES / 2, lead_s);
        let clean_db = clean_level_db(site);
        for (&harmonics, level_db) in harmonics.iter().flat_map(|it| [(it, 10.0), (it, 36.0)]) {
            let name = format!("{harmonics} harmonics from {level_db} dB");
            met &= costs(site, &name, clean_db, site::hum(level_db, harmonics), MOST_DB);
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
        let clean_db = clean_level_db(site);
        for (over_db, periodic) in [(13.0, true), (19.0, true), (43.0, true), (43.0, false)] {
            let name = format!("{over_db} dB, {}", if periodic { "in step" } else { "random" });
            let sparks = site::sparks(route, over_db, periodic);
            met &= costs(site, &name, clean_db, &sparks, MOST_TO_IMPULSES_DB);
            let share = Site { copies: 3, ..site }.share(12.0, &sparks);
            met &= at_least(&format!("  {name}: three copies at 12 dB"), share, 0.95, 2);
        }
    }
    met
}

pub fn mistuning() -> bool {
    let mut met = true;
    for route in [Route::Rx(Iq, 12e3), Route::Rx(Iq, 250e3), Route::Rx(Audio, 48e3)] {
        let found = trials(FRAMES / 2, |dice| {
            let frame = dice.frame(Standard, LONGEST);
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
