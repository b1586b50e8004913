//! From a sound file to a clip, and the chime.

use crate::ImageError;
use meteorgram_model::standalone::adpcm::Adpcm;
use meteorgram_recording::{Error, Kind, ReadOptions, Recording};
use std::f64::consts::{PI, TAU};
use std::path::Path;

pub(crate) const LONGEST_CLIP_S: f64 = 120.0;

/// The highest rate of a sound file, which bounds the memory that one takes.
const MOST_HZ: f64 = 384_000.0;

/// Each clip's peak, of full scale. The rest is room for the coder to overshoot.
const PEAK: f32 = 0.8;

/// Follows every clip, and so parts its repeats.
const PAUSE_S: f64 = 0.4;

/// The zero crossings on each side of the resampling filter, and its edge as a part of half the lower rate.
const FILTER_CROSSINGS: f64 = 24.0;
const FILTER_EDGE: f64 = 0.97;

/// The points of the filter's table from one crossing to the next.
const TABLE_STEPS: f64 = 1024.0;

/// The chime's notes, and how long each rings.
const CHIME_HZ: [f64; 2] = [880.0, 660.0];
const NOTE_S: f64 = 0.45;

/// The same sound at another rate, with no delay.
pub fn resample(samples: &[f32], from_hz: f64, to_hz: f64) -> Vec<f32> {
    let windowed_sinc = |step: u32| {
        let crossings = f64::from(step) / TABLE_STEPS;
        let sinc = if step == 0 { 1.0 } else { (PI * crossings).sin() / (PI * crossings) };
        (sinc * (PI / 2.0 * crossings / FILTER_CROSSINGS).cos().powi(2)) as f32
    };
    let table = Vec::from_iter((0..=(FILTER_CROSSINGS * TABLE_STEPS) as u32).map(windowed_sinc));
    let crossings_a_sample = FILTER_EDGE * (to_hz / from_hz).min(1.0);
    let reach = FILTER_CROSSINGS / crossings_a_sample;
    let value = |place: usize| {
        let time = place as f64 * from_hz / to_hz;
        let near = (time - reach).ceil() as usize..samples.len().min((time + reach) as usize + 1);
        let weight = |at: usize| {
            table[((at as f64 - time).abs() * crossings_a_sample * TABLE_STEPS).round() as usize]
        };
        near.map(|at| samples[at] * weight(at)).sum::<f32>() * crossings_a_sample as f32
    };
    (0..(samples.len() as f64 * to_hz / from_hz) as usize).map(value).collect()
}

/// One channel's samples, and their rate.
fn read_channel(path: &Path, channel: usize) -> Result<(Vec<f32>, f64), ImageError> {
    let unreadable = |cause: Error| ImageError::Unreadable { path: path.into(), cause };
    let mut options = ReadOptions::default();
    (options.kind, options.channel) = (Some(Kind::Audio), Some(channel));
    let mut recording = Recording::open(path, &options).map_err(unreadable)?;
    let (rate_hz, mut samples) = (recording.signal().sample_rate(), Vec::new());
    if rate_hz > MOST_HZ {
        return Err(ImageError::NoSound {
            path: path.into(),
            cause: "its sample rate is over 384 kHz",
        });
    }
    let too_long = |count: f64| {
        let excess_s = count / rate_hz - LONGEST_CLIP_S;
        (excess_s > 0.0)
            .then(|| ImageError::TooLong { path: path.into(), excess_s })
            .map_or(Ok(()), Err)
    };
    too_long(recording.info().samples().unwrap_or(0) as f64)?;
    while let Some(block) = recording.read().map_err(unreadable)? {
        samples.extend(block.i());
        too_long(samples.len() as f64)?;
    }
    Ok((samples, rate_hz))
}

/// The clip of a sound file. The channels of a stereo one are added.
pub(crate) fn clip(path: &Path, rate_hz: f64) -> Result<Vec<u8>, ImageError> {
    let (mut samples, from_hz) = read_channel(path, 1)?;
    let right = read_channel(path, 2).map(|(right, _)| right).unwrap_or_default();
    samples.iter_mut().zip(right).for_each(|(left, right)| *left += right);
    let mean = samples.iter().map(|&it| f64::from(it)).sum::<f64>() / samples.len() as f64;
    samples.iter_mut().for_each(|sample| *sample -= mean as f32);
    coded(&resample(&samples, from_hz, rate_hz), rate_hz)
        .ok_or(ImageError::NoSound { path: path.into(), cause: "it is silent" })
}

pub(crate) fn chime(rate_hz: f64) -> Vec<u8> {
    let note = |hz: f64| {
        let times = (0..(NOTE_S * rate_hz) as u32).map(|place| f64::from(place) / rate_hz);
        times.map(move |time| ((TAU * hz * time).sin() * (1.0 - time / NOTE_S).powi(2)) as f32)
    };
    coded(&Vec::from_iter(CHIME_HZ.into_iter().flat_map(note)), rate_hz).unwrap_or_default()
}

/// None for silence.
fn coded(samples: &[f32], rate_hz: f64) -> Option<Vec<u8>> {
    let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    let scaled = samples.iter().map(|sample| (sample / peak * PEAK * f32::from(i16::MAX)) as i16);
    let pause = std::iter::repeat_n(0, (PAUSE_S * rate_hz) as usize);
    (peak > f32::EPSILON).then(|| Adpcm::encode(&Vec::from_iter(scaled.chain(pause))))
}
