//! The shortcuts against a survey that hears every sample.

use super::*;
use crate::Contender;

fn survey(contender: Contender, bytes: usize, rate_factor: f64, skies: usize) -> Survey {
    let mut sky = Sky::default();
    sky.rate_factor = rate_factor;
    let mut survey = contender.survey(Path::Sky(sky).into(), bytes);
    (survey.skies, survey.time_limit_s) = (skies, 1e5);
    survey
}

fn shortcut(survey: &Survey) -> Waits {
    Waits::simulate(survey, Skies { most: survey.skies, work: f64::INFINITY }).unwrap()
}

/// The mean of the logarithms of the ratios of the times, sky by sky, and its standard error.
fn log_ratio(first: &Deliveries, second: &Deliveries) -> (f64, f64) {
    let ratio = |sky| (first.time_of_sky_s(sky).unwrap() / second.time_of_sky_s(sky).unwrap()).ln();
    let ratios: Vec<f64> = (0..first.skies()).map(ratio).collect();
    let count = ratios.len() as f64;
    let mean = ratios.iter().sum::<f64>() / count;
    let squares: f64 = ratios.iter().map(|ratio| (ratio - mean).powi(2)).sum();
    (mean, squares.sqrt() / count)
}

/// The same seed gives both the same trails, so the comparison is paired.
fn compare(contender: Contender, bytes: usize, made_at: f64, used_at: f64, skies: usize) {
    let direct = contender.measure(&survey(contender, bytes, used_at, skies), |_| {}).unwrap();
    let quick = shortcut(&survey(contender, bytes, made_at, skies)).deliveries(used_at / made_at);
    let (mean, error) = log_ratio(&quick, &direct);
    assert!(mean.abs() < 0.02 + 3.0 * error, "{mean} with an error of {error}");
}

#[test]
fn skipping_and_stretching_agree_with_a_direct_survey() {
    compare(Contender::Standard, 73, 1.0, 1.0, 100);
    compare(Contender::Standard, 73, 1.0, 2.0, 100);
    compare(Contender::Paper, 1, 2.0, 2.0, 60);
}

#[test]
fn dropped_votes_start_the_wait_again() {
    let run = |votes_s: &[f64]| Run {
        votes_s: votes_s.into(),
        last_trail_s: votes_s[votes_s.len() - 1] - 0.25,
        end_s: votes_s[votes_s.len() - 1],
        delivered: true,
        ..Run::default()
    };
    let survey = survey(Contender::Standard, 1, 1.0, 2);
    let runs = vec![run(&[10.0, 110.25]), run(&[20.25])];
    let waits = Waits { survey, vote_life_s: 600.0, runs };
    assert_eq!(waits.stretched(0, 0.5), Ok(220.25));
    // Each try at the first sky now ends at 80 + 600 s, until the second is drawn.
    let time_s = waits.stretched(0, 0.125).unwrap();
    assert!(time_s > 680.0 && (time_s - 160.25) % 680.0 == 0.0, "{time_s}");

    let hopeless = Waits { runs: vec![run(&[10.0, 110.25])], ..waits };
    assert_eq!(hopeless.stretched(0, 0.125), Err(TIME_LIMIT_S));
}
