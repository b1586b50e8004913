//! Finds the bit rate of MSK.

use super::lines::{Lines, square};
use crate::signal::Planes;
use crate::spectrum::Spectrum;
use crate::{Block, Kind, Signal, TuneOptions, Tuner};

const BIT_RATES: [u32; 3] = [1200, 2400, 3600];
const BASEBAND_RATE: u32 = 14_400;
const TRANSFORM_LEN: usize = 2048;
/// How far the rough centre may be from the true one.
const SEARCH_HZ: f64 = 900.0;
/// Each line must also have this share of the strongest bin's power, or it is a spur of something else.
const LEAST_SHARE: f32 = 0.02;

pub(super) struct Msk {
    pub bit_rate: u32,
    pub center_hz: f64,
}

pub(super) fn identify(signal: Signal, samples: Block<'_>, rough_center_hz: f64) -> Option<Msk> {
    let options = TuneOptions {
        output_rate: BASEBAND_RATE,
        center_hz: Some(rough_center_hz),
        blank_impulses: true,
    };
    let mut tuner = Tuner::new(signal, &options).ok()?;
    let mut baseband = Vec::new();
    tuner.push(samples, &mut baseband);
    tuner.flush(&mut baseband);
    let mut spectrum =
        Spectrum::new(Signal::new(Kind::Iq, BASEBAND_RATE.into()).ok()?, TRANSFORM_LEN);
    let powers = squared_spectrum(&baseband, &mut spectrum);

    let strongest = powers.iter().fold(0.0, |a, &b| b.max(a));
    let lines = Lines::new(&powers);
    let bins = |hz: f64| (hz / spectrum.bin_width_hz()).round() as usize;
    let middles =
        TRANSFORM_LEN / 2 - bins(2.0 * SEARCH_HZ)..TRANSFORM_LEN / 2 + bins(2.0 * SEARCH_HZ);
    let pairs = BIT_RATES.iter().flat_map(|&rate| {
        let half = bins(f64::from(rate) / 2.0);
        middles.clone().map(move |middle| (rate, middle, [middle - half, middle + half]))
    });
    let (bit_rate, middle, pair) =
        pairs.max_by(|a, b| lines.weaker(a.2).total_cmp(&lines.weaker(b.2)))?;
    (lines.are_msk(pair) && lines.weaker(pair) > LEAST_SHARE * strongest).then(|| Msk {
        bit_rate,
        center_hz: rough_center_hz + spectrum.frequency_hz(middle as f64) / 2.0,
    })
}

fn squared_spectrum(baseband: &[[i16; 2]], spectrum: &mut Spectrum) -> Vec<f32> {
    // Padding and overlap give every sample the same weight, the first ones too.
    let padding = vec![0.0; TRANSFORM_LEN / 2];
    let mut squared = Planes { i: padding.clone(), q: padding };
    squared.i.extend(baseband.iter().map(|&[i, _]| f32::from(i)));
    squared.q.extend(baseband.iter().map(|&[_, q]| f32::from(q)));
    square(&mut squared);
    let mut sums = vec![0.0; TRANSFORM_LEN];
    let mut rest = squared.block();
    while !rest.is_empty() {
        sums.iter_mut().zip(spectrum.powers(rest, [0.0; 2])).for_each(|(sum, power)| *sum += power);
        rest.take(TRANSFORM_LEN / 2);
    }
    sums
}
