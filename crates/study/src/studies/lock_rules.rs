//! The synchronizer's lock rules, compared at equal rates of false locks.

use super::error_rates::bit_error_rate;
use super::lock_trials::{Bench, NOISE_BITS, PREAMBLES, Score};
use super::scale::Scale;
use crate::report::words::{rounded, scientific};
use crate::report::{Axis, Plot, Series, Stroke, Table};
use crate::{Estimate, Report, StudyError};
use meteorgram_protocol::{LockRule, Profile};
use rayon::prelude::*;

/// The error rate at which the paper recommends its P.
const BIT_ERROR_RATE: f64 = 1e-2;
const PAPERS_P: u8 = 8;
const CALIBRATION_FRAMES: usize = 200;
/// The counts whose rate of false locks the other families are held to.
const MATCHED_COUNTS: [u8; 3] = [6, PAPERS_P, 10];
const HYBRIDS: [LockRule; 2] = [LockRule::HYBRID_IN_A_ROW, LockRule::HYBRID_TWO_OF_THREE];

/// Rules of one form, from the most eager to the most careful.
struct Family {
    name: String,
    scores: Vec<Score>,
}

/// The Eb/N0 at which the paper's receiver has the paper's error rate.
fn calibrate(scale: Scale) -> Result<f64, StudyError> {
    let (mut low, mut high, frames) = (4.0, 14.0, scale.of(CALIBRATION_FRAMES).max(20));
    for _ in 0..8 {
        let middle = (low + high) / 2.0;
        let (_, rate) = bit_error_rate(Profile::Paper, middle, frames, scale.seed)?;
        *(if rate.value > BIT_ERROR_RATE { &mut low } else { &mut high }) = middle;
    }
    Ok((low + high) / 2.0)
}

fn families(bench: &Bench) -> Vec<Family> {
    let plain = |rule: Result<LockRule, _>| rule.ok().map(|rule| (rule, None));
    let hybrid = |rule| (0..=120).step_by(10).map(|threshold| (rule, Some(threshold))).collect();
    let rules: [(String, Vec<_>); 5] = [
        ("count:P".into(), (1..=20).map(LockRule::count).filter_map(plain).collect()),
        ("in-a-row:M".into(), (2..=8).map(LockRule::in_a_row).filter_map(plain).collect()),
        (
            "K-of-(K+2)".into(),
            (2..=9).map(|k| LockRule::k_of_n(k, k + 2)).filter_map(plain).collect(),
        ),
        (HYBRIDS[0].to_string(), hybrid(HYBRIDS[0])),
        (HYBRIDS[1].to_string(), hybrid(HYBRIDS[1])),
    ];
    let score = |&(rule, threshold): &(LockRule, Option<u8>)| bench.score(rule, threshold);
    rules.map(|(name, rules)| Family { name, scores: rules.par_iter().map(score).collect() }).into()
}

/// The most eager rule of each family that locks on noise no more often than `count` does.
fn rivals(bench: &Bench, families: &[Family], count: &Score) -> Vec<Score> {
    let rival = |family: &Family| {
        let listed = family.scores.iter().find(|score| score.false_locks <= count.false_locks)?;
        let Some(enough) = listed.threshold else { return Some(listed.clone()) };
        let lower: Vec<u8> = (enough.saturating_sub(9)..enough).collect();
        let too_low =
            lower.partition_point(|&it| bench.false_locks(listed.rule, it) > count.false_locks);
        Some(bench.score(listed.rule, Some(lower.get(too_low).copied().unwrap_or(enough))))
    };
    [count.clone()]
        .into_iter()
        .chain(families[1..].par_iter().filter_map(rival).collect::<Vec<_>>())
        .collect()
}

fn table<'a>(name: &'static str, scores: impl IntoIterator<Item = &'a Score>) -> Table {
    let mut table = Table::new(
        name,
        &[
            "Rule",
            "Threshold",
            "False locks",
            "Bits to lock",
            "No lock",
            "Failed",
            "Failed low",
            "Failed high",
            "F missed",
        ],
    );
    for it in scores {
        let threshold = it.threshold.map(|threshold| threshold.to_string()).unwrap_or_default();
        let bits = it.bits_to_lock.map(|bits| format!("{:.1}", bits.value)).unwrap_or_default();
        let shares =
            [it.no_lock, it.failed.value, it.failed.low, it.failed.high, it.flag_missed.value];
        let first = [it.rule.to_string(), threshold, scientific(it.false_locks), bits];
        table.push(first.into_iter().chain(shares.map(|share| format!("{share:.4}"))));
    }
    table
}

/// The best P by one measure, beside the paper's.
fn verdict(counts: &[Score], what: &str, measure: fn(&Score) -> Estimate) -> String {
    let best = counts.iter().min_by(|a, b| measure(a).value.total_cmp(&measure(b).value));
    let (best, papers) = (best.unwrap_or(&counts[0]), &counts[usize::from(PAPERS_P) - 1]);
    format!(
        "{what} least at {}: {}. At {} it is {}.",
        best.rule,
        measure(best),
        papers.rule,
        measure(papers)
    )
}

fn plots(families: &[Family]) -> [Plot; 3] {
    let by_p = |label, colour, measure: fn(&Score) -> Estimate| {
        Series::of_estimates(
            label,
            colour,
            (1..).map(f64::from).zip(families[0].scores.iter().map(measure)),
        )
    };
    let no_lock = (1..).map(f64::from).zip(families[0].scores.iter().map(|it| it.no_lock));
    let counts = vec![
        by_p("failed", 0, |it| it.failed),
        Series::new("no lock", 6, Stroke::Dashed, no_lock),
        by_p("F missed", 1, |it| it.flag_missed),
    ];
    let against_false_locks = |measure: fn(&Score) -> Option<f64>| {
        let curve = |(colour, family): (usize, &Family)| {
            let points = family.scores.iter().filter_map(|it| Some((it.false_locks, measure(it)?)));
            Series::new(&family.name, colour, Stroke::DotsOnLine, points)
        };
        families.iter().enumerate().map(curve).collect()
    };
    let x = Axis::decades("False locks in 32 bits of noise", -4, 1);
    let y = Axis::decades("Share of preambles", -3, 0);
    let bits = against_false_locks(|it| it.bits_to_lock.map(|bits| bits.value));
    [
        Plot::new("The count rule against P", Axis::linear("P", 0.0, 20.0), y.clone(), counts),
        Plot::new("Time to lock", x.clone(), Axis::linear("Bits", 0.0, 32.0), bits),
        Plot::new(
            "No lock, or a mistimed first one",
            x,
            y,
            against_false_locks(|it| Some(it.failed.value)),
        ),
    ]
}

pub(super) fn run(scale: Scale) -> Result<Report, StudyError> {
    let eb_n0_db = calibrate(scale)?;
    let bench = Bench::new(eb_n0_db, scale)?;
    let families = families(&bench);
    let counts = &families[0].scores;
    let matched = MATCHED_COUNTS.map(|p| rivals(&bench, &families, &counts[usize::from(p) - 1]));

    let mut report = Report::new("The synchronizer's lock rules");
    report.paragraph(format!(
        "{} preambles that follow noise, at an Eb/N0 of {} dB, where the paper's receiver errs on \
         one bit in 100. False locks are those in 32 bits of noise, measured over {} bits. A preamble \
         has failed if it brings no lock, or if its first is over a quarter of a bit off. F missed is \
         for a synchronizer that goes on locking, as the receiver's does. Intervals are 95%.",
        scale.of(PREAMBLES),
        rounded(eb_n0_db),
        scale.of(NOISE_BITS)
    ));
    report.table(table("lock-rules", families.iter().flat_map(|family| &family.scores)));
    report.heading("Which P is best");
    report.paragraph(verdict(counts, "Preambles fail", |it| it.failed));
    report.paragraph(verdict(counts, "F is missed", |it| it.flag_missed));
    report.heading("At equal rates of false locks");
    report.paragraph(
        "Each count, then the most eager rule of each other form that has no more false locks.",
    );
    report.table(table("lock-rules-matched", matched.iter().flatten()));
    plots(&families).into_iter().for_each(|plot| report.plot(plot));
    Ok(report)
}
