//! The coded profile's rows of docs/figures.md, at a small size and against their targets.

use crate::figures::at_least;
use crate::trials::frames::through_trails;
use crate::trials::link::{LONGEST, Station, air, frame, quantile, share};
use crate::trials::site::{self, Route, Site};
use crate::trials::{changes, coded, echoes, viterbi, wrong_alerts};
use meteorgram_channel::{Channel, Impulses, Shape, Trail, Transmission};
use meteorgram_model::{Config, Event, Receiver, Sample};
use meteorgram_protocol::AirMode::Coded;
use meteorgram_protocol::coded::CLASSES;
use meteorgram_protocol::{BitRate, Flag, Settings};
use meteorgram_recording::Kind;
use meteorgram_study::Contender;

/// Half of the stretches arrive at 0.5 dB, and so at this level if less than a decibel is lost.
const A_DECIBEL_OVER_DB: f64 = 1.5;

#[test]
fn nine_in_ten_messages_arrive_within_the_targets() {
    for (payload_bytes, skies, limit_s) in [(LONGEST, 100, 28.0), (1, 200, 12.0)] {
        let mut survey = Contender::Coded.survey(Channel::reference_sky(), payload_bytes);
        (survey.skies, survey.time_limit_s) = (skies, limit_s);
        let found = Contender::Coded.measure(&survey, |_| ()).unwrap();
        assert!(found.times_s().len() as f64 / skies as f64 >= at_least(0.9, skies));
        assert_eq!(found.wrong(), 0);
    }
}

#[test]
fn both_ends_of_every_length_class_arrive_at_every_rate() {
    let ends = CLASSES.into_iter().flat_map(|class| [class.bytes - 1, class.bytes]);
    for (number, payload_bytes) in ends.filter(|&bytes| bytes <= 118).enumerate() {
        let delivered = share(2, |dice| {
            let payload =
                if dice.below(2) == 0 { vec![0; payload_bytes] } else { dice.bytes(payload_bytes) };
            let sent =
                frame(Coded, BitRate::ALL[number % 3], Flag::DEFAULT, number as u8, &payload);
            let mut station = Station::of(&sent);
            station.listen(
                air(&Channel::steady(6.0), &Transmission::endless(sent.clone()), dice.seed()),
                4.0,
            );
            station.got_exactly([&sent])
        });
        assert_eq!(delivered, 1.0, "{payload_bytes} bytes");
    }
}

#[test]
fn short_trails_add_up() {
    assert!(echoes::mean_needed(Coded, 40, &[Shape::Underdense { tau_s: 0.06 }]) <= 8.0);
    // Those with square edges leave the most noise beside them, and must not block a message.
    assert!(echoes::mean_needed(Coded, 20, &[coded::shape(0.054, |_| 1.0)]) <= 13.0);
}

#[test]
#[ignore = "needs the shared folder"]
fn fewer_than_two_measured_echoes_deliver_the_longest_message() {
    let mean = echoes::mean_needed(Coded, 200, &echoes::read().unwrap());
    assert!(mean <= 1.7, "{mean}");
}

#[test]
fn most_short_messages_come_through_a_weak_ping() {
    assert!(coded::through_ping(60, &coded::ping(), 31.5) > 0.5);
}

#[test]
fn errors_impulses_levels_and_inversion_cost_under_a_decibel() {
    let impairments: [fn(&mut Channel); 6] = [
        |it| (it.carrier_offset_hz, it.clock_error_ppm) = (250.0.into(), 100.0.into()),
        |it| (it.carrier_offset_hz, it.clock_error_ppm) = ((-250.0).into(), (-100.0).into()),
        |it| it.impulses = Some(Impulses::new(100.0, 40.0)),
        |it| it.noise_dbfs = -70.0,
        |it| it.noise_dbfs = -20.0,
        |it| it.inverted = true,
    ];
    for (number, impair) in impairments.into_iter().enumerate() {
        assert!(coded::stretches(30, A_DECIBEL_OVER_DB, impair) > 0.5, "{number}");
    }
    assert!(coded::stretches(30, A_DECIBEL_OVER_DB - 2.0, |_| ()) < 0.5);
}

#[test]
fn carriers_in_the_band_cost_under_a_decibel_and_a_half() {
    let site = Site::coded_stretches(Route::Rx(Kind::Audio, 12e3), 20, 3.0);
    assert!(site.share(A_DECIBEL_OVER_DB + 0.5, site::carriers(4, 10.0, 0.0)) > 0.5);
}

#[test]
fn fading_and_overlapping_trails_lose_under_one_message_in_five() {
    let fading = Trail::new(0.2, 20.0, Shape::Overdense { duration_s: 2.0, fading_hz: 20.0 });
    assert!(through_trails(Coded, 100, |_| vec![fading.clone()], |_| ()) >= 0.8);
    let at = |start_s| Trail::underdense(start_s, 20.0, 0.32);
    let paired =
        through_trails(Coded, 100, |dice| vec![at(0.2), at(dice.between(0.2, 0.5))], |_| ());
    assert!(paired >= at_least(0.8, 100), "{paired}");
}

#[test]
fn an_earlier_message_or_a_second_sender_does_not_block_a_new_one() {
    let after = |sequence| changes::times_after(Coded, 12, sequence, |dice, _| dice.bytes(LONGEST));
    for times in [after(15), after(0), changes::times_beside_another_sender(Coded, 12)] {
        // Nine in ten arrive within 31 s, so half of twelve fail to once in 20,000 seeds.
        assert!(quantile(&times, 0.5) <= 31.0, "{times:?}");
    }
}

#[test]
fn no_alert_is_wrong() {
    let busy = wrong_alerts::while_delivering(Coded, 12);
    assert_eq!(busy.wrong, 0);
    assert!(busy.right >= 12 * wrong_alerts::MESSAGES_A_LINK * 2 / 3, "{busy:?}");
    assert!(busy.chance_per_delivery() < 1e-7, "{busy:?}");
    let idle = wrong_alerts::while_idle(Coded, 6);
    assert!(idle.wrong == 0 && idle.hours > 0.59, "{idle:?}");
}

#[test]
fn the_viterbi_block_is_within_three_tenths_of_a_decibel_of_an_ideal_decoder() {
    let [block, ideal] = viterbi::error_rates(100, 2.5, 0.3);
    assert!(0.0 < block && block < ideal, "{block} against {ideal}");
}

/// An SSB radio passes a quarter of the receiver's band, so its noise gains 6 dB in the filter.
#[test]
fn narrow_noise_is_not_taken_for_a_signal_and_a_long_signal_leaves_no_mark() {
    let config = Config::for_mode(Coded, BitRate::R2400);
    let sent = Transmission::endless(frame(Coded, BitRate::R2400, Flag::DEFAULT, 0, &[1]));
    let heard = |channel: Channel, seconds: usize| {
        let mut samples = vec![[0; 2]; 9600 * seconds];
        air(&channel, &sent, 1).fill(&mut samples);
        samples
    };
    let flags = |receiver: &mut Receiver, samples: &[Sample]| {
        let mut found = 0;
        receiver.push(samples, |_, event| found += usize::from(matches!(event, Event::Flag(_))));
        found
    };
    let fresh = Receiver::new(&config, &Settings::default()).unwrap();
    let sum = |run: &[Sample]| [0, 1].map(|part| run.iter().map(|sample| sample[part]).sum());
    let narrow: Vec<Sample> = heard(Channel::noise_only(), 100).windows(4).map(sum).collect();
    assert!(flags(&mut fresh.clone(), &narrow) <= 3);

    let (mut weathered, weak) = (fresh.clone(), heard(Channel::steady(-3.0), 6));
    flags(&mut weathered, &heard(Channel::steady(20.0), 30));
    flags(&mut weathered, &heard(Channel::noise_only(), 2));
    let [before, after] = [fresh, weathered].map(|mut receiver| flags(&mut receiver, &weak));
    assert!(before > 25 && after > before * 2 / 3, "{after} against {before}");
}
