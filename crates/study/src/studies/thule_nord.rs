//! The wait for 2000 bits on the Thule-Nord path, against the bit rate.
//!
//! No frame holds 2000 bits and no receiver runs at these rates, so this tests the sky alone, with
//! an ideal link that carries every bit above the paper's 10 dB.

use super::random::Random;
use super::scale::Scale;
use crate::plan::{COUNTED_DB, time_above_s, trail_level_db};
use crate::report::words::rounded;
use crate::report::{Axis, Plot, Series, Stroke, Table};
use crate::{Report, StudyError};
use meteorgram_channel::link::{Dbi, Kilometres, Link, Megahertz, Watts, When};
use meteorgram_channel::{Deliveries, Quantile, Sky};
use rayon::prelude::*;

const SKIES: usize = 4000;
const MESSAGE_BITS: f64 = 2000.0;
const PROBABILITY: f64 = 0.9;
const TIME_LIMIT_S: f64 = 10_000.0;
const BIT_RATES: [f64; 10] = [1e3, 2e3, 3e3, 4e3, 5e3, 8e3, 12e3, 16e3, 24e3, 32e3];
/// What the paper reports: the power, the least wait, and the rates that give it.
const REPORTED: [(f64, f64, [f64; 2]); 2] =
    [(1000.0, 35.0, [4e3, 8e3]), (100.0, 120.0, [2e3, 5e3])];

/// The reference sky was fitted with EPMR as the only difference from the trial link. The laws of
/// frequency and distance were not part of that fit.
fn sky(power_w: f64, with_all_laws: bool) -> Result<Sky, StudyError> {
    let mut link = Link::default();
    (link.power_w, link.receive_gain_dbi) = (Watts(power_w), Dbi(11.0));
    if with_all_laws {
        (link.frequency_mhz, link.distance_km) = (Megahertz(45.113), Kilometres(1160.0));
    }
    Ok(link.sky(When::default())?)
}

/// When the message is through, in pieces over several trails or whole within one.
fn wait_s(sky: &Sky, bit_rate: f64, in_pieces: bool, seed: u64) -> Option<f64> {
    let (level_db, mut left_s) = (trail_level_db(COUNTED_DB, bit_rate), MESSAGE_BITS / bit_rate);
    for trail in sky.trails(seed).take_while(|trail| trail.start_s < TIME_LIMIT_S) {
        let usable_s = time_above_s(&trail, level_db).max(0.0);
        if usable_s >= left_s {
            return Some(trail.start_s + left_s);
        }
        left_s -= if in_pieces { usable_s } else { 0.0 };
    }
    None
}

/// The mean bits a second that the link carries.
fn throughput(sky: &Sky, bit_rate: f64, scale: Scale) -> f64 {
    let (level_db, span_s) = (trail_level_db(COUNTED_DB, bit_rate), 250.0 * scale.of(SKIES) as f64);
    let trails = sky.trails(scale.seed).take_while(|trail| trail.start_s < span_s);
    bit_rate * trails.map(|trail| time_above_s(&trail, level_db).max(0.0)).sum::<f64>() / span_s
}

fn quantile(
    sky: &Sky,
    bit_rate: f64,
    in_pieces: bool,
    scale: Scale,
) -> Result<Quantile, StudyError> {
    let seeds = (0..scale.of(SKIES)).into_par_iter().map(|it| Random::new(scale.seed, it).word());
    let waits: Vec<_> = seeds.map(|seed| wait_s(sky, bit_rate, in_pieces, seed)).collect();
    Ok(Deliveries::from_times(waits, TIME_LIMIT_S).quantile(PROBABILITY)?)
}

pub(super) fn run(scale: Scale) -> Result<Report, StudyError> {
    let mut report = Report::new("The Thule-Nord wait");
    report.paragraph(format!(
        "The time within which 2000 bits arrive with probability {PROBABILITY}, over {} skies, on an \
         ideal link that carries every bit while the SNR is over 10 dB. The message goes in pieces \
         over several trails, or whole within one. The fitted sky differs from the reference sky by \
         the EPMR of two 11 dBi antennas alone; the scaled one also by the laws for 45.113 MHz and \
         1160 km. The paper reports 35 s at 1 kW, best from 4 to 8 kbit/s; 120 s at 100 W, best from \
         2 to 5 kbit/s; and 100 bit/s carried at 5000 bit/s. Low and high bound 95% intervals.",
        scale.of(SKIES)
    ));
    let mut table = Table::new(
        "thule-nord",
        &[
            "Sky",
            "W",
            "bit/s",
            "Carried bit/s",
            "Pieces s",
            "Pieces low",
            "Pieces high",
            "Whole s",
            "Whole low",
            "Whole high",
        ],
    );
    for (power_w, reported_s, best_rates) in REPORTED {
        let mut series = Vec::new();
        for (name, with_all_laws) in [("fitted", false), ("scaled", true)] {
            let (sky, mut curves) = (sky(power_w, with_all_laws)?, [Vec::new(), Vec::new()]);
            for rate in BIT_RATES {
                let waits =
                    [quantile(&sky, rate, true, scale)?, quantile(&sky, rate, false, scale)?];
                let times = waits.iter().flat_map(|it| [it.time_s, Some(it.low_s), it.high_s]);
                let carried = rounded(throughput(&sky, rate, scale));
                let first = [name.into(), power_w.to_string(), rate.to_string(), carried];
                table.push(
                    first.into_iter().chain(times.map(|it| it.map(rounded).unwrap_or_default())),
                );
                curves.iter_mut().zip(waits).for_each(|(curve, wait)| curve.push((rate, wait)));
            }
            for (way, curve) in ["pieces", "whole"].into_iter().zip(curves) {
                series.push(Series::of_times(&format!("{name} sky, {way}"), series.len(), curve));
            }
        }
        series.push(Series::new(
            "reported",
            6,
            Stroke::Line,
            best_rates.map(|rate| (rate, reported_s)),
        ));
        let ticks =
            [1, 2, 4, 8, 16, 32].map(|kilobits| (1e3 * f64::from(kilobits), kilobits.to_string()));
        let x = Axis::logarithmic("Bit rate, kbit/s", 900.0, 36e3).with_ticks(ticks);
        report.plot(Plot::new(
            format!("2000 bits at {power_w} W"),
            x,
            Axis::decades("Wait, s", 1, 4),
            series,
        ));
    }
    report.table(table);
    Ok(report)
}
