//! The matched filter's misses and false alarms against its threshold, beside the binomial values.

use super::random::Random;
use super::scale::Scale;
use crate::report::words::scientific;
use crate::report::{Axis, Plot, Series, Stroke, Table};
use crate::statistics::binomial;
use crate::{Estimate, Report};
use meteorgram_model::MatchedFilter;
use meteorgram_protocol::{Flag, Thresholds};
use rayon::prelude::*;

const FLAG_BITS: u32 = 32;
const FLAGS: usize = 1_000_000;
/// Of 64 random bits each.
const RANDOM_WORDS: usize = 8_000_000;
const BATCHES: usize = 16;
const BIT_ERROR_RATES: [f64; 3] = [0.01, 0.03, 0.1];
/// The most wrong bits that a threshold of the table allows.
const MOST_ALLOWED: u32 = 8;

/// How often the filter's sum showed each number of wrong bits.
type Histogram = [u64; FLAG_BITS as usize + 1];

fn wrong_bits(filter: &mut MatchedFilter, bit: bool) -> usize {
    let sum = filter.push(bit, Flag::DEFAULT.word(), Thresholds::default()).sum;
    (FLAG_BITS as i8 - sum) as usize / 2
}

fn in_batches(
    scale: Scale,
    usual: usize,
    stream: usize,
    step: impl Fn(&mut MatchedFilter, &mut Random, &mut Histogram) + Sync,
) -> Histogram {
    let batch = |batch: usize| {
        let mut random = Random::new(scale.seed, stream * BATCHES + batch);
        let (mut filter, mut counts) = (MatchedFilter::default(), [0; _]);
        (0..scale.of(usual / BATCHES)).for_each(|_| step(&mut filter, &mut random, &mut counts));
        counts
    };
    let add = |a: Histogram, b: Histogram| std::array::from_fn(|at| a[at] + b[at]);
    (0..BATCHES).into_par_iter().map(batch).reduce(|| [0; _], add)
}

/// For each threshold, from the highest down: the measured probability and the binomial one.
fn curve(counts: &Histogram, bit_error_rate: f64, missed: bool) -> Vec<(f64, Estimate, f64)> {
    let point = |allowed: u32| {
        let errors = if missed { allowed + 1..=FLAG_BITS } else { 0..=allowed };
        let hits = errors.clone().map(|wrong| counts[wrong as usize]).sum();
        let measured = Estimate::proportion(hits, counts.iter().sum());
        (f64::from(FLAG_BITS - 2 * allowed), measured, binomial(FLAG_BITS, bit_error_rate, errors))
    };
    (0..=MOST_ALLOWED).map(point).collect()
}

pub(super) fn run(scale: Scale) -> Report {
    let noise = in_batches(scale, RANDOM_WORDS, 0, |filter, random, counts| {
        let word = random.word();
        (0..64).for_each(|bit| counts[wrong_bits(filter, word >> bit & 1 == 1)] += 1);
    });
    let mut curves = vec![("false alarm", 0.5, curve(&noise, 0.5, false))];
    for (stream, rate) in (1..).zip(BIT_ERROR_RATES) {
        let counts = in_batches(scale, FLAGS, stream, |filter, random, counts| {
            let sent = (0..FLAG_BITS).rev().map(|bit| Flag::DEFAULT.word() >> bit & 1 == 1);
            counts[sent.fold(0, |_, bit| wrong_bits(filter, bit ^ random.chance(rate)))] += 1;
        });
        curves.push(("miss", rate, curve(&counts, rate, true)));
    }

    let header = ["Event", "BER", "Threshold", "Measured", "Low", "High", "Binomial"];
    let (mut table, mut series) = (Table::new("matched-filter", &header), Vec::new());
    for (colour, (event, rate, points)) in curves.iter().enumerate() {
        for (threshold, it, theory) in points {
            let first = [event.to_string(), rate.to_string(), threshold.to_string()];
            table.push(
                first.into_iter().chain([it.value, it.low, it.high, *theory].map(scientific)),
            );
        }
        let label = if colour == 0 { event.to_string() } else { format!("{event} at BER {rate}") };
        let measured = points.iter().map(|it| (it.0, it.1));
        series.push(Series::of_estimates(&label, colour, measured).with_stroke(Stroke::Dots));
        series.push(Series::new("", colour, Stroke::Dashed, points.iter().map(|it| (it.0, it.2))));
    }
    series.push(Series::new("binomial", 6, Stroke::Dashed, []));

    let mut report = Report::new("The matched filter against its threshold");
    report.paragraph(format!(
        "A miss is a flag whose sum stays under the threshold, of {} flags with independent bit \
         errors. A false alarm is a sum that reaches it, for each of {} random bits. F* behaves \
         alike with the sign turned: the paper's 26 allows three wrong bits in F, and its -28 two \
         in F*. Low and high bound 95% intervals.",
        scale.of(FLAGS / BATCHES) * BATCHES,
        noise.iter().sum::<u64>()
    ));
    report.table(table);
    let (x, y) = (Axis::linear("Threshold", 15.0, 33.0), Axis::decades("Probability", -10, 0));
    report.plot(Plot::new("Misses, and false alarms a bit", x, y, series));
    report
}
