//! Measures the transmitter's signal and the front end's loss, on the models that the gateware
//! equals: `cargo bench --profile test --workspace --bench signals`. It fails if a figure is worse
//! than docs/figures.md says, or on a wrong alert.

use meteorgram_channel::{Air, Channel, PerLink, Transmission};
use meteorgram_model::front_end::{FrontEnd, Plan};
use meteorgram_model::{Config, Event, Modulator, Receiver, Sample, Tuning};
use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile, Settings};
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::error::Error;
use std::f64::consts::TAU;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// From board clocks of 12, 25 and 48 MHz.
const SAMPLE_RATES_HZ: [f64; 3] = [23_437.5, 48_828.125, 46_875.0];
const CENTER_HZ: f64 = 1800.0;
const SEGMENT: usize = 4096;
const FRAMES: u64 = 1000;
/// The widths that hold 99% and 99.9% of the power, in bit rates.
const WIDTHS: [f64; 2] = [1.19, 2.75];
const CENTER_ERROR_HZ: f64 = 0.001;
const RATE_ERROR_PPM: f64 = 0.56;
/// On I/Q and on audio, for each bit rate.
const LOSSES_DB: [[f64; 2]; 3] = [[0.15, 0.25], [0.1, 0.45], [0.1, 1.15]];

fn modulate(tuning: Tuning, bits: impl Iterator<Item = bool>) -> Vec<Complex64> {
    let (mut modulator, mut samples) = (Modulator::new(tuning), Vec::new());
    bits.for_each(|bit| {
        modulator.push(bit, |[i, q]| samples.push(Complex64::new(i.into(), q.into())))
    });
    samples
}

/// The width that leaves `outside` of the power out, half on each side, from Hann-windowed spectra.
fn bandwidth_hz(samples: &[Complex64], rate_hz: f64, outside: f64) -> f64 {
    let fft = rustfft::FftPlanner::new().plan_fft_forward(SEGMENT);
    let mut power = vec![0.0; SEGMENT];
    for segment in samples.chunks_exact(SEGMENT) {
        let hann = |n: usize| 1.0 - (TAU * n as f64 / SEGMENT as f64).cos();
        let mut bins: Vec<_> =
            segment.iter().enumerate().map(|(n, value)| value * hann(n)).collect();
        fft.process(&mut bins);
        power.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
    }
    power.rotate_left(SEGMENT / 2);
    let (total, mut below) = (power.iter().sum::<f64>(), 0.0);
    let inside = power.iter().filter(|&bin| {
        below += bin / total;
        (outside / 2.0..1.0 - outside / 2.0).contains(&below)
    });
    inside.count() as f64 * rate_hz / SEGMENT as f64
}

fn frequency_hz(samples: &[Complex64], rate_hz: f64) -> f64 {
    let radians: f64 = samples.windows(2).map(|pair| (pair[1] * pair[0].conj()).arg()).sum();
    radians / TAU * rate_hz / (samples.len() - 1) as f64
}

/// Prints the figures, and says whether they keep to their bounds.
fn transmitter(bit_rate: BitRate, rate_hz: f64) -> Result<bool> {
    let (tuning, rate) =
        (Tuning::new(bit_rate, rate_hz, CENTER_HZ)?, f64::from(bit_rate.bits_per_second()));
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let data = modulate(tuning, (0..100_000).map(|_| random.random()));
    let [low, high] = [false, true]
        .map(|bit| frequency_hz(&modulate(tuning, (0..100_000).map(|_| bit)), rate_hz));
    // Each bit turns the phase by a quarter, so the tones are half the bit rate apart.
    let (center_hz, rate_ppm) =
        ((low + high) / 2.0 - CENTER_HZ, (2.0 * (high - low) / rate - 1.0) * 1e6);
    let [most, nearly_all] = [0.01, 0.001].map(|outside| bandwidth_hz(&data, rate_hz, outside));
    println!(
        "{bit_rate} bit/s at {rate_hz} Hz: 99% in {most:.0} Hz, 99.9% in {nearly_all:.0} Hz; centre {center_hz:+.4} Hz, bit rate {rate_ppm:+.2} ppm"
    );
    Ok(most <= WIDTHS[0] * rate
        && nearly_all <= WIDTHS[1] * rate
        && center_hz.abs() <= CENTER_ERROR_HZ
        && rate_ppm.abs() <= RATE_ERROR_PPM)
}

/// The share of single longest frames that the combining receiver delivers. `converter` is the rate
/// and whether it carries audio; without, the samples go straight to the receiver.
fn delivered(bit_rate: BitRate, converter: Option<(f64, bool)>, eb_n0_db: f64) -> Result<f64> {
    let config = Config::new(Profile::Standard, bit_rate);
    let (rate_hz, audio) = converter.unwrap_or((config.sample_rate_hz().into(), false));
    let center_hz = if audio { CENTER_HZ } else { 0.0 };
    // Taking the real part folds the noise of the negative frequencies onto the signal.
    let mut channel = Channel::steady(eb_n0_db + if audio { 3.01 } else { 0.0 });
    channel.carrier_offset_hz = PerLink::Fixed(center_hz + 30.0);
    channel.start_position = PerLink::Fixed(0.0);
    let mut count = 0;
    for seed in 0..FRAMES {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut frame = |bytes: usize| -> Result<Frame> {
            let body = Body::from_bytes((0..=bytes).map(|_| random.random()).collect())?;
            Ok(Frame::new(Profile::Standard, bit_rate, Flag::DEFAULT, body)?)
        };
        let (before, wanted, after) =
            (frame(1)?, frame(Profile::Standard.max_payload_bytes(bit_rate))?, frame(1)?);
        let bodies = [&before, &wanted, &after].map(|frame| frame.body().clone());
        let sent = Transmission::copies(before, 1)
            .with_lead_in(0.1)
            .then_copies(wanted.clone(), 1)
            .then_copies(after, 1);
        let mut samples: Vec<Sample> = vec![[0; 2]; rate_hz as usize];
        Air::new(&channel, &sent, rate_hz, seed)?.fill(&mut samples);
        if converter.is_some() {
            let mut front_end = FrontEnd::new(Plan::new(bit_rate, rate_hz, center_hz, audio));
            let tuned =
                samples.iter().filter_map(|&[i, q]| front_end.push([i, if audio { 0 } else { q }]));
            samples = tuned.collect();
        }
        Receiver::new(&config, &Settings::default())?.push(&samples, |_, event| {
            if let Event::Message(it) = event {
                assert!(bodies.contains(&it.body), "a wrong alert: {it:?}");
                count += u32::from(&it.body == wanted.body());
            }
        });
    }
    Ok(f64::from(count) / FRAMES as f64)
}

/// The Eb/N0 at which that share is a half, between steps of 0.5 dB.
fn half_point_db(bit_rate: BitRate, converter: Option<(f64, bool)>) -> Result<f64> {
    let mut below = 0.0;
    for eb_n0_db in (8..30).map(|halves| f64::from(halves) / 2.0) {
        let share = delivered(bit_rate, converter, eb_n0_db)?;
        if share >= 0.5 {
            return Ok(eb_n0_db - 0.5 * (share - 0.5) / (share - below));
        }
        below = share;
    }
    Err("half the frames are never delivered".into())
}

fn main() -> Result<()> {
    let mut met = true;
    for (bit_rate, bounds_db) in BitRate::ALL.into_iter().zip(LOSSES_DB) {
        let direct_db = half_point_db(bit_rate, None)?;
        for rate_hz in SAMPLE_RATES_HZ {
            met &= transmitter(bit_rate, rate_hz)?;
            for (kind, bound_db) in ["I/Q", "audio"].into_iter().zip(bounds_db) {
                let lost_db =
                    half_point_db(bit_rate, Some((rate_hz, kind == "audio")))? - direct_db;
                println!("  the front end loses {lost_db:.2} dB on {kind}; bound: {bound_db}");
                met &= lost_db <= bound_db;
            }
        }
    }
    if met { Ok(()) } else { Err("a figure is worse than its bound".into()) }
}
