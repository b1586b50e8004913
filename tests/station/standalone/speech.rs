//! Speech at the pins, against its source.

use super::pins::{config, power_up, surroundings};
use super::village::*;
use crate::bench::milliseconds;
use meteorgram_model::standalone::speech_rate_hz;
use meteorgram_protocol::Flag;
use meteorgram_provision::resample;
use meteorgram_recording::{ReadOptions, Recording};
use std::fs;
use std::path::Path;
use std::time::Duration;

const TARGET_DB: f64 = 20.0;
const JACK: [&str; 4] = ["jack_left_0", "jack_left_1", "jack_left_2", "jack_left_3"];

fn dot(left: &[f32], right: &[f32]) -> f64 {
    left.iter().zip(right).map(|(left, right)| f64::from(left * right)).sum()
}

/// Of `heard` against `source`, at the source's rate, with the best delay and gain.
fn signal_to_noise_db(source: &[f32], heard: &[f32], heard_hz: f64) -> f64 {
    let expected = resample(source, CLIP_HZ.into(), heard_hz);
    let likeness = |delay: &usize| (1e6 * dot(&heard[*delay..], &expected)) as i64;
    let delay = (0..heard.len() - expected.len()).max_by_key(likeness).unwrap();
    let mut heard = resample(&heard[delay..], heard_hz, CLIP_HZ.into());
    heard.truncate(source.len());
    let mean = heard.iter().sum::<f32>() / heard.len() as f32;
    heard.iter_mut().for_each(|sample| *sample -= mean);
    let signal = dot(&heard, source).powi(2) / dot(source, source);
    10.0 * (signal / (dot(&heard, &heard) - signal)).log10()
}

/// Through `pins`, and through the I2S converter.
fn play(source: &[f32], clock_hz: u32, pins: &[&str]) -> [f64; 2] {
    let (village, config) = (Village::new(Accepts::All, 1), config(clock_hz));
    fs::write(village.folder.path().join("flood.wav"), wav(source)).unwrap();
    let mut bench = power_up(&config, village.flash_for(clock_hz), pins);
    surroundings(&mut bench).take_heard();
    bench.recorded.borrow_mut().clear();
    bench.play(&bench.frame(Flag::DEFAULT, voice(FLOOD).as_bytes()), 3);
    let length = Duration::from_secs_f64(source.len() as f64 / f64::from(CLIP_HZ));
    bench.board().run(length + milliseconds(200)).unwrap();

    let rate_hz = speech_rate_hz(clock_hz);
    let frames = (config.sample_rate_hz().unwrap() / rate_hz).round() as usize;
    let recorded = bench.recorded.take();
    let converted = recorded.iter().step_by(frames).map(|it| f32::from(it.sample[0]) / 32768.0);
    [surroundings(&mut bench).take_heard(), converted.collect()]
        .map(|heard| signal_to_noise_db(source, &heard, rate_hz))
}

fn assert_is_clear(name: &str, source: &[f32], outputs: &[(u32, &[&str])]) {
    for &(clock_hz, pins) in outputs {
        let [pin, converter] = play(source, clock_hz, pins);
        println!("{name} at {clock_hz} Hz: {} {pin:.1} dB, I2S {converter:.1} dB", pins[0]);
        assert!(pin.min(converter) >= TARGET_DB);
    }
}

#[test]
fn a_vowel_is_clear_at_every_boards_clock() {
    let outputs = [(12_000_000, &["speaker"][..]), (25_000_000, &JACK), (48_000_000, &["speaker"])];
    assert_is_clear("a vowel", &vowel(0.3, 110.0), &outputs);
}

#[test]
#[ignore = "needs the spoken samples of alsa-utils"]
fn a_real_voice_is_clear() {
    for name in ["Front_Center", "Rear_Right", "Side_Left"] {
        let path = Path::new("/usr/share/sounds/alsa").join(name).with_extension("wav");
        let mut recording = Recording::open(&path, &ReadOptions::default()).unwrap();
        let (rate_hz, mut samples) = (recording.signal().sample_rate(), Vec::new());
        while let Some(block) = recording.read().unwrap() {
            samples.extend(block.i());
        }
        let peak = samples.iter().fold(0.0, |peak: f32, sample: &f32| peak.max(sample.abs()));
        samples.iter_mut().for_each(|sample| *sample *= 0.8 / peak);
        let source = resample(&samples, rate_hz, CLIP_HZ.into());
        assert_is_clear(name, &source, &[(12_000_000, &["speaker"]), (25_000_000, &JACK)]);
    }
}
