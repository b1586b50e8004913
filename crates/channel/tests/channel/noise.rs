use crate::*;
use meteorgram_channel::{Hum, Impulses, Interferer, Path};

#[test]
fn noise_is_gaussian_far_into_the_tails() {
    let mut channel = Channel::noise_only();
    channel.noise_dbfs = -20.0;
    let sigma = 3276.7 / 2f64.sqrt();
    let mut air = Air::new(&channel, &endless(), RATE_HZ, 5).unwrap();
    let (mut counts, mut block) = (vec![0u32; 1 << 16], vec![[0; 2]; 50_000]);
    for _ in 0..1000 {
        air.fill(&mut block);
        block.as_flattened().iter().for_each(|&x| counts[(i32::from(x) + 32768) as usize] += 1);
    }
    for sigmas in [0.1, 0.5, 1.0, 2.0, 3.0, 3.5, 4.0, 4.5, 5.0] {
        let edge = (sigmas * sigma) as usize;
        let expected = 0.5e8 * libm::erfc((edge as f64 - 0.5) / sigma / 2f64.sqrt());
        for tail in [&counts[32768 + edge..], &counts[..=32768 - edge]] {
            assert_near(tail.iter().sum::<u32>().into(), expected, 4.0 * expected.sqrt());
        }
    }
}

#[test]
fn noise_is_white_and_circular() {
    let samples = hear(&Channel::noise_only(), &endless(), 1 << 20);
    let energy = power(&samples) * samples.len() as f64;
    assert!(samples.iter().map(|x| x * x).sum::<Complex64>().norm() < 0.005 * energy);
    for lag in [1, 2, 3, 4, 256] {
        let sum: Complex64 = samples.iter().zip(&samples[lag..]).map(|(a, b)| a * b.conj()).sum();
        assert!(sum.norm() < 0.004 * energy, "lag {lag}");
    }
}

#[test]
fn levels_are_eb_n0_at_the_frames_rate_when_steady_and_at_2400_on_trails() {
    let trail = meteorgram_channel::Trail::underdense(0.0, 12.0, 1000.0);
    for bit_rate in BitRate::ALL {
        let bits_per_s = f64::from(bit_rate.bits_per_second());
        for rate_hz in [4.0 * bits_per_s, 44_100.0] {
            let sent = Transmission::endless(frame_at(bit_rate, b"x"));
            let power = |channel, count| {
                power(&take(&mut Air::new(&channel, &sent, rate_hz, 2).unwrap(), count))
            };
            let density = power(Channel::noise_only(), 400_000) / rate_hz;
            let eb_n0_db = |path| db(power(noiseless(path), 2000) / bits_per_s / density);
            assert_near(eb_n0_db(Path::Steady { eb_n0_db: 12.0 }), 12.0, 0.03);
            let gain_db = db(2400.0 / bits_per_s);
            assert_near(eb_n0_db(Path::Trails(vec![trail.clone()])), 12.0 + gain_db, 0.03);
        }
    }
}

#[test]
fn impulses_have_their_rate_level_and_length() {
    let mut channel = noiseless(Path::NoSignal);
    for (rate_hz, length) in [(20.0, 1.0), (5.0, 6.0), (0.0, 1.0), (-0.0, 1.0)] {
        let mut impulses = Impulses::new(rate_hz, 30.0);
        impulses.duration_s = length / RATE_HZ;
        channel.impulses = Some(impulses);
        let mut hits = hear(&channel, &endless(), 960_000);
        hits.retain(|sample| sample.norm() > 0.0);
        assert_near(hits.len() as f64 / length, 100.0 * rate_hz, 40.0 * rate_hz.sqrt());
        hits.iter().for_each(|hit| assert_near(db(hit.norm_sqr() / 32767f64.powi(2)), -15.0, 0.01));
    }
}

#[test]
fn the_interferer_is_a_tone_that_inversion_mirrors() {
    let mut channel = noiseless(Path::NoSignal);
    channel.interferer = Some(Interferer::new(700.0, 40.0));
    for (inverted, hz) in [(false, 700.0), (true, -700.0)] {
        channel.inverted = inverted;
        for [a, b] in hear(&channel, &endless(), 1000).array_windows() {
            assert_near(level_db(*a), 40.0, 0.01);
            assert_near((b / a).arg() * RATE_HZ / std::f64::consts::TAU, hz, 0.5);
        }
    }
}

#[test]
fn loud_signals_clip_and_do_not_wrap() {
    let clean = hear(&noiseless(Channel::steady(40.0)), &endless(), 1000);
    let loud = hear(&noiseless(Channel::steady(60.0)), &endless(), 1000);
    for (clean, loud) in clean.iter().zip(loud) {
        assert_near(loud.re, (10.0 * clean.re).clamp(-32768.0, 32767.0), 6.0);
    }
}

#[test]
fn periodic_impulses_keep_their_interval() {
    let mut channel = noiseless(Path::NoSignal);
    channel.impulses = Some(Impulses::periodic(120.0, 30.0));
    let samples = hear(&channel, &endless(), 9600);
    let places: Vec<usize> = (0..samples.len()).filter(|&n| samples[n].norm() > 0.0).collect();
    assert_eq!(places.len(), 120);
    assert!(places.array_windows().all(|[a, b]| b - a == 80));
}

/// The level of the tone that starts at `hz` and drifts, over the first second.
fn line_db(channel: &Channel, hz: f64, drift: f64) -> f64 {
    let turn = |(n, sample): (usize, &Complex64)| {
        let time_s = n as f64 / RATE_HZ;
        sample * Complex64::cis(-std::f64::consts::TAU * time_s * (hz + drift * time_s / 2.0))
    };
    level_db(
        hear(channel, &endless(), 9600).iter().enumerate().map(turn).sum::<Complex64>() / 9600.0,
    )
}

#[test]
fn carriers_drift_and_hum_has_its_harmonics_on_both_sides() {
    let mut channel = noiseless(Path::NoSignal);
    channel.carriers =
        vec![Interferer::new(700.0, 30.0).drifting(-40.0), Interferer::new(-900.0, 20.0)];
    channel.hum = Some(Hum::new(60.0, 33.0, 3));
    assert_near(line_db(&channel, 700.0, -40.0), 30.0, 0.05);
    assert_near(line_db(&channel, -900.0, 0.0), 20.0, 0.05);
    for (hz, level) in [(60.0, 30.0), (-60.0, 30.0), (120.0, 24.0), (-180.0, 20.45)] {
        assert_near(line_db(&channel, hz, 0.0), level, 0.1);
    }
    assert!(line_db(&channel, 240.0, 0.0) < -10.0);
}
