//! The channel crate, through its public interface.

mod filter;
mod link;
mod noise;
mod settings;
mod sky;
mod survey;
mod trails;
mod waveform;

use meteorgram_channel::{Air, Channel, Transmission};
use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile, Status};
use num_complex::Complex64;

const RATE_HZ: f64 = 9600.0;

fn frame_at(bit_rate: BitRate, payload: &[u8]) -> Frame {
    let body = Body::new(Status(0x80), payload).unwrap();
    Frame::new(Profile::Standard, bit_rate, Flag::DEFAULT, body).unwrap()
}

fn frame(payload: &[u8]) -> Frame {
    frame_at(BitRate::R2400, payload)
}

fn endless() -> Transmission {
    Transmission::endless(frame(b"FLOOD"))
}

fn noiseless(channel: impl Into<Channel>) -> Channel {
    let mut channel = channel.into();
    channel.noise = false;
    channel
}

fn take(air: &mut Air, count: usize) -> Vec<Complex64> {
    let mut samples = vec![[0; 2]; count];
    air.fill(&mut samples);
    samples.iter().map(|&[i, q]| Complex64::new(i.into(), q.into())).collect()
}

fn hear(channel: &Channel, transmission: &Transmission, count: usize) -> Vec<Complex64> {
    take(&mut Air::new(channel, transmission, RATE_HZ, 1).unwrap(), count)
}

fn power(samples: &[Complex64]) -> f64 {
    samples.iter().map(Complex64::norm_sqr).sum::<f64>() / samples.len() as f64
}

fn db(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

/// The level of one sample, at the default noise level and 4 samples a bit.
fn level_db(sample: Complex64) -> f64 {
    db(4.0 * sample.norm_sqr() / 32767f64.powi(2)) + 45.0
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected} +- {tolerance}");
}
