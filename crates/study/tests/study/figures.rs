//! The rows of docs/figures.md.
//!
//! Each bound lies three standard errors from the full-size figure, or is the target if that is
//! tighter, so other seeds would pass too.

use crate::trials::frames::{half_level_db, lone_frames, through_trails};
use crate::trials::link::{LONGEST, quantile};
use crate::trials::{bit_errors, changes, echoes, wrong_alerts};
use meteorgram_channel::{Channel, Impulses, Interferer, Trail};
use meteorgram_protocol::AirMode::Standard;
use meteorgram_protocol::{LockRule, Settings};
use meteorgram_study::Contender;

/// The least share that `count` trials give, within three standard errors, if each has `chance`.
pub fn at_least(chance: f64, count: usize) -> f64 {
    chance - 3.0 * (chance * (1.0 - chance) / count as f64).sqrt()
}

fn delivered_within(contender: Contender, payload_bytes: usize, skies: usize, limit_s: f64) -> f64 {
    let mut survey = contender.survey(Channel::reference_sky(), payload_bytes);
    (survey.skies, survey.time_limit_s) = (skies, limit_s);
    contender.measure(&survey, |_| ()).unwrap().times_s().len() as f64 / skies as f64
}

#[test]
fn nine_in_ten_messages_arrive_within_the_targets() {
    assert!(delivered_within(Contender::Standard, LONGEST, 100, 55.0) >= 0.9);
    assert!(delivered_within(Contender::Standard, 1, 150, 21.0) >= 0.9);
}

#[test]
fn the_paper_receiver_keeps_up_with_the_textbook() {
    // The textbook's median for a voice message.
    assert!(delivered_within(Contender::Paper, 1, 100, 11.7) >= at_least(0.5, 100));
}

#[test]
fn the_paper_receiver_errs_on_under_one_bit_in_a_hundred_at_10_db() {
    for rule in [LockRule::default(), LockRule::HYBRID_IN_A_ROW, LockRule::HYBRID_TWO_OF_THREE] {
        let mut settings = Settings::default();
        settings.lock_rule = rule;
        let rate = bit_errors::rate(300, 10.0, &settings);
        // Coherent detection gives 8e-6, and a discriminator cannot come near it.
        assert!((1e-3..1e-2).contains(&rate), "{rule}: {rate}");
    }
}

#[test]
fn half_of_lone_frames_arrive_near_6_db() {
    // The share rises by 0.5 a decibel, so 3 standard errors of 30 frames are 0.55 dB about 5.8.
    let level = half_level_db(|level| lone_frames(30, level, |_| ()));
    assert!((5.25..6.35).contains(&level), "{level}");
}

/// Half of the frames arrive at 6.8 dB if less than 1 dB is lost.
fn loses_under_a_decibel(impair: impl Fn(&mut Channel) + Sync) -> bool {
    lone_frames(30, 6.8, impair) > 0.5
}

#[test]
fn carrier_and_clock_errors_cost_under_a_decibel() {
    for sign in [1.0, -1.0] {
        assert!(loses_under_a_decibel(|channel| {
            channel.carrier_offset_hz = (sign * 250.0).into();
            channel.clock_error_ppm = (sign * 100.0).into();
        }));
        assert_eq!(lone_frames(10, 20.0, |it| it.clock_error_ppm = (sign * 1000.0).into()), 1.0);
    }
}

#[test]
fn no_input_level_needs_a_setting() {
    for noise_dbfs in [-70.0, -20.0] {
        let set = |channel: &mut Channel| channel.noise_dbfs = noise_dbfs;
        assert!(loses_under_a_decibel(set));
        for peak_db in [20.0, 56.0] {
            let trail = Trail::underdense(0.3, peak_db, 0.32);
            assert_eq!(through_trails(Standard, 10, |_| vec![trail.clone()], set), 1.0);
        }
    }
}

#[test]
fn impulses_a_distant_carrier_and_inversion_cost_under_a_decibel() {
    assert!(loses_under_a_decibel(|it| it.impulses = Some(Impulses::new(100.0, 40.0))));
    assert!(loses_under_a_decibel(|it| it.interferer = Some(Interferer::new(3000.0, 10.0))));
    assert!(loses_under_a_decibel(|it| it.inverted = true));
}

#[test]
#[ignore = "needs the shared folder"]
fn three_measured_echoes_deliver_the_longest_message() {
    let mean = echoes::mean_needed(Standard, 100, &echoes::read().unwrap());
    assert!(mean <= 3.0, "{mean}");
}

#[test]
fn long_noise_leaves_no_mark() {
    // Twelve minutes outlast the life of the votes; the benchmark runs a day.
    let [fresh, weathered] = [0.0, 720.0].map(|seconds| {
        let times =
            changes::times_to(40, &changes::after_noise(Standard, seconds), &Channel::steady(6.0));
        times.into_iter().map(Option::unwrap).sum::<f64>()
    });
    // One trial that needs another copy adds 0.3 s to some 18.
    assert!(weathered <= fresh + 3.0 * 0.3, "{weathered} against {fresh}");
}

#[test]
fn an_earlier_message_or_a_second_sender_does_not_block_a_new_one() {
    let same = changes::times_after(Standard, 12, 15, |_, payload| payload.to_vec());
    for times in [same, changes::times_beside_another_sender(Standard, 12)] {
        // Nine in ten arrive within 55 s, so half of twelve fail to once in 20,000 seeds.
        assert!(quantile(&times, 0.5) <= 55.0, "{times:?}");
    }
}

#[test]
fn no_alert_is_wrong() {
    let busy = wrong_alerts::while_delivering(Standard, 12);
    assert_eq!(busy.wrong, 0);
    // A quarter are withdrawn early.
    assert!(busy.right >= 12 * wrong_alerts::MESSAGES_A_LINK * 2 / 3, "{busy:?}");
    assert!(busy.chance_per_delivery() < 1e-6, "{busy:?}");
    let idle = wrong_alerts::while_idle(Standard, 6);
    assert!(idle.wrong == 0 && idle.hours > 0.59, "{idle:?}");
}
