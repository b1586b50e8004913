//! The rows of the coded profile at full size. The trials are seeded, so most bounds are the figures.

use crate::judge::{at_least, at_most, judge};
use crate::rows::{idle_alerts_in, real_time_factor, reference_sky, times, wrong_alerts_in};
use crate::site_rows::{AUDIO, BOARD, IQ, SETTLED_S, clean_level_db, costs};
use crate::trials::frames::{half_level_db, through_trails};
use crate::trials::link::LONGEST;
use crate::trials::site::{self, Site};
use crate::trials::{changes, coded, echoes, viterbi};
use meteorgram_channel::{Channel, Impulses, Shape, Trail};
use meteorgram_protocol::AirMode::Coded;
use meteorgram_study::Contender;

const MESSAGES: usize = 1000;
const STRETCHES: usize = 400;

pub fn sky() -> bool {
    [(LONGEST, 25.4), (1, 11.1), (118, 33.7)].into_iter().fold(true, |met, (bytes, bound_s)| {
        println!("  INF of {bytes}");
        met & reference_sky(Contender::Coded, bytes, bound_s)
    })
}

pub fn trails() -> bool {
    let measured = match echoes::read() {
        Ok(shapes) => shapes,
        Err(error) => return judge(error.to_string(), "METEORGRAM_SHARED holds echoes/", false),
    };
    let needed = |shapes: &[Shape]| echoes::mean_needed(Coded, MESSAGES, shapes);
    at_most("measured echoes a message", needed(&measured), 1.48, 2)
        & at_most(
            "trails that decay in 60 ms",
            needed(&[Shape::Underdense { tau_s: 0.06 }]),
            6.5,
            1,
        )
        & at_most(
            "trails of 54 ms, with square edges",
            needed(&[coded::shape(0.054, |_| 1.0)]),
            10.0,
            1,
        )
}

pub fn ping() -> bool {
    const LOWEST_DB_HZ: f64 = 24.0;
    let ping = coded::ping();
    let level = half_level_db(|level| coded::through_ping(MESSAGES, &ping, LOWEST_DB_HZ + level));
    at_most("dB-Hz for half of 10-byte messages", LOWEST_DB_HZ + level, 30.9, 1)
}

fn half_of_stretches_db(impair: impl Fn(&mut Channel) + Sync) -> f64 {
    const LOWEST_DB: f64 = -4.0;
    LOWEST_DB + half_level_db(|level| coded::stretches(STRETCHES, LOWEST_DB + level, &impair))
}

pub fn losses() -> bool {
    let clean_db = half_of_stretches_db(|_| ());
    let lost = |name: String, impair: &(dyn Fn(&mut Channel) + Sync), bound_db| {
        at_most(&format!("{name}: dB lost"), half_of_stretches_db(impair) - clean_db, bound_db, 1)
    };
    let mut met = at_most("dB for half of the stretches", clean_db, 0.5, 1);
    for (hz, ppm) in [(250.0, 100.0), (-250.0, -100.0), (250.0, -100.0)] {
        let set =
            |it: &mut Channel| (it.carrier_offset_hz, it.clock_error_ppm) = (hz.into(), ppm.into());
        met &= lost(format!("{hz} Hz, {ppm} ppm"), &set, 0.4);
    }
    for (rate_hz, level_db) in [(100.0, 40.0), (100.0, 12.0), (1000.0, 40.0)] {
        let set = |it: &mut Channel| it.impulses = Some(Impulses::new(rate_hz, level_db));
        met &= lost(format!("{rate_hz} impulses a second of {level_db} dB"), &set, 0.5);
    }
    for noise_dbfs in [-70.0, -20.0] {
        met &= lost(format!("noise at {noise_dbfs} dBFS"), &|it| it.noise_dbfs = noise_dbfs, 0.2);
    }
    met & lost("an inverted spectrum".into(), &|it| it.inverted = true, 0.2)
}

pub fn site() -> bool {
    let mut met = true;
    for route in [BOARD, AUDIO, IQ] {
        let site = Site::coded_stretches(route, STRETCHES / 4, SETTLED_S);
        let clean_db = clean_level_db(site);
        for (count, level_db, drift) in
            [(1, 36.0, 0.0), (4, -6.0, 0.0), (4, 10.0, 0.0), (4, 36.0, 5.0)]
        {
            let name = format!("{count} carriers of {level_db} dB, {drift} Hz/s");
            met &= costs(site, &name, clean_db, site::carriers(count, level_db, drift), 0.3);
        }
        for (over_db, periodic) in [(13.0, true), (43.0, true), (43.0, false)] {
            let name = format!(
                "impulses of {over_db} dB, {}",
                if periodic { "in step" } else { "random" }
            );
            met &= costs(site, &name, clean_db, site::sparks(route, over_db, periodic), 0.2);
        }
    }
    met
}

pub fn fading() -> bool {
    let fading = Trail::new(0.2, 20.0, Shape::Overdense { duration_s: 2.0, fading_hz: 20.0 });
    let at = |start_s| Trail::underdense(start_s, 20.0, 0.32);
    let faded = through_trails(Coded, MESSAGES, |_| vec![fading.clone()], |_| ());
    let paired =
        through_trails(Coded, MESSAGES, |dice| vec![at(0.2), at(dice.between(0.2, 0.5))], |_| ());
    at_most("percent lost in a trail with 20 Hz fading", 100.0 * (1.0 - faded), 12.0, 0)
        & at_most("percent lost in two equal trails", 100.0 * (1.0 - paired), 17.0, 0)
}

pub fn changes() -> bool {
    const SKIES: usize = 2000;
    let after_reset =
        changes::times_to(SKIES, &changes::after_noise(Coded, 0.0), &Channel::reference_sky());
    let after =
        |sequence| changes::times_after(Coded, SKIES, sequence, |dice, _| dice.bytes(LONGEST));
    times("after reset", &after_reset, 24.5)
        & times("after another message", &after(15), 24.7)
        & times("after another with the same sequence number", &after(0), 30.9)
        & times("beside a second sender", &changes::times_beside_another_sender(Coded, SKIES), 26.5)
}

/// Its bound leaves room for a slower machine, but not for a busy one.
pub fn speed() -> bool {
    at_least("the model and the notch, in times real time", real_time_factor(Coded), 300.0, 0)
}

pub fn viterbi() -> bool {
    const HANDICAP_DB: f64 = 0.1;
    [2.0, 3.0, 4.0].into_iter().fold(true, |met, level_db| {
        let [block, ideal] = viterbi::error_rates(5000, level_db, HANDICAP_DB);
        let bound = format!("the ideal decoder's {ideal:.2e} with {HANDICAP_DB} dB less");
        met & judge(format!("bit errors at {level_db} dB: {block:.2e}"), &bound, block <= ideal)
    })
}

pub fn wrong() -> bool {
    wrong_alerts_in(Coded, 1e-7)
}

pub fn idle() -> bool {
    idle_alerts_in(Coded)
}
