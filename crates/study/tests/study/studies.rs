use meteorgram_study::studies::Study;
use std::collections::HashMap;

struct Row(HashMap<String, String>);

impl Row {
    fn is(&self, column: &str, text: &str) -> bool {
        self.0[column] == text
    }

    fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap()
    }

    #[track_caller]
    fn assert_ratio(&self, measured: &str, theory: &str, bounds: std::ops::Range<f64>) {
        assert!(bounds.contains(&(self.number(measured) / self.number(theory))), "{:?}", self.0);
    }
}

/// The rows of each table.
fn tables(study: Study, effort: f64) -> Vec<Vec<Row>> {
    let report = study.run(effort, 1).unwrap();
    assert!(!report.svg().unwrap().contains("NaN"));
    let rows = |(_, csv): (&str, String)| {
        let header: Vec<_> = csv.lines().next().unwrap().split(',').map(String::from).collect();
        let row = |line: &str| {
            Row(header.iter().cloned().zip(line.split(',').map(String::from)).collect())
        };
        csv.lines().skip(1).map(row).collect()
    };
    report.csv().map(rows).collect()
}

#[track_caller]
fn find<'a>(rows: &'a [Row], keys: &[(&str, &str)]) -> &'a Row {
    rows.iter().find(|row| keys.iter().all(|(column, text)| row.is(column, text))).unwrap()
}

#[test]
fn both_receivers_come_near_their_theory() {
    let rows = &tables(Study::ErrorRates, 0.03)[0];
    for (receiver, level, sure) in [("standard", "5", "10"), ("paper", "8", "15")] {
        find(rows, &[("Receiver", receiver), ("Eb/N0 dB", level)]).assert_ratio(
            "BER",
            "BER theory",
            0.7..2.0,
        );
        assert!(find(rows, &[("Receiver", receiver), ("Eb/N0 dB", "2")]).number("FER") > 0.9);
        assert!(find(rows, &[("Receiver", receiver), ("Eb/N0 dB", sure)]).number("FER") < 0.3);
    }
    // Of the 12 frames, one is left out now and then because its abrupt end passes for a marker.
    let strong = find(rows, &[("Receiver", "standard"), ("Eb/N0 dB", "15")]);
    assert!(strong.number("BER") == 0.0 && strong.number("Bits") > 10.0 * 600.0, "{:?}", strong.0);
}

#[test]
fn the_matched_filter_is_binomial() {
    let rows = &tables(Study::MatchedFilter, 0.02)[0];
    find(rows, &[("Event", "false alarm"), ("Threshold", "20")]).assert_ratio(
        "Measured",
        "Binomial",
        0.93..1.07,
    );
    find(rows, &[("BER", "0.1"), ("Threshold", "26")]).assert_ratio(
        "Measured",
        "Binomial",
        0.97..1.03,
    );
    assert!(find(rows, &[("Event", "false alarm"), ("Threshold", "26")]).is("Binomial", "1.28e-6"));
}

#[test]
fn p_has_an_optimum_and_the_hybrid_locks_sooner() {
    let tables = tables(Study::LockRules, 0.06);
    let failed = |rule| find(&tables[0], &[("Rule", rule)]).number("Failed");
    assert!(2.0 * failed("count:8") < failed("count:2").min(failed("count:16")));
    let from_count_8 = tables[1].iter().position(|row| row.is("Rule", "count:8")).unwrap();
    let count = &tables[1][from_count_8];
    let hybrid = find(&tables[1][from_count_8..], &[("Rule", "hybrid-in-a-row")]);
    assert!(hybrid.number("False locks") <= count.number("False locks"));
    assert!(hybrid.number("Bits to lock") < 0.7 * count.number("Bits to lock"));
}

#[test]
fn votes_and_the_xor_follow_theory() {
    let rows = &tables(Study::Voting, 0.06)[0];
    for copies in ["1", "3", "5", "7"] {
        find(rows, &[("Copies", copies), ("BER in", "0.1")]).assert_ratio(
            "BER out",
            "BER theory",
            0.94..1.06,
        );
    }
    find(rows, &[("Copies", "1"), ("BER in", "0.005")]).assert_ratio(
        "XOR wrong",
        "XOR theory",
        0.7..1.3,
    );
    assert!(rows.iter().all(|row| row.number("CRC wrong") == 0.0));
}

#[test]
fn the_fitted_sky_returns_the_two_figures_it_was_fitted_to() {
    let rows = &tables(Study::ThuleNord, 0.1)[0];
    let at = |watts| find(rows, &[("Sky", "fitted"), ("W", watts), ("bit/s", "5000")]);
    assert!((92.0..108.0).contains(&at("1000").number("Carried bit/s")));
    assert!(
        (at("100").number("Pieces s") / at("1000").number("Pieces s") - 120.0 / 35.0).abs() < 0.1
    );
}
