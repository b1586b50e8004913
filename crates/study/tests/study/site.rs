//! Carriers, hum, impulses and mistuning, through a board's blocks and through the decoder of `rx`.

use crate::trials::link::{LONGEST, air, trails, trials};
use crate::trials::site::{self, Route, Site, Tuning};
use meteorgram_channel::{Channel, Interferer, Trail, Transmission};
use meteorgram_model::notch::Notch;
use meteorgram_model::parameters::notch_plan;
use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile, Status};
use meteorgram_recording::Kind::{Audio, Iq};
use meteorgram_sdr::Notice;

/// Half of lone frames arrive at 5.8 dB in clean noise.
const CLEAN_DB: f64 = 5.8;

fn frame(profile: Profile, rate: BitRate, payload: &[u8]) -> Frame {
    Frame::new(profile, rate, Flag::DEFAULT, Body::new(Status(0x80), payload).unwrap()).unwrap()
}

#[test]
fn four_strong_carriers_or_hum_cost_under_a_decibel_and_a_half() {
    for (route, lead_s) in [(Route::Notch, 3.0), (Route::Rx(Iq, 12e3), 0.1)] {
        let site = Site::lone_frames(route, 24, lead_s);
        assert!(site.share(CLEAN_DB + 1.5, site::carriers(4, 36.0, 2.0)) > 0.5, "{route:?}");
        assert!(site.share(CLEAN_DB + 1.5, site::hum(30.0, 5)) > 0.5, "{route:?}");
    }
}

#[test]
fn the_peaks_of_carriers_that_beat_in_audio_are_no_impulses() {
    let site = Site::lone_frames(Route::Rx(Audio, 12e3), 24, 0.1);
    for level_db in [4.0, 10.0, 16.0] {
        assert!(site.share(CLEAN_DB + 1.5, site::carriers(4, level_db, 0.0)) > 0.5, "{level_db}");
    }
}

#[test]
fn the_notch_leaves_signals_as_they_are() {
    for (profile, rate) in
        Profile::ALL.into_iter().flat_map(|it| BitRate::ALL.map(|rate| (it, rate)))
    {
        let longest = profile.max_payload_bytes(rate);
        for payload in [vec![0; longest], vec![0xFF; longest], vec![0; 9], vec![7]] {
            let sent = Transmission::endless(frame(profile, rate, &payload));
            let long_trail = trails(vec![Trail::underdense(0.3, 45.0, 2.0)]);
            for channel in [Channel::steady(12.0), Channel::steady(50.0), long_trail] {
                let mut samples = vec![[0; 2]; 30_000];
                air(&channel, &sent, 1).fill(&mut samples);
                let mut cleaned = samples.clone();
                Notch::new(notch_plan(rate)).clean(&mut cleaned);
                assert!(cleaned == samples, "{profile} {rate} {payload:?} {channel:?}");
            }
        }
    }
}

#[test]
fn a_payload_of_zeros_decodes_beside_a_carrier_whose_frequency_is_told() {
    for profile in Profile::ALL {
        let frame = frame(profile, BitRate::R2400, &[0; LONGEST]);
        let mut channel = Channel::steady(18.0);
        channel.carriers = vec![Interferer::new(-431.0, 30.0)];
        let mut samples = vec![[0; 2]; 40_000];
        air(&channel, &Transmission::endless(frame.clone()), 2).fill(&mut samples);
        assert!(Route::Notch.hear(&frame, samples.clone()).time_of(&frame).is_some(), "{profile}");
        let outcome = Route::Rx(Iq, 9600.0).hear(&frame, samples);
        assert!(outcome.time_of(&frame).is_some(), "{profile}");
        let [Notice::Carriers(told)] = &outcome.notices[..] else { panic!("{outcome:?}") };
        assert!(matches!(told[..], [hz] if (hz + 431.0).abs() < 1.0), "{told:?}");
    }
}

#[test]
fn a_carrier_stays_out_when_the_tuner_turns_its_gain_down() {
    let frame = frame(Profile::Standard, BitRate::R2400, &[0x5A; LONGEST]);
    // A carrier that begins after the opening is loud, and some five seconds later the gain falls.
    for lead_s in [5.3, 5.6, 5.9] {
        let sent = Transmission::copies(frame.clone(), 1).with_lead_in(lead_s);
        let mut channel = Channel::steady(10.0);
        channel.carriers = vec![Interferer::new(400.0, 30.0)];
        let mut samples = vec![[0; 2]; 65_000];
        air(&channel, &sent, 1).fill(&mut samples);
        air(&Channel::noise_only(), &sent, 1).fill(&mut samples[..4800]);
        let outcome = Route::Rx(Iq, 9600.0).hear(&frame, samples);
        assert!(outcome.time_of(&frame).is_some(), "{lead_s}");
    }
}

#[test]
fn sparks_cost_under_a_decibel_on_every_route() {
    for route in [
        Route::Board(Iq, 48_828.125),
        Route::Board(Iq, 23_437.5),
        Route::Rx(Iq, 9600.0),
        Route::Rx(Iq, 48e3),
        Route::Rx(Audio, 48e3),
    ] {
        let (site, sparks) = (Site::lone_frames(route, 16, 0.1), site::sparks(route, 43.0, true));
        assert_eq!(Site { copies: 3, trials: 8, ..site }.share(12.0, &sparks), 1.0, "{route:?}");
        assert!(site.half_level_db(&sparks) < site.half_level_db(|_, _| ()) + 1.0, "{route:?}");
    }
}

#[test]
fn sparks_of_one_phase_from_the_first_sample_on_are_not_taken_for_carriers() {
    let frame = frame(Profile::Standard, BitRate::R2400, &[0x5A; LONGEST]);
    let sent = Transmission::copies(frame.clone(), 1).with_lead_in(5.0);
    for (period, size) in [(96, 30_000), (80, 3000), (80, 1000)] {
        let mut samples = vec![[0; 2]; 56_000];
        air(&Channel::steady(9.0), &sent, 1).fill(&mut samples);
        samples.iter_mut().step_by(period).for_each(|sample| *sample = [size; 2]);
        let outcome = Route::Rx(Iq, 9600.0).hear(&frame, samples);
        assert!(outcome.time_of(&frame).is_some() && outcome.notices.is_empty(), "{outcome:?}");
    }
}

#[test]
fn a_mistuned_signal_is_found_by_the_second_trail_in_every_mode() {
    for (profile, rate, route) in [
        (Profile::Standard, BitRate::R2400, Route::Rx(Iq, 48e3)),
        (Profile::Standard, BitRate::R2400, Route::Rx(Audio, 48e3)),
        (Profile::Standard, BitRate::R1200, Route::Rx(Iq, 48e3)),
        (Profile::Standard, BitRate::R3600, Route::Rx(Iq, 24e3)),
        (Profile::Paper, BitRate::R2400, Route::Rx(Iq, 12e3)),
    ] {
        let found = trials(5, |dice| {
            let frame = frame(profile, rate, &dice.bytes(8));
            site::mistuned(dice, route, &frame)
        });
        assert!(!found.contains(&Tuning::Missed), "{profile} {rate} {route:?}: {found:?}");
    }
}

#[test]
fn foreign_signals_do_not_move_the_decoder() {
    assert!(trials(6, |dice| site::keeps_its_place(dice, 3.0)).into_iter().all(|kept| kept));
}
