use crate::*;
use meteorgram_channel::{Path, Shape, Sky, Trail};

const SPAN_S: f64 = 1e6;

fn trails(sky: Sky) -> Vec<Trail> {
    sky.trails(9).take_while(|trail| trail.start_s < SPAN_S).collect()
}

fn tau_s(trail: &Trail) -> f64 {
    let Shape::Underdense { tau_s } = trail.shape else { panic!("not under-dense") };
    tau_s
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[track_caller]
fn assert_uniform(values: impl Iterator<Item = f64>, low: f64, high: f64) {
    let mut values: Vec<f64> = values.map(|value| (value - low) / (high - low)).collect();
    values.sort_by(f64::total_cmp);
    let count = values.len() as f64;
    for (value, rank) in values.into_iter().zip(0..) {
        assert!((0.0..=1.0).contains(&value));
        assert_near(value, f64::from(rank) / count, 2.0 / count.sqrt());
    }
}

#[test]
fn the_rate_and_the_time_above_each_level_are_as_specified() {
    let trails = trails(Sky::default());
    for level_db in [-6.0, 0.0, 10.0, 20.0, 30.0] {
        let above = || trails.iter().filter(|trail| trail.peak_db > level_db);
        let expected = SPAN_S * 0.053 * 10f64.powf(-0.535 * (level_db - 10.0) / 10.0);
        assert_near(above().count() as f64, expected, 4.0 * expected.sqrt());
        let time_s = mean(above().map(|trail| tau_s(trail) * (trail.peak_db - level_db) / 8.686));
        // The cap at 50 dB takes 8% off the time above 30 dB.
        let uncapped = 1.0 - 10f64.powf(-0.0535 * (50.0 - level_db));
        assert_near(time_s, 0.3 * uncapped, 0.002 + 1.6 / expected.sqrt());
    }
    assert!(trails.iter().all(|trail| (-6.0..=50.0).contains(&trail.peak_db)));
    assert!(trails.iter().any(|trail| trail.peak_db == 50.0));
}

#[test]
fn each_trail_is_drawn_as_specified() {
    let trails = trails(Sky::default());
    assert_near(mean(trails.iter().map(tau_s)), 0.32, 0.002);
    let centre = mean(trails.iter().map(|trail| tau_s(trail).ln()));
    assert_near(mean(trails.iter().map(|it| (tau_s(it).ln() - centre).powi(2))).sqrt(), 0.6, 0.004);
    assert_uniform(trails.iter().map(|trail| trail.phase_deg), -180.0, 180.0);
    assert_uniform(trails.iter().map(|trail| trail.doppler_hz), -10.0, 10.0);
    assert_uniform(trails.iter().map(|trail| trail.delay_s), 0.0, 1e-3);
    let per_s = trails.len() as f64 / SPAN_S;
    let gaps = trails.array_windows().map(|[a, b]| (per_s * (a.start_s - b.start_s)).exp());
    assert_uniform(gaps, 0.0, 1.0);
}

#[test]
fn each_link_is_drawn_as_specified() {
    let link = |seed| Air::new(&Channel::reference_sky(), &endless(), RATE_HZ, seed).unwrap();
    let links: Vec<_> = (0..3000).map(|seed| link(seed).offsets()).collect();
    assert_uniform(links.iter().map(|link| link.carrier_offset_hz), -100.0, 100.0);
    assert_uniform(links.iter().map(|link| link.clock_error_ppm), -50.0, 50.0);
    assert_uniform(links.iter().map(|link| link.start_position), 0.0, 1.0);
}

#[test]
fn the_samples_hold_the_trails_that_are_reported() {
    let mut air = Air::new(&noiseless(Channel::reference_sky()), &endless(), RATE_HZ, 4).unwrap();
    let loud = |_| take(&mut air, 9600).into_iter().filter(|&x| level_db(x) > 10.0).count();
    let heard_s = (0..1000).map(loud).sum::<usize>() as f64 / RATE_HZ;
    let listed_s: f64 =
        air.trails().map(|it| tau_s(&it) * (it.peak_db - 10.0).max(0.0) / 8.686).sum();
    assert_near(heard_s / listed_s, 1.0, 0.1);
    assert_near(listed_s, 1000.0 * 0.053 * 0.3, 10.0);
}

#[test]
fn a_sky_scales() {
    let mut sky = Sky::default();
    (sky.rate_factor, sky.level_offset_db, sky.mean_tau_s) = (2.0, 3.0, 0.16);
    for (scaled, plain) in sky.trails(1).zip(Sky::default().trails(1)).take(100) {
        assert_near(scaled.start_s, plain.start_s / 2.0, 1e-9);
        assert_near(scaled.peak_db, plain.peak_db + 3.0, 1e-9);
        assert_near(tau_s(&scaled), tau_s(&plain) / 2.0, 1e-9);
    }
    sky.rate_factor = 0.0;
    assert_eq!(power(&hear(&noiseless(Path::Sky(sky)), &endless(), 100_000)), 0.0);
}
