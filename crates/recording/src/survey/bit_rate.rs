//! Finds the bit rate of MSK. Squaring it leaves two lines, as far apart as the bit rate, either
//! side of twice its centre.

use crate::signal::Planes;
use crate::spectrum::{Spectrum, quantile};
use crate::{Block, Kind, Signal, TuneOptions, Tuner};

const BIT_RATES: [u32; 3] = [1200, 2400, 3600];
const BASEBAND_RATE: u32 = 14_400;
const TRANSFORM_LEN: usize = 2048;
/// How far the rough centre may be from the true one.
const SEARCH_HZ: f64 = 900.0;
/// A line may lie this many bins from its place, for a sound card that is 0.7% off its rate.
const SLACK_BINS: usize = 2;
const NEIGHBOURHOOD_BINS: usize = 64;
/// Both lines must be this far above the median around them. Noise does so at about one in 10^8 places.
const SIGNIFICANCE: f32 = 16.0;
/// Each line must also have this share of the strongest bin's power, or it is a spur of something else.
const LEAST_SHARE: f32 = 0.02;

pub(super) struct Msk {
    pub bit_rate: u32,
    pub center_hz: f64,
}

pub(super) fn identify(signal: Signal, samples: Block<'_>, rough_center_hz: f64) -> Option<Msk> {
    let options = TuneOptions { output_rate: BASEBAND_RATE, center_hz: Some(rough_center_hz) };
    let mut tuner = Tuner::new(signal, &options).ok()?;
    let mut baseband = Vec::new();
    tuner.push(samples, &mut baseband);
    tuner.flush(&mut baseband);
    let mut spectrum =
        Spectrum::new(Signal::new(Kind::Iq, BASEBAND_RATE.into()).ok()?, TRANSFORM_LEN);
    let powers = squared_spectrum(&baseband, &mut spectrum);

    let strongest = powers.iter().fold(0.0, |a, &b| b.max(a));
    let around = |bin: usize, reach: usize| &powers[bin - reach..=bin + reach];
    let line = |bin: usize| around(bin, SLACK_BINS).iter().fold(0.0, |a, &b| b.max(a));
    let bins = |hz: f64| (hz / spectrum.bin_width_hz()).round() as usize;
    let middles =
        TRANSFORM_LEN / 2 - bins(2.0 * SEARCH_HZ)..TRANSFORM_LEN / 2 + bins(2.0 * SEARCH_HZ);
    let pairs = BIT_RATES.iter().flat_map(|&rate| {
        let half = bins(f64::from(rate) / 2.0);
        middles.clone().map(move |middle| (rate, middle, [middle - half, middle + half]))
    });
    let weaker = |[low, high]: [usize; 2]| line(low).min(line(high));
    let (bit_rate, middle, pair) = pairs.max_by(|a, b| weaker(a.2).total_cmp(&weaker(b.2)))?;
    let stands_out = |bin: usize| {
        line(bin) > SIGNIFICANCE * quantile(&mut around(bin, NEIGHBOURHOOD_BINS).to_vec(), 0.5)
    };
    (pair.into_iter().all(stands_out) && weaker(pair) > LEAST_SHARE * strongest).then(|| Msk {
        bit_rate,
        center_hz: rough_center_hz + spectrum.frequency_hz(middle as f64) / 2.0,
    })
}

fn squared_spectrum(baseband: &[[i16; 2]], spectrum: &mut Spectrum) -> Vec<f32> {
    // Padding and overlap give every sample the same weight, the first ones too.
    let padding = vec![0.0; TRANSFORM_LEN / 2];
    let mut squared = Planes { i: padding.clone(), q: padding };
    for [i, q] in baseband.iter().map(|sample| sample.map(f32::from)) {
        // Dividing by the magnitude keeps impulses from drowning the lines.
        let magnitude = i.hypot(q).max(1.0);
        squared.i.push((i * i - q * q) / magnitude);
        squared.q.push(2.0 * i * q / magnitude);
    }
    let mut sums = vec![0.0; TRANSFORM_LEN];
    let mut rest = squared.block();
    while !rest.is_empty() {
        sums.iter_mut().zip(spectrum.powers(rest, [0.0; 2])).for_each(|(sum, power)| *sum += power);
        rest.take(TRANSFORM_LEN / 2);
    }
    sums
}
