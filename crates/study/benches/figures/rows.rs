//! Each row at full size, with its target.

use crate::trials::frames::{half_level_db, lone_frames, through_trails};
use crate::trials::link::{LONGEST, Station, air, quantile, trials};
use crate::trials::{bit_errors, changes, echoes, wrong_alerts};
use meteorgram_channel::{Channel, Impulses, Interferer, Quantile, Shape, Trail, Transmission};
use meteorgram_model::Config;
use meteorgram_protocol::{BitRate, LockRule, Profile, Settings};
use meteorgram_study::{Contender, measure_model};
use std::time::Instant;

const SKIES: usize = 2000;
const FRAMES: usize = 400;

fn judge(figure: String, target: &str, met: bool) -> bool {
    println!("  {figure}; target: {target}: {}", if met { "met" } else { "MISSED" });
    met
}

fn seconds(point: Quantile) -> String {
    let [time_s, high_s] = [point.time_s, point.high_s].map(|it| it.unwrap_or(f64::INFINITY));
    format!("{time_s:.1} s ({:.1} to {high_s:.1})", point.low_s)
}

/// The figures under the reference sky, and the time to 0.9.
fn reference_times(contender: Contender, payload_bytes: usize, skies: usize) -> (String, f64) {
    let mut survey = contender.survey(Channel::reference_sky(), payload_bytes);
    survey.skies = skies;
    let found = contender.measure(&survey, |_| ()).expect("the survey is in range");
    let late = found.quantile(0.9).expect("0.9 is a probability");
    let figure = format!(
        "{contender}, {payload_bytes} bytes, {skies} skies: median {}, 0.9 point {}, {} wrong",
        seconds(found.median()),
        seconds(late),
        found.wrong()
    );
    (figure, late.time_s.unwrap_or(f64::INFINITY))
}

pub fn sky() -> bool {
    let (figure, time_s) = reference_times(Contender::Standard, LONGEST, SKIES);
    judge(figure, "55 s", time_s <= 55.0)
}

pub fn voice() -> bool {
    let (figure, time_s) = reference_times(Contender::Standard, 1, SKIES);
    judge(figure, "21 s", time_s <= 21.0)
}

fn half_of_lone_frames_db(impair: impl Fn(&mut Channel) + Sync) -> f64 {
    half_level_db(|level| lone_frames(FRAMES, level, &impair))
}

pub fn frame() -> bool {
    for level in [5.0, 6.0, 7.0, 8.0, 9.0, 10.0] {
        println!("  {level} dB: {:.3} of 1000 lone frames", lone_frames(1000, level, |_| ()));
    }
    let level = half_of_lone_frames_db(|_| ());
    judge(format!("half of {FRAMES} at {level:.1} dB"), "7.0 dB", level <= 7.0)
}

pub fn echoes() -> bool {
    let gains = match echoes::read() {
        Ok(gains) => gains,
        Err(error) => return judge(error.to_string(), "METEORGRAM_SHARED holds echoes/", false),
    };
    let needed: Option<Vec<usize>> = echoes::needed(1000, &gains).into_iter().collect();
    let mean = needed.map_or(f64::INFINITY, |it| it.iter().sum::<usize>() as f64 / 1000.0);
    judge(format!("{mean:.2} echoes a message, over 1000 messages"), "3", mean <= 3.0)
}

pub fn offsets() -> bool {
    let on_tune = half_of_lone_frames_db(|_| ());
    let mut met = true;
    for (hz, ppm) in [(250.0, 100.0), (-250.0, -100.0), (250.0, -100.0), (-120.0, 100.0)] {
        let level = half_of_lone_frames_db(|channel| {
            (channel.carrier_offset_hz, channel.clock_error_ppm) = (hz.into(), ppm.into());
        });
        let lost = level - on_tune;
        met &= judge(format!("{hz} Hz, {ppm} ppm: {lost:.1} dB lost"), "under 1 dB", lost < 1.0);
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
        let figure = format!("noise at {noise_dbfs} dBFS: half of lone frames at {level:.1} dB");
        met &= judge(figure, "7.0 dB", level <= 7.0);
        // The noise fills four times the bit rate, so 56 dB is 50 dB above all of it.
        for peak_db in [20.0, 35.0, 56.0] {
            let share =
                through_trails(FRAMES, |_| vec![Trail::underdense(0.3, peak_db, 0.32)], set);
            met &= judge(format!("  one trail of {peak_db} dB: {share:.3}"), "0.99", share >= 0.99);
        }
    }
    met
}

pub fn interference() -> bool {
    for (rate_hz, level_db) in [(100.0, 40.0), (100.0, 12.0), (1000.0, 40.0)] {
        let impulses = Some(Impulses::new(rate_hz, level_db));
        let level = half_of_lone_frames_db(|channel| channel.impulses = impulses);
        println!("  {rate_hz} impulses a second of {level_db} dB: half at {level:.1} dB");
    }
    for (frequency_hz, level_db) in [(300.0, 0.0), (300.0, 6.0), (3000.0, 10.0), (3000.0, 20.0)] {
        let carrier = Some(Interferer::new(frequency_hz, level_db));
        let level = half_of_lone_frames_db(|channel| channel.interferer = carrier);
        println!("  a carrier of {level_db} dB at {frequency_hz} Hz: half at {level:.1} dB");
    }
    true
}

pub fn fading() -> bool {
    for peak_db in [12.0, 20.0, 40.0] {
        let shares = [2.0, 5.0, 10.0, 20.0].map(|fading_hz| {
            let trail = Trail::new(0.2, peak_db, Shape::Overdense { duration_s: 2.0, fading_hz });
            through_trails(200, |_| vec![trail.clone()], |_| ())
        });
        println!("  over-dense, {peak_db} dB, fading of 2, 5, 10 and 20 Hz: {shares:.2?}");
        let at = |start_s| Trail::underdense(start_s, peak_db, 0.32);
        let pair = through_trails(200, |dice| vec![at(0.2), at(dice.between(0.2, 0.5))], |_| ());
        println!("  two under-dense trails of {peak_db} dB within 0.3 s: {pair:.2}");
    }
    true
}

fn times(name: &str, times_s: &[Option<f64>]) -> f64 {
    let [median, late] = [0.5, 0.9].map(|share| quantile(times_s, share));
    println!("  {name}, {} skies: median {median:.1} s, 0.9 point {late:.1} s", times_s.len());
    late
}

fn times_after_noise(seconds: f64) -> Vec<Option<f64>> {
    changes::times_to(1000, &changes::after_noise(seconds), &Channel::reference_sky())
}

pub fn changes() -> bool {
    times("after reset", &times_after_noise(0.0));
    times("after another message", &changes::times_after(1000, |dice, _| dice.bytes(LONGEST)));
    times("after the same payload", &changes::times_after(1000, |_, payload| payload.to_vec()));
    times("beside a second sender", &changes::times_beside_another_sender(1000));
    true
}

pub fn day() -> bool {
    let fresh = times("after reset", &times_after_noise(0.0));
    let weathered = times("after 24 hours of noise", &times_after_noise(86_400.0));
    let ratio = weathered / fresh;
    judge(format!("{ratio:.3} times as long"), "1.05", ratio <= 1.05)
}

pub fn paper() -> bool {
    for contender in [Contender::Paper, Contender::Textbook] {
        for payload_bytes in [76, 1] {
            println!("  {}", reference_times(contender, payload_bytes, 1000).0);
        }
    }
    let rate = bit_errors::rate(2000, 10.0, &Settings::default());
    judge(format!("bit error rate at 10 dB, 2000 frames: {rate:.4}"), "under 0.01", rate < 0.01)
}

pub fn lock() -> bool {
    let config = Config::new(Profile::Paper, BitRate::R2400);
    let report = |rule: LockRule, threshold: u8| {
        let mut settings = Settings::default();
        (settings.lock_rule, settings.lock_threshold) = (rule, threshold);
        let rate = bit_errors::rate(500, 10.0, &settings);
        let mut survey = Contender::Paper.survey(Channel::reference_sky(), 1);
        survey.skies = 300;
        let found = measure_model(&survey, &config, &settings, |_| ()).expect("it is in range");
        let mean = found.times_s().iter().sum::<f64>() / found.times_s().len() as f64;
        println!("  {rule}, threshold {threshold}: bit error rate {rate:.4}, voice in {mean:.1} s");
    };
    report(LockRule::default(), Settings::default().lock_threshold);
    for rule in [LockRule::HYBRID_IN_A_ROW, LockRule::HYBRID_TWO_OF_THREE] {
        [0, 20, 40, 60, 80, 120, 160].into_iter().for_each(|threshold| report(rule, threshold));
    }
    true
}

pub fn speed() -> bool {
    let frame = trials(1, |dice| dice.frame(LONGEST)).remove(0);
    let mut samples = vec![[0; 2]; 9600 * 1000];
    air(&Channel::reference_sky(), &Transmission::endless(frame.clone()), 1).fill(&mut samples);
    let start = Instant::now();
    Station::of(&frame).push(&samples);
    println!("  the model: {:.0} times real time", 1000.0 / start.elapsed().as_secs_f64());

    let [one, two] = [1, 2].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads");
        let start = Instant::now();
        pool.install(|| reference_times(Contender::Standard, LONGEST, 500));
        start.elapsed().as_secs_f64()
    });
    println!("  500 skies: {one:.1} s on one thread, {:.2} times as fast on two", one / two);
    true
}

pub fn wrong() -> bool {
    let tally = wrong_alerts::while_delivering(130_000 / wrong_alerts::MESSAGES_A_LINK);
    let figure =
        format!("{} wrong and {} right in {:.0} hours", tally.wrong, tally.right, tally.hours);
    let chance = tally.chance_per_delivery();
    judge(figure, "none in 100,000", tally.wrong == 0 && tally.right >= 100_000)
        & judge(
            format!("{} attempts: {chance:.1e} a delivery", tally.attempts),
            "1e-6",
            chance < 1e-6,
        )
}

pub fn idle() -> bool {
    let tally = wrong_alerts::while_idle((100.0 * 3600.0 / wrong_alerts::STRETCH_S) as usize);
    let figure = format!(
        "{} wrong in {:.0} hours, of {} attempts",
        tally.wrong, tally.hours, tally.attempts
    );
    judge(figure, "none", tally.wrong == 0)
}
