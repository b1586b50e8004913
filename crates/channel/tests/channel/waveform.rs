use crate::*;
use meteorgram_channel::{Impulses, Interferer, Path, Sky, Trail};
use std::f64::consts::TAU;

/// MSK from its definition, `position` bits into `bits`.
fn msk(bits: &[bool], position: f64) -> Complex64 {
    let steps = bits.iter().zip(0..).map(|(&bit, at)| {
        (position - f64::from(at)).clamp(0.0, 1.0) * if bit { 0.25 } else { -0.25 }
    });
    Complex64::cis(TAU * steps.sum::<f64>())
}

#[test]
fn a_schedule_is_exact_under_delay_clock_error_and_offsets() {
    let (first, second) = (frame(b"a"), frame(b"bcd"));
    let bits: Vec<bool> = [&first, &first, &first, &second, &second]
        .iter()
        .flat_map(|it| it.bits().iter().by_vals())
        .collect();
    let sent = Transmission::copies(first.clone(), 3).then_copies(second, 2).with_lead_in(0.0123);
    assert_near(sent.duration_s().unwrap(), 0.0123 + bits.len() as f64 / 2400.0, 1e-12);

    let mut trail = Trail::underdense(0.0, 46.0, 2.0);
    (trail.phase_deg, trail.doppler_hz, trail.delay_s) = (90.0, 7.0, 0.000_37);
    let mut channel = noiseless(Path::Trails(vec![trail]));
    channel.carrier_offset_hz = (-250.0).into();
    channel.clock_error_ppm = 1000.0.into();
    channel.start_position = 0.3.into();
    let skipped = 0.3 * first.bits().len() as f64;

    for (sample, index) in hear(&channel, &sent, 4000).into_iter().zip(0..) {
        let t = f64::from(index) / RATE_HZ;
        let position = ((t - 0.000_37) * 1.001 - 0.0123) * 2400.0 + skipped;
        let on = (skipped..bits.len() as f64).contains(&position);
        let size = 32767.0 / 2.0 * 10f64.powf(1.0 / 20.0) * (-t / 2.0).exp() * f64::from(on);
        let expected = msk(&bits, position) * Complex64::from_polar(size, TAU * (0.25 - 243.0 * t));
        assert!((sample - expected).norm() < 0.8, "sample {index}: {sample} for {expected}");
    }
}

#[test]
fn the_phase_never_jumps() {
    for (rate_hz, payload) in [(9600.0, b"a"), (11_025.0, b"c"), (7200.0, b"g")] {
        let sent = Transmission::copies(frame(b"zz"), 7).then_endless(frame(payload));
        let mut air = Air::new(&noiseless(Channel::steady(45.0)), &sent, rate_hz, 1).unwrap();
        for [a, b] in take(&mut air, 300_000).array_windows() {
            assert!((b / a).arg().abs() < TAU * 600.0 / rate_hz + 1e-3);
            assert_near(level_db(*b), 45.0 + db(RATE_HZ / rate_hz), 0.01);
        }
    }
}

fn busy_air(seed: u64) -> Air {
    let mut sky = Sky::default();
    sky.rate_factor = 10.0;
    let mut channel = Channel::from(Path::Sky(sky));
    channel.impulses = Some(Impulses::new(30.0, 20.0));
    channel.interferer = Some(Interferer::new(-900.0, 3.0));
    Air::new(&channel, &endless(), RATE_HZ, seed).unwrap()
}

#[test]
fn samples_do_not_depend_on_chunks() {
    let mut air = busy_air(3);
    let pieces: Vec<_> = (0..400).flat_map(|count| take(&mut air, count)).collect();
    assert_eq!(air.time_s(), pieces.len() as f64 / RATE_HZ);
    assert!(pieces == take(&mut busy_air(3), pieces.len()));
    assert!(pieces != take(&mut busy_air(4), pieces.len()));
}

/// Users keep seeds, so the samples of a seed must be the same everywhere and in every release.
#[test]
fn a_seed_keeps_its_samples() {
    let mut samples = vec![[0; 2]; 200_000];
    busy_air(1).fill(&mut samples);
    let mix = |hash: u64, &x: &i16| (hash ^ u64::from(x as u16)).wrapping_mul(0x100_0000_01B3);
    assert_eq!(samples.as_flattened().iter().fold(0, mix), 9_450_052_751_980_472_774);
}
