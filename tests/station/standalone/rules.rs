//! What sounds and what is kept, against the model.

use super::attendant::Bench;
use super::village::*;
use meteorgram_model::standalone::attendant::{Attendant, Verdict};
use meteorgram_protocol::standalone::{LOG_SECTORS, SPARE_SECTORS};
use meteorgram_protocol::{Body, Flag, Message, Sequence};
use rand::{Rng, SeedableRng};

const SILENT: (bool, bool) = (false, false);
const SIREN: (bool, bool) = (true, true);

fn plain(random: &mut Random) -> Body {
    let sequence = random.random_range(0..2);
    match random.random_range(0..6) {
        0 | 1 => body(&[sequence, FLOOD]),
        2 => body(&[sequence, [ALL_CLEAR, 0, 255][random.random_range(0..3)]]),
        3 => body(&[sequence, FLOOD, 0]),
        _ => {
            let length = [1, 8, 9, 24, 25, 103][random.random_range(0..6)];
            let status = [0x20, 0x40, 0x60][random.random_range(0..3)];
            body(&Vec::from_iter([status].into_iter().chain((0..length).map(|_| random.random()))))
        }
    }
}

fn assert_follows_the_model(accepts: Accepts) {
    let village = Village::new(accepts, 300);
    let (mut bench, mut model) = (Bench::new(village.flash()), Attendant::default());
    model.only_protected = accepts == Accepts::OnlyProtected;
    let (mut random, mut seen) = (Random::seed_from_u64(16), Vec::new());
    let mut earlier: Vec<(Body, Option<(u16, Body)>)> = Vec::new();
    for _ in 0..70 {
        let (plain, page) = (plain(&mut random), random.random_range(0..300));
        let mut sealed = village.seal(page, &plain).as_bytes().to_vec();
        let (sent, opened) = match random.random_range(0..9) {
            0 | 1 if !earlier.is_empty() => earlier[random.random_range(0..earlier.len())].clone(),
            0..=3 => (body(&sealed), Some((page, plain))),
            4 | 5 => {
                let place = random.random_range(1..sealed.len());
                sealed[place] ^= 1 << random.random_range(0..8);
                (body(&sealed), None)
            }
            6 => (Message::Heartbeat(page).to_body(Sequence::default(), 99).unwrap(), None),
            _ => (plain, None),
        };
        let verdict = model.judge(Flag::DEFAULT, &sent, opened.as_ref().map(|(n, it)| (*n, it)));
        let sounds = match verdict {
            Verdict::Sounded(clip) => (clip == Some(FLOOD), true),
            _ => SILENT,
        };
        assert_eq!(bench.deliver(&sent), sounds, "{verdict:?} {sent:02x?}");
        let handed = Vec::from_iter((verdict != Verdict::Dropped).then(|| sent.clone()));
        assert_eq!(bench.read_all(), handed, "{verdict:?}");
        seen.push(verdict);
        earlier.push((sent, opened));
    }
    for verdict in [Verdict::Dropped, Verdict::Passed, Verdict::Sounded(Some(FLOOD))] {
        assert!(seen.contains(&verdict), "{verdict:?}");
    }
    bench.assert_ready();
    assert_bitstream_is_whole(&bench.parts.flash);
}

#[test]
fn it_follows_the_model() {
    assert_follows_the_model(Accepts::All);
}

#[test]
fn it_follows_the_model_when_only_protected_alerts_count() {
    assert_follows_the_model(Accepts::OnlyProtected);
}

#[test]
fn no_altered_alert_sounds_or_spends_its_page() {
    let village = Village::new(Accepts::OnlyProtected, 4000);
    let (mut bench, sealed) = (Bench::new(village.flash()), village.seal(3999, &voice(FLOOD)));
    let bytes = sealed.as_bytes();
    for place in 0..bytes.len() {
        let mut altered = bytes.to_vec();
        altered[place] ^= 1 << (place % 8);
        assert_eq!(bench.deliver(&body(&altered)), SILENT, "byte {place}");
        assert_eq!(bench.deliver(&body(&bytes[..place.max(2)])), SILENT, "{place} bytes");
    }
    bench.put("flag_0", 0x1234_5678);
    assert_eq!(bench.deliver(&sealed), SILENT, "for another address");
    bench.restart();
    assert_eq!(bench.deliver(&sealed), SIREN);
    bench.restart();
    assert_eq!(bench.deliver(&sealed), SILENT);
    assert_eq!(bench.read_all(), [sealed]);
    bench.restart();
    assert_eq!(bench.read_all(), []);
}

#[test]
fn the_latest_alerts_wait_through_a_power_cut_and_wear_the_sectors_evenly() {
    let (mut bench, kept) =
        (Bench::new(Village::new(Accepts::All, 1).flash()), LOG_SECTORS - SPARE_SECTORS);
    let alerts = Vec::from_iter((0..130).map(|number| body(&[0x20, number, 1, 2])));
    alerts.iter().for_each(|alert| assert_eq!(bench.deliver(alert), (false, true)));
    // The first is in the host's queue.
    assert_eq!(bench.lost, alerts.len() - usize::from(kept) - 1);
    assert!(bench.parts.flash.erasures.values().all(|&count| count <= 2));
    bench.restart();
    assert_eq!(bench.read_all(), alerts[alerts.len() - usize::from(kept)..]);
    assert!(kept >= 100);
}

#[test]
fn an_alert_that_has_sounded_is_no_news_after_a_power_cut() {
    let mut bench = Bench::new(Village::new(Accepts::All, 1).flash());
    assert_eq!(bench.deliver(&voice(FLOOD)), SIREN);
    bench.restart();
    assert_eq!(bench.deliver(&voice(FLOOD)), SILENT);
    assert_eq!(bench.deliver(&body(&[1, FLOOD])), SIREN);
}

#[test]
fn the_button_silences_and_then_repeats_the_clip_without_the_alarm() {
    let mut bench = Bench::new(Village::new(Accepts::All, 1).flash());
    bench.press();
    assert!(!bench.is_playing());
    assert_eq!(bench.deliver(&voice(FLOOD)), SIREN);
    assert_eq!((bench.get("alarm"), bench.is_playing()), (0, false));
    bench.press();
    assert_eq!((bench.get("alarm"), bench.is_playing()), (0, true));
}
