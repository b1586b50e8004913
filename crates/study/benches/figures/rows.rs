//! Each row at full size. The trials are seeded, so most bounds are the figures themselves.

use crate::judge::{at_least, at_most, judge};
use crate::trials::frames::{half_level_db, lone_frames, through_trails};
use crate::trials::link::{LONGEST, Station, air, quantile, trials};
use crate::trials::{bit_errors, changes, echoes, wrong_alerts};
use meteorgram_channel::{
    Channel, Deliveries, Impulses, Interferer, Listener, Quantile, Shape, Survey, Trail,
    Transmission,
};
use meteorgram_model::notch::Notch;
use meteorgram_model::parameters::notch_plan;
use meteorgram_model::{Config, Sample};
use meteorgram_protocol::AirMode::Standard;
use meteorgram_protocol::{AirMode, BitRate, Body, LockRule, Profile, Settings};
use meteorgram_study::{Contender, ModelListener, measure_model};
use std::time::Instant;

const SKIES: usize = 2000;
const FRAMES: usize = 400;
/// The XOR of the `paper` profile may pass a wrong alert in this share of skies, and in the second
/// with the worst lock rule.
const PAPER_WRONG_SHARE: f64 = 0.02;
const WORST_WRONG_SHARE: f64 = 0.04;

fn seconds(point: Quantile) -> String {
    let [time_s, high_s] = [point.time_s, point.high_s].map(|it| it.unwrap_or(f64::INFINITY));
    format!("{time_s:.1} s ({:.1} to {high_s:.1})", point.low_s)
}

fn reference_survey(contender: Contender, payload_bytes: usize, skies: usize) -> Survey {
    let mut survey = contender.survey(Channel::reference_sky(), payload_bytes);
    survey.skies = skies;
    survey
}

fn measure(contender: Contender, survey: &Survey) -> Deliveries {
    contender.measure(survey, |_| ()).expect("the survey is in range")
}

/// Holds the time to 0.9, and the wrong alerts.
fn judge_times(name: &str, found: &Deliveries, bound_s: f64, most_wrong: f64) -> bool {
    let late = found.quantile(0.9).expect("0.9 is a probability");
    println!("  {name}: median {}, 0.9 point {}", seconds(found.median()), seconds(late));
    at_most("  seconds to 0.9", late.time_s.unwrap_or(f64::INFINITY), bound_s, 1)
        & at_most("  wrong alerts", found.wrong() as f64, most_wrong, 0)
}

struct BehindNotch(Notch, ModelListener);

impl Listener for BehindNotch {
    fn hear(&mut self, samples: &[Sample]) -> Vec<Body> {
        let mut samples = samples.to_vec();
        self.0.clean(&mut samples);
        self.1.hear(&samples)
    }
}

pub fn reference_sky(contender: Contender, payload_bytes: usize, bound_s: f64) -> bool {
    let survey = reference_survey(contender, payload_bytes, SKIES);
    let (config, settings) =
        (Config::for_mode(contender.mode(), BitRate::R2400), Settings::default());
    let receiver = ModelListener::new(&config, &settings).expect("one address fits");
    let listener = || BehindNotch(Notch::new(notch_plan(BitRate::R2400)), receiver.clone());
    let notched = survey.run(listener, |_| ()).expect("the survey is in range");
    judge_times("the receiver alone", &measure(contender, &survey), bound_s, 0.0)
        & judge_times("behind the notch", &notched, bound_s, 0.0)
}

pub fn sky() -> bool {
    reference_sky(Contender::Standard, LONGEST, 42.5)
}

pub fn voice() -> bool {
    reference_sky(Contender::Standard, 1, 13.7)
}

fn half_of_lone_frames_db(impair: impl Fn(&mut Channel) + Sync) -> f64 {
    half_level_db(|level| lone_frames(FRAMES, level, &impair))
}

pub fn frame() -> bool {
    let mut met = at_most("dB for half of lone frames", half_of_lone_frames_db(|_| ()), 5.8, 1);
    for (level, bound) in [(7.0, 0.95), (8.0, 0.99)] {
        met &=
            at_least(&format!("of 1000 at {level} dB"), lone_frames(1000, level, |_| ()), bound, 2);
    }
    met
}

pub fn echoes() -> bool {
    let gains = match echoes::read() {
        Ok(gains) => gains,
        Err(error) => return judge(error.to_string(), "METEORGRAM_SHARED holds echoes/", false),
    };
    let mean = echoes::mean_needed(Standard, 1000, &gains);
    at_most("echoes a message, over 1000 messages", mean, 2.06, 2)
}

pub fn offsets() -> bool {
    let on_tune = half_of_lone_frames_db(|_| ());
    let mut met = true;
    for (hz, ppm) in [(250.0, 100.0), (-250.0, -100.0), (250.0, -100.0), (-120.0, 100.0)] {
        let level = half_of_lone_frames_db(|channel| {
            (channel.carrier_offset_hz, channel.clock_error_ppm) = (hz.into(), ppm.into());
        });
        let lost = level - on_tune;
        met &= at_most(&format!("{hz} Hz, {ppm} ppm: dB lost"), lost, 0.1, 1);
    }
    for ppm in [1000.0, -1000.0] {
        let share = lone_frames(FRAMES, 20.0, |channel| channel.clock_error_ppm = ppm.into());
        met &= judge(format!("{ppm} ppm, 20 dB: {share:.3} of lone frames"), "all", share == 1.0);
    }
    met
}

pub fn levels() -> bool {
    let mut met = true;
    for noise_dbfs in [-70.0, -45.0, -20.0] {
        let set = |channel: &mut Channel| channel.noise_dbfs = noise_dbfs;
        let level = half_of_lone_frames_db(set);
        met &= at_most(&format!("noise at {noise_dbfs} dBFS: dB for half"), level, 5.8, 1);
        // The noise fills four times the bit rate, so 56 dB is 50 dB above all of it.
        for peak_db in [20.0, 35.0, 56.0] {
            let share = through_trails(
                Standard,
                FRAMES,
                |_| vec![Trail::underdense(0.3, peak_db, 0.32)],
                set,
            );
            met &= judge(format!("  one trail of {peak_db} dB: {share:.3}"), "all", share == 1.0);
        }
    }
    met
}

pub fn interference() -> bool {
    let mut met = true;
    for (rate_hz, level_db, bound) in [(100.0, 40.0, 5.8), (100.0, 12.0, 6.3), (1000.0, 40.0, 6.5)]
    {
        let impulses = Some(Impulses::new(rate_hz, level_db));
        let level = half_of_lone_frames_db(|channel| channel.impulses = impulses);
        met &= at_most(&format!("{rate_hz} impulses a second of {level_db} dB"), level, bound, 1);
    }
    let carriers =
        [(300.0, 0.0, 8.7), (300.0, 6.0, 11.8), (3000.0, 10.0, 6.3), (3000.0, 20.0, 9.4)];
    for (frequency_hz, level_db, bound) in carriers {
        let carrier = Some(Interferer::new(frequency_hz, level_db));
        let level = half_of_lone_frames_db(|channel| channel.interferer = carrier);
        met &=
            at_most(&format!("a carrier of {level_db} dB at {frequency_hz} Hz"), level, bound, 1);
    }
    met
}

pub fn fading() -> bool {
    let mut met = true;
    for (peak_db, bounds, pair_bound) in [
        (12.0, [1.0, 0.83, 0.40, 0.13], 0.28),
        (20.0, [1.0, 0.98, 0.74, 0.28], 0.52),
        (40.0, [1.0, 0.99, 0.98, 0.78], 0.78),
    ] {
        for (fading_hz, bound) in [2.0, 5.0, 10.0, 20.0].into_iter().zip(bounds) {
            let trail = Trail::new(0.2, peak_db, Shape::Overdense { duration_s: 2.0, fading_hz });
            let share = through_trails(Standard, 200, |_| vec![trail.clone()], |_| ());
            met &= at_least(&format!("over-dense, {peak_db} dB, {fading_hz} Hz"), share, bound, 2);
        }
        let at = |start_s| Trail::underdense(start_s, peak_db, 0.32);
        let pair =
            through_trails(Standard, 200, |dice| vec![at(0.2), at(dice.between(0.2, 0.5))], |_| ());
        met &= at_least(&format!("two under-dense trails of {peak_db} dB"), pair, pair_bound, 2);
    }
    met
}

pub fn times(name: &str, times_s: &[Option<f64>], bound_s: f64) -> bool {
    at_most(
        &format!("{name}, {} skies: seconds to 0.9", times_s.len()),
        quantile(times_s, 0.9),
        bound_s,
        1,
    )
}

fn times_after_noise(seconds: f64) -> Vec<Option<f64>> {
    changes::times_to(1000, &changes::after_noise(Standard, seconds), &Channel::reference_sky())
}

pub fn changes() -> bool {
    let after_another = changes::times_after(Standard, 1000, 15, |dice, _| dice.bytes(LONGEST));
    let after_the_same = changes::times_after(Standard, 1000, 15, |_, payload| payload.to_vec());
    times("after reset", &times_after_noise(0.0), 41.6)
        & times("after another message", &after_another, 41.9)
        & times("after the same payload", &after_the_same, 42.1)
        & times(
            "beside a second sender",
            &changes::times_beside_another_sender(Standard, 1000),
            51.2,
        )
}

pub fn day() -> bool {
    times("after 24 hours of noise", &times_after_noise(86_400.0), 41.9)
}

pub fn paper() -> bool {
    const SKIES: usize = 1000;
    let mut met = true;
    for (payload_bytes, bound_s) in [(76, 171.4), (1, 36.8)] {
        let survey = reference_survey(Contender::Paper, payload_bytes, SKIES);
        let (name, found) = (format!("{payload_bytes} bytes"), measure(Contender::Paper, &survey));
        met &= judge_times(&name, &found, bound_s, PAPER_WRONG_SHARE * SKIES as f64);
        let textbook = measure(
            Contender::Textbook,
            &reference_survey(Contender::Textbook, payload_bytes, SKIES),
        );
        let [own, ideal] =
            [&found, &textbook].map(|it| it.quantile(0.9).expect("it is a probability"));
        let overlap = ideal.high_s.is_some_and(|high_s| own.low_s <= high_s);
        met &=
            judge(format!("  the textbook's 0.9 point: {}", seconds(ideal)), "no better", overlap);
    }
    let rate = bit_errors::rate(2000, 10.0, &Settings::default());
    met & at_most("bit error rate at 10 dB, 2000 frames", rate, 0.0044, 4)
}

pub fn lock() -> bool {
    const SKIES: usize = 300;
    let config = Config::new(Profile::Paper, BitRate::R2400);
    let report = |rule: LockRule, threshold: u8, bound_rate: f64, bound_s: f64| {
        let mut settings = Settings::default();
        (settings.lock_rule, settings.lock_threshold) = (rule, threshold);
        let survey = reference_survey(Contender::Paper, 1, SKIES);
        let found = measure_model(&survey, &config, &settings, |_| ()).expect("it is in range");
        let mean_s = found.times_s().iter().sum::<f64>() / found.times_s().len() as f64;
        println!("  {rule}, threshold {threshold}");
        at_most("  bit error rate", bit_errors::rate(500, 10.0, &settings), bound_rate, 4)
            & at_most("  mean seconds for a voice message", mean_s, bound_s, 1)
            & at_most("  wrong alerts", found.wrong() as f64, WORST_WRONG_SHARE * SKIES as f64, 0)
    };
    let mut met = report(LockRule::default(), Settings::default().lock_threshold, 0.0045, 15.7);
    for rule in [LockRule::HYBRID_IN_A_ROW, LockRule::HYBRID_TWO_OF_THREE] {
        met &= report(rule, 40, 0.0079, 15.8);
        for threshold in [0, 20, 60, 80] {
            met &= report(rule, threshold, 0.0084, 16.4);
        }
        met &= report(rule, 120, 0.0385, 18.1) & report(rule, 160, 0.0575, 21.9);
    }
    met
}

/// The model's speed on the reference sky, in times real time.
pub fn real_time_factor(mode: AirMode) -> f64 {
    let frame = trials(1, |dice| dice.frame(mode, LONGEST)).remove(0);
    let mut samples = vec![[0; 2]; 9600 * 1000];
    air(&Channel::reference_sky(), &Transmission::endless(frame.clone()), 1).fill(&mut samples);
    let (mut station, start) = (Station::of(&frame), Instant::now());
    station.push(&samples);
    let speed = 1000.0 / start.elapsed().as_secs_f64();
    station.expect_only(&[&frame]);
    speed
}

/// Its bounds leave room for a slower machine, but not for a busy one.
pub fn speed() -> bool {
    let speed = real_time_factor(Standard);
    let survey = reference_survey(Contender::Standard, LONGEST, 500);
    let [one, two] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads");
        let start = Instant::now();
        assert_eq!(pool.install(|| measure(Contender::Standard, &survey)).wrong(), 0);
        start.elapsed().as_secs_f64()
    });
    at_least("the model, in times real time", speed, 1000.0, 0)
        & at_least("500 skies on two threads, against one", one / two, 1.8, 1)
}

pub fn wrong() -> bool {
    wrong_alerts_in(Standard, 1e-6)
}

pub fn wrong_alerts_in(mode: AirMode, most_chance: f64) -> bool {
    let tally = wrong_alerts::while_delivering(mode, 130_000 / wrong_alerts::MESSAGES_A_LINK);
    let figure =
        format!("{} wrong and {} right in {:.0} hours", tally.wrong, tally.right, tally.hours);
    let chance = tally.chance_per_delivery();
    judge(figure, "none in 100,000", tally.wrong == 0 && tally.right >= 100_000)
        & judge(
            format!("{} attempts: {chance:.1e} a delivery", tally.attempts),
            &format!("{most_chance:e}"),
            chance < most_chance,
        )
}

pub fn idle() -> bool {
    idle_alerts_in(Standard)
}

pub fn idle_alerts_in(mode: AirMode) -> bool {
    let tally = wrong_alerts::while_idle(mode, (100.0 * 3600.0 / wrong_alerts::STRETCH_S) as usize);
    let figure = format!(
        "{} wrong in {:.0} hours, of {} attempts",
        tally.wrong, tally.hours, tally.attempts
    );
    judge(figure, "none", tally.wrong == 0)
}
