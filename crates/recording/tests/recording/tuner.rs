//! The tuner's response, DC removal and level.

use meteorgram_recording::{Kind, ReadOptions, Recording, Signal, TuneOptions, Tuner};

use crate::support::*;

struct Tuned {
    out: Vec<[i16; 2]>,
    /// The gain after each block.
    gains: Vec<f32>,
}

fn tune_in(
    block: usize,
    samples: &[[f32; 2]],
    kind: Kind,
    rate: f64,
    output_rate: u32,
    center: Option<f64>,
) -> Tuned {
    let mut tuner = tuner(Signal::new(kind, rate).unwrap(), output_rate, center).unwrap();
    let (mut out, mut gains) = (Vec::new(), Vec::new());
    in_blocks(samples, kind, block, |block| {
        tuner.push(block, &mut out);
        gains.extend((!out.is_empty()).then(|| tuner.gain()));
    });
    tuner.flush(&mut out);
    gains.push(tuner.gain());
    gains.dedup();
    Tuned { out, gains }
}

fn tune(samples: &[[f32; 2]], kind: Kind, rate: f64) -> Tuned {
    tune_in(1000, samples, kind, rate, 9600, None)
}

fn level_db(out: &[[i16; 2]]) -> f64 {
    let energy: f64 =
        out.as_flattened().iter().map(|&part| (f64::from(part) / 32768.0).powi(2)).sum();
    10.0 * (energy / out.len() as f64).log10()
}

/// How a tone `offset` from the centre comes out: gain in dB, phase in radians, and all else in dB.
fn response(kind: Kind, rate: f64, output_rate: u32, center: f64, offset: f64) -> (f64, f64, f64) {
    let tone: Samples =
        (0..(0.15 * rate) as usize).map(|n| phasor(n as f64 * (center + offset) / rate)).collect();
    let Tuned { out, gains } = tune_in(5000, &tone, kind, rate, output_rate, Some(center));
    assert_eq!(out.len(), (tone.len() as f64 * f64::from(output_rate) / rate).ceil() as usize);
    let scale = f64::from(*gains.last().unwrap()) * if kind == Kind::Iq { 1.0 } else { 0.5 };
    let steady = out.len() / 4..out.len() * 3 / 4;
    let turned: Vec<[f64; 2]> = steady
        .clone()
        .map(|n| {
            let [cos, sin] = phasor(n as f64 * offset / f64::from(output_rate)).map(f64::from);
            let [i, q] = out[n].map(f64::from);
            [i * cos + q * sin, q * cos - i * sin]
        })
        .collect();
    let mean = [0, 1]
        .map(|part| turned.iter().map(|sample| sample[part]).sum::<f64>() / turned.len() as f64);
    let rest =
        turned.iter().map(|[i, q]| (i - mean[0]).powi(2) + (q - mean[1]).powi(2)).sum::<f64>()
            / turned.len() as f64;
    (
        level_db(&out[steady]) - 20.0 * scale.log10(),
        mean[1].atan2(mean[0]),
        10.0 * (rest / (mean[0].powi(2) + mean[1].powi(2))).log10(),
    )
}

#[test]
fn iq_is_flat_across_the_band_and_60_db_down_outside_it() {
    for (rate, center) in [
        (7119.0, 0.0),
        (12_001.0, -700.0),
        (44_100.0, 0.0),
        (250_000.0, 40_000.0),
        (1_024_000.5, -300_000.0),
    ] {
        for output_rate in [4800, 9600, 14_400] {
            let bit_rate = f64::from(output_rate) / 4.0;
            let edge = 0.75 * bit_rate + 250.0;
            for offset in [-edge, 410.0, edge] {
                let (gain, phase, _) = response(Kind::Iq, rate, output_rate, center, offset);
                assert!(
                    gain.abs() < 0.05 && phase.abs() < 0.01,
                    "{rate} {output_rate} {offset}: {gain} {phase}"
                );
            }
            let outside =
                [2.4, -2.5, 3.1, 4.1, -7.9, 8.6, 12.2, -40.1].map(|multiple| multiple * bit_rate);
            for offset in outside.into_iter().filter(|offset| offset.abs() < rate / 2.0) {
                let (gain, ..) = response(Kind::Iq, rate, output_rate, center, offset);
                assert!(gain < -60.0, "{rate} {output_rate} {offset}: {gain}");
            }
        }
    }
}

#[test]
fn audio_is_flat_and_loses_its_mirror_image() {
    for rate in [7000.0, 8000.0, 9600.0, 11_025.0, 48_000.0] {
        for (output_rate, offsets) in
            [(4800, [-1150.0, 1150.0]), (9600, [-1600.0, 1500.0]), (14_400, [-1600.0, 1500.0])]
        {
            for offset in offsets {
                let (gain, phase, rest) = response(Kind::Audio, rate, output_rate, 1800.0, offset);
                // Rounding to 16 bits at this level leaves about -55 dB.
                assert!(
                    gain.abs() < 0.05 && phase.abs() < 0.01 && rest < -50.0,
                    "{rate} {output_rate} {offset}: {gain} {phase} {rest}"
                );
            }
        }
    }
}

#[test]
fn the_shortest_frame_survives_at_the_first_sample_with_or_without_dc() {
    for (kind, rate) in [
        (Kind::Iq, 4800.0),
        (Kind::Iq, 9600.0),
        (Kind::Iq, 20e6),
        (Kind::Audio, 7119.0),
        (Kind::Audio, 44_100.0),
    ] {
        for dc in [0.0, 1.0, 31.6] {
            let mut samples =
                msk(&[&FRAME[..], &[0x5A]].concat(), 2400.0, rate, kind.default_center_hz());
            samples.iter_mut().for_each(|sample| sample[0] += dc);
            let out = tune(&samples, kind, rate).out;
            assert!(!find_word(&out, !FLAG).is_empty(), "{kind:?} {rate} {dc}");
            let found = find_word(&out, FLAG);
            assert!(
                found.first().is_some_and(|end| end.abs_diff(4 * 64) <= 2),
                "{kind:?} {rate} {dc}: {found:?}"
            );
        }
    }
}

#[test]
fn a_payload_like_the_preamble_is_not_taken_for_dc() {
    let out = tune(&msk(&[0x55; 90], 2400.0, 9600.0, 0.0), Kind::Iq, 9600.0).out;
    assert!(level_db(&out[out.len() - 100..]) > level_db(&out[..100]) - 3.0);
    assert!(out.iter().all(|&sample| level_db(&[sample]) > level_db(&out[..100]) - 3.0));
}

#[test]
fn dc_goes_after_a_jump_and_a_strong_burst_leaves_none() {
    let mut samples = noise(30_000, 0.001, 1);
    add(&mut samples[5000..], &vec![[0.03, -0.02]; 25_000], 1.0);
    add(&mut samples[15_000..], &msk(&[0x55; 30], 2400.0, 9600.0, 0.0), 0.1);
    let Tuned { out, gains } = tune(&samples, Kind::Iq, 9600.0);
    assert!((level_db(&out[5300..6300]) - level_db(&out[..5000])).abs() < 0.5);
    let change = 20.0 * f64::from(gains.last().unwrap() / gains[0]).log10();
    assert!((level_db(&out[16_100..17_100]) - level_db(&out[..5000]) - change).abs() < 0.5);
}

#[test]
fn squelch_stays_zero_and_nan_becomes_zero() {
    let mut samples = vec![[0.0; 2]; 9000];
    add(&mut samples[3000..6000], &noise(3000, 0.01, 2), 1.0);
    add(&mut samples[3000..6000], &vec![[0.3; 2]; 3000], 1.0);
    samples[4000] = [f32::NAN, f32::INFINITY];
    let out = tune(&samples, Kind::Iq, 9600.0).out;
    assert!(
        out[..3000].iter().chain(&out[6000..]).chain([&out[4000]]).all(|&sample| sample == [0; 2])
    );
    let mut tuner = tuner(Signal::new(Kind::Iq, 48e3).unwrap(), 9600, None).unwrap();
    in_blocks(&samples, Kind::Iq, 999, |block| tuner.push(block, &mut Vec::new()));
    assert_eq!(tuner.non_finite(), 2);
}

#[test]
fn cs16_at_the_output_rate_keeps_its_values_but_for_the_offset() {
    for entry in reference("trails").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let out = tune_recording(
            &mut Recording::open(&path, &options(|o| o.sample_rate = Some(9600.0))).unwrap(),
            None,
        );
        let bytes = std::fs::read(&path).unwrap();
        let values: Vec<i16> =
            bytes.as_chunks().0.iter().map(|&pair| i16::from_le_bytes(pair)).collect();
        let offsets: Vec<i32> = values
            .iter()
            .zip(out.as_flattened())
            .map(|(&a, &b)| i32::from(a) - i32::from(b))
            .collect();
        assert_eq!(offsets.len(), values.len());
        let changes = offsets.windows(3).filter(|near| near[0] != near[2]).count();
        let largest = offsets.iter().map(|offset| offset.abs()).max().unwrap();
        assert!(
            changes < offsets.len() / 50
                && f64::from(largest) < 0.2 * 32768.0 * 10f64.powf(level_db(&out) / 20.0),
            "{path:?}: {changes} {largest}"
        );
    }
}

#[test]
fn any_scale_lands_in_range_with_one_gain() {
    for scale in [1e-9, 1e-6, 1.0, 32768.0, 2e9] {
        let mut samples = noise(96_000, 0.01 * scale, 3);
        add(&mut samples[50_000..], &msk(&FRAME, 2400.0, 48e3, 0.0), 0.2 * scale);
        let Tuned { out, gains } = tune(&samples, Kind::Iq, 48e3);
        assert!((-50.0..-30.0).contains(&level_db(&out[..9000])), "{scale}");
        assert!(
            gains.len() == 1 && gains[0].log2().fract() == 0.0 && !find_word(&out, FLAG).is_empty(),
            "{scale}: {gains:?}"
        );
    }
}

#[test]
fn quiet_integer_files_are_brought_into_range() {
    let mut samples = noise(9600, 1e-5, 6);
    add(&mut samples[5000..], &msk(&FRAME, 2400.0, 9600.0, 0.0), 1e-4);
    let bytes24: Vec<u8> = samples
        .as_flattened()
        .iter()
        .flat_map(|x| ((x * 8_388_608.0) as i32).to_le_bytes()[..3].to_vec())
        .collect();
    let louder: Samples = samples.iter().map(|sample| sample.map(|x| 8.0 * x)).collect();
    for bytes in
        [riff(&[format_chunk(1, 2, 9600, 3), chunk(b"data", &bytes24)]), stereo_wav(&louder, 9600)]
    {
        let out = tune_recording(&mut Folder::new().open("a.wav", bytes).unwrap(), None);
        assert!(
            (-50.0..-30.0).contains(&level_db(&out[..5000])) && !find_word(&out, FLAG).is_empty()
        );
    }
}

#[test]
fn the_gain_yields_to_a_burst_but_not_to_an_impulse() {
    let mut samples = noise(40_000, 1e-4, 4);
    samples[3000] = [5.0, 0.0];
    assert_eq!(tune(&samples, Kind::Iq, 9600.0).gains.len(), 1);
    add(&mut samples[10_000..], &msk(&FRAME, 2400.0, 9600.0, 0.0), 1.0);
    let out = tune(&samples, Kind::Iq, 9600.0).out;
    assert!(out[10_010..10_480].as_flattened().iter().all(|part| part.unsigned_abs() < 32_000));
    assert!((-70.0..-20.0).contains(&level_db(&out[15_000..])));
}

#[test]
fn the_output_does_not_depend_on_the_blocks() {
    let mut samples = [vec![[0.0; 2]; 777], noise(30_000, 0.001, 5)].concat();
    add(&mut samples[20_000..], &msk(&FRAME, 2400.0, 44_100.0, 1800.0), 1.0);
    for (kind, rate) in [(Kind::Audio, 44_100.0), (Kind::Iq, 9600.0), (Kind::Iq, 50_001.0)] {
        let whole = tune_in(usize::MAX, &samples, kind, rate, 9600, None).out;
        for block in [1, 313] {
            assert!(
                tune_in(block, &samples, kind, rate, 9600, None).out == whole,
                "{kind:?} {rate} {block}"
            );
        }
    }
}

#[test]
fn a_centre_or_rate_out_of_reach_is_refused() {
    let signal = |kind, rate| Signal::new(kind, rate).unwrap();
    assert_refused(tuner(signal(Kind::Iq, 48e3), 9600, Some(-24_001.0)), "-24000 Hz to 24000 Hz");
    assert_refused(tuner(signal(Kind::Iq, 48e3), 9600, Some(f64::NAN)), "outside");
    assert_refused(tuner(signal(Kind::Audio, 8e3), 9600, Some(0.0)), "200 Hz to 3800 Hz");
    assert_refused(tuner(signal(Kind::Audio, 6e3), 9600, None), "7000 Hz");
    assert_refused(tuner(signal(Kind::Iq, 48e3), 0, None), "output rate");
}

#[test]
fn a_negative_centre_in_audio_inverts_the_spectrum() {
    let mut quiet = Recording::open(reference("files/quiet.wav"), &ReadOptions::default()).unwrap();
    assert!(!find_word(&tune_recording(&mut quiet, Some(-1800.0)), !0x44A7_161D).is_empty());
}

fn blanked(samples: &[[f32; 2]], block: usize, blank_impulses: bool) -> Vec<[i16; 2]> {
    let mut options = TuneOptions::new(9600);
    options.blank_impulses = blank_impulses;
    let mut tuner = Tuner::new(Signal::new(Kind::Iq, 48e3).unwrap(), &options).unwrap();
    let mut out = Vec::new();
    in_blocks(samples, Kind::Iq, block, |block| tuner.push(block, &mut out));
    tuner.flush(&mut out);
    assert_eq!(out.len(), samples.len() / 5);
    out
}

#[test]
fn blanking_takes_impulses_out_however_the_input_is_cut() {
    let quiet = noise(48_000, 0.001, 7);
    let mut struck = quiet.clone();
    struck.iter_mut().skip(333).step_by(480).for_each(|sample| *sample = [0.5, -0.3]);
    let out = blanked(&struck, 1000, true);
    assert!((level_db(&out) - level_db(&blanked(&quiet, 1000, false))).abs() < 0.2);
    assert_eq!(out, blanked(&struck, 37, true));
}

#[test]
fn blanking_does_not_splatter_a_strong_neighbour_with_peaks() {
    let mut samples = noise(96_000, 0.0003, 8);
    for tone in (0..40).map(f64::from) {
        let wave = |n| {
            phasor(f64::from(n) * (14e3 + 97.3 * tone + tone * tone) / 48e3 + 0.37 * tone * tone)
        };
        add(&mut samples, &(0..96_000).map(wave).collect::<Samples>(), 0.01);
    }
    let [with, without] =
        [true, false].map(|blank| level_db(&blanked(&samples, 1000, blank)[4800..18_000]));
    assert!((with - without).abs() < 0.1, "{with} {without}");
}
