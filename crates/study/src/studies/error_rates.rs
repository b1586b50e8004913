//! Bit and frame error rate against Eb/N0, beside theory.

use super::one_frame::{RATE, bit_errors, delivers};
use super::scale::Scale;
use crate::report::words::scientific;
use crate::report::{Axis, Plot, Series, Stroke, Table};
use crate::{Estimate, Report, StudyError};
use meteorgram_protocol::Profile;
use rayon::prelude::*;

const FRAMES: usize = 400;
const LOWEST_DB: u8 = 2;
const HIGHEST_DB: u8 = 15;

/// The ideal detector that a profile's receiver is compared with.
struct Theory {
    name: &'static str,
    /// The probability that one decision is wrong, at an Eb/N0 that is a ratio.
    decision: fn(f64) -> f64,
    /// Whether a bit is the difference of two decisions.
    differential: bool,
}

impl Theory {
    fn of(profile: Profile) -> Self {
        match profile {
            Profile::Standard => Self {
                name: "coherent",
                decision: |ratio| libm::erfc(ratio.sqrt()) / 2.0,
                differential: true,
            },
            Profile::Paper => Self {
                name: "non-coherent",
                decision: |ratio| libm::exp(-ratio / 2.0) / 2.0,
                differential: false,
            },
        }
    }

    /// The bit and the frame error rate.
    fn rates(&self, eb_n0_db: f64) -> [f64; 2] {
        let wrong = (self.decision)(libm::exp10(eb_n0_db / 10.0));
        let content_bits = 8.0 * RATE.max_content_bytes() as f64;
        let bit = if self.differential { 2.0 * wrong * (1.0 - wrong) } else { wrong };
        [bit, -libm::expm1(content_bits * libm::log1p(-wrong))]
    }
}

struct Point {
    eb_n0_db: f64,
    bits: u64,
    /// Of bits, and of frames.
    rates: [Estimate; 2],
}

/// The bits compared and the bit error rate, whose interval is over frames.
pub(super) fn bit_error_rate(
    profile: Profile,
    eb_n0_db: f64,
    frames: usize,
    seed: u64,
) -> Result<(u64, Estimate), StudyError> {
    let counts = (0..frames).into_par_iter().map(|n| bit_errors(profile, eb_n0_db, (seed, n)));
    let counts: Vec<[u64; 2]> = counts.collect::<Result<_, _>>()?;
    let [bits, wrong] = [0, 1].map(|part| counts.iter().map(|count| count[part]).sum::<u64>());
    let mut rate = Estimate::proportion(wrong, bits);
    let squares =
        counts.iter().map(|[all, wrong]| (*wrong as f64 - rate.value * *all as f64).powi(2));
    let half = 1.96 * squares.sum::<f64>().sqrt() / bits.max(1) as f64;
    (rate.low, rate.high) =
        (rate.low.min(rate.value - half).max(0.0), rate.high.max(rate.value + half));
    Ok((bits, rate))
}

fn measure(profile: Profile, eb_n0_db: f64, scale: Scale) -> Result<Point, StudyError> {
    let frames = scale.of(FRAMES);
    let (bits, bit_rate) = bit_error_rate(profile, eb_n0_db, frames, scale.seed)?;
    let lost = (0..frames).into_par_iter().map(|number| {
        delivers(profile, eb_n0_db, (scale.seed, number)).map(|delivered| u64::from(!delivered))
    });
    let lost = lost.sum::<Result<u64, _>>()?;
    Ok(Point { eb_n0_db, bits, rates: [bit_rate, Estimate::proportion(lost, frames as u64)] })
}

/// Where a falling curve last passes `target`, with the logarithm of the rate taken as straight.
fn crossing(curve: impl Iterator<Item = (f64, f64)>, target: f64) -> String {
    let curve: Vec<_> = curve.collect();
    let pair = curve.array_windows().rfind(|[a, b]| a.1 >= target && b.1 < target && b.1 > 0.0);
    pair.map_or(String::new(), |[a, b]| {
        format!("{:.1}", a.0 + (b.0 - a.0) * (a.1 / target).ln() / (a.1 / b.1).ln())
    })
}

pub(super) fn run(scale: Scale) -> Result<Report, StudyError> {
    let mut table = Table::new(
        "error-rates",
        &[
            "Receiver",
            "Eb/N0 dB",
            "Bits",
            "BER",
            "BER low",
            "BER high",
            "BER theory",
            "FER",
            "FER low",
            "FER high",
            "FER theory",
        ],
    );
    let mut needs =
        Table::new("error-rates-needs", &["Receiver", "Target", "Eb/N0 dB", "Theory dB"]);
    let mut series = [Vec::new(), Vec::new()];
    for (colour, profile) in Profile::ALL.into_iter().enumerate() {
        let points = (LOWEST_DB..=HIGHEST_DB).map(|level| measure(profile, level.into(), scale));
        let (points, theory) = (points.collect::<Result<Vec<_>, _>>()?, Theory::of(profile));
        for point in &points {
            let rates = point.rates.iter().zip(theory.rates(point.eb_n0_db));
            let rates = rates.flat_map(|(it, theory)| [it.value, it.low, it.high, theory]);
            let first = [profile.to_string(), point.eb_n0_db.to_string(), point.bits.to_string()];
            table.push(first.into_iter().chain(rates.map(scientific)));
        }
        let measured = |kind: usize| points.iter().map(move |it| (it.eb_n0_db, it.rates[kind]));
        let ideal = |kind: usize| {
            let levels = (10 * LOWEST_DB..=10 * HIGHEST_DB).map(|tenths| f64::from(tenths) / 10.0);
            levels.map(|level| (level, theory.rates(level)[kind])).collect::<Vec<_>>()
        };
        for (kind, name, target) in
            [(0, "BER", 1e-2), (0, "BER", 1e-3), (1, "FER", 0.5), (1, "FER", 0.1)]
        {
            let needed = crossing(measured(kind).map(|(level, it)| (level, it.value)), target);
            let in_theory = crossing(ideal(kind).into_iter(), target);
            needs.row(&[&profile, &format!("{name} {target}"), &needed, &in_theory]);
        }
        for (kind, series) in series.iter_mut().enumerate() {
            series.push(Series::of_estimates(&profile.to_string(), colour, measured(kind)));
            series.push(Series::new(
                format!("ideal {}", theory.name),
                colour,
                Stroke::Dashed,
                ideal(kind),
            ));
        }
    }

    let mut report = Report::new("Bit and frame error rate against Eb/N0");
    report.paragraph(format!(
        "{} single copies of the longest frame at {RATE} bit/s for each level, in white noise, with \
         the carrier within 100 Hz. BER is of T, INF and CS after an F that was found, before any \
         combining or flipping. FER is the share of copies not delivered. Theory is ideal coherent \
         MSK with differential decoding for standard, and non-coherent FSK for paper; its FER \
         corrects no error and misses no flag. Low and high bound 95% intervals.",
        scale.of(FRAMES)
    ));
    report.table(table);
    report.table(needs);
    let x = Axis::linear("Eb/N0, dB", LOWEST_DB.into(), HIGHEST_DB.into());
    let [bits, frames] = series;
    report.plot(Plot::new("Bit error rate", x.clone(), Axis::decades("BER", -6, 0), bits));
    report.plot(Plot::new("Frame error rate", x, Axis::decades("FER", -3, 0), frames));
    Ok(report)
}
