//! Stereo audio against I/Q.

use meteorgram_recording::{Kind, ReadOptions, Recording, Warning};

use crate::support::*;

const RATE: u32 = 48_000;

/// Three frames of audio at these gains after `lead` samples, over independent noise.
fn audio(gains: [f32; 2], sigma: f32, lead: usize) -> Samples {
    let signal: Samples = msk(&FRAME.repeat(3), 2400.0, RATE.into(), 1800.0)
        .iter()
        .map(|s| gains.map(|gain| gain * s[0]))
        .collect();
    let mut samples = noise(lead + signal.len(), sigma, 1);
    add(&mut samples[lead..], &signal, 0.3);
    samples
}

fn file_and_pipe(samples: &[[f32; 2]], rate: u32) -> [Recording; 2] {
    let bytes = stereo_wav(samples, rate);
    [
        Folder::new().open("a.wav", &bytes),
        Recording::from_reader(pipe(&bytes, 999), &ReadOptions::default()),
    ]
    .map(Result::unwrap)
}

#[test]
fn audio_is_recognized_on_either_channel_or_both_after_any_silence() {
    for gains in [[1.0, 1.0], [1.0, 0.0], [0.0, 1.0], [1.0, 0.3], [1.0, -1.0]] {
        for (sigma, silence) in [(0.0, 0), (0.0, 100_000), (0.08, 0), (0.08, 100_000)] {
            let samples = [vec![[0.0; 2]; silence], audio(gains, sigma, 0)].concat();
            for mut recording in file_and_pipe(&samples, RATE) {
                assert_eq!(recording.signal().kind(), Kind::Audio, "{gains:?} {sigma}");
                assert!(
                    !find_word(&tune_recording(&mut recording, None), FLAG).is_empty(),
                    "{gains:?} {sigma}"
                );
                assert_eq!(recording.counts().samples, samples.len() as u64);
            }
        }
    }
}

#[test]
fn a_late_burst_in_independent_noise_settles_a_file_and_warns_on_a_pipe() {
    let [file, mut piped] = file_and_pipe(&audio([1.0, 0.7], 0.08, 500_000), RATE);
    assert_eq!(file.signal().kind(), Kind::Audio);
    assert_eq!(drain(&mut piped).unwrap().1, [Warning::LooksLikeAudio]);
}

#[test]
fn iq_is_not_mistaken_for_audio() {
    let all_preamble = [&FRAME[..8], &[0x55; 70], &FRAME[8..]].concat();
    for rate in [4800, 9600, 12_000, 48_000] {
        for (bytes, bit_rate) in [(&FRAME[..], 1200.0), (&FRAME, 2400.0), (&all_preamble, 2400.0)] {
            for (sigma, lead) in [(0.0, 0), (0.03, 0), (0.03, rate as usize + 77)] {
                let signal = msk(bytes, bit_rate, rate.into(), 0.0);
                let mut samples = noise(lead + signal.len(), sigma, 2);
                add(&mut samples[lead..], &signal, 0.3);
                for recording in file_and_pipe(&samples, rate) {
                    assert_eq!(
                        recording.signal().kind(),
                        Kind::Iq,
                        "{rate} {} {bit_rate} {sigma} {lead}",
                        bytes.len()
                    );
                }
            }
        }
    }
}

#[test]
fn dc_hum_and_a_click_do_not_make_iq_look_like_audio() {
    let mut samples = noise(100_000, 0.02, 3);
    let hum: Samples =
        (0..100_000).map(|n| [0.3 + 0.1 * phasor(f64::from(n) * 50.0 / 48e3)[0]; 2]).collect();
    add(&mut samples, &hum, 1.0);
    samples[5000..5006].fill([-0.99; 2]);
    for recording in file_and_pipe(&samples, RATE) {
        assert_eq!(recording.signal().kind(), Kind::Iq);
    }
}

#[test]
fn the_option_overrides_the_guess() {
    let folder = Folder::new();
    for (samples, kind) in [(audio([1.0; 2], 0.0, 0), Kind::Iq), (noise(9000, 0.1, 4), Kind::Audio)]
    {
        let path = folder.put("a.wav", stereo_wav(&samples, RATE));
        assert_eq!(
            Recording::open(path, &options(|o| o.kind = Some(kind))).unwrap().signal().kind(),
            kind
        );
    }
}

#[test]
fn strong_hum_changes_neither_iq_nor_audio() {
    for (mains_hz, harmonics, size) in
        [(50.0, 7, 0.03), (50.07, 20, 0.3), (59.95, 1, 0.5), (60.0, 12, 0.2)]
    {
        let harmonic = |n: usize, k: u8| {
            phasor(n as f64 * mains_hz * f64::from(k) / f64::from(RATE))[1] / f32::from(k)
        };
        let hum: Samples =
            (0..60_000).map(|n| [(1..=harmonics).map(|k| harmonic(n, k)).sum(); 2]).collect();
        for (kind, center_hz, level) in
            [(Kind::Iq, 0.0, 0.01), (Kind::Iq, 0.0, 0.0), (Kind::Audio, 1800.0, 0.03)]
        {
            let mut signal = msk(&FRAME.repeat(8), 2400.0, RATE.into(), center_hz);
            if kind == Kind::Audio {
                signal.iter_mut().for_each(|sample| sample[1] = sample[0]);
            }
            let mut samples = noise(hum.len(), 0.005, 3);
            add(&mut samples, &hum, size);
            add(&mut samples[3000..], &signal, level);
            for recording in file_and_pipe(&samples, RATE) {
                assert_eq!(recording.signal().kind(), kind, "{mains_hz} {size} {level}");
            }
        }
    }
}

#[test]
fn sparks_of_one_phase_change_neither_iq_nor_audio() {
    for (spark, period) in [([0.9, 0.0], 400), ([0.5, 0.5], 480), ([0.0, -0.2], 400)] {
        for (kind, center_hz) in [(Kind::Iq, 0.0), (Kind::Audio, 1800.0)] {
            let mut signal = msk(&FRAME.repeat(8), 2400.0, RATE.into(), center_hz);
            if kind == Kind::Audio {
                signal.iter_mut().for_each(|sample| sample[1] = sample[0]);
            }
            let mut samples = noise(60_000, 0.002, 3);
            add(&mut samples[3000..], &signal, 0.01);
            samples.iter_mut().step_by(period).for_each(|sample| *sample = spark);
            for recording in file_and_pipe(&samples, RATE) {
                assert_eq!(recording.signal().kind(), kind, "{spark:?}");
            }
        }
    }
}
