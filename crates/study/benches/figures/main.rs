//! Measures docs/figures.md: `cargo bench --profile test --workspace --bench figures -- [ROW]...`.
//!
//! With no row it runs all but the long ones. It fails if a figure is worse than its bound, or on
//! a wrong alert.

mod coded_rows;
mod judge;
mod rows;
mod site_rows;
mod trials;

use std::process::ExitCode;

/// Prints its figures, and says whether they keep to their bounds.
type Row = fn() -> bool;

const QUICK: &[(&str, Row)] = &[
    ("sky", rows::sky),
    ("voice", rows::voice),
    ("frame", rows::frame),
    ("echoes", rows::echoes),
    ("offsets", rows::offsets),
    ("levels", rows::levels),
    ("interference", rows::interference),
    ("carriers", site_rows::carriers),
    ("hum", site_rows::hum),
    ("impulses", site_rows::impulses),
    ("mistuning", site_rows::mistuning),
    ("fading", rows::fading),
    ("changes", rows::changes),
    ("paper", rows::paper),
    ("lock", rows::lock),
    ("day", rows::day),
    ("speed", rows::speed),
    ("coded-sky", coded_rows::sky),
    ("coded-trails", coded_rows::trails),
    ("coded-ping", coded_rows::ping),
    ("coded-losses", coded_rows::losses),
    ("coded-site", coded_rows::site),
    ("coded-fading", coded_rows::fading),
    ("coded-changes", coded_rows::changes),
    ("coded-speed", coded_rows::speed),
    ("viterbi", coded_rows::viterbi),
];
const LONG: &[(&str, Row)] = &[
    ("wrong", rows::wrong),
    ("idle", rows::idle),
    ("coded-wrong", coded_rows::wrong),
    ("coded-idle", coded_rows::idle),
];

fn main() -> ExitCode {
    let names: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with("--")).collect();
    let all = || QUICK.iter().chain(LONG);
    let find = |name: &String| all().find(|row| row.0 == name);
    let Some(mut chosen) = names.iter().map(find).collect::<Option<Vec<_>>>() else {
        eprintln!("the rows are: {}", all().map(|row| row.0).collect::<Vec<_>>().join(", "));
        return ExitCode::from(2);
    };
    if chosen.is_empty() {
        chosen.extend(QUICK);
    }
    let missed = chosen.into_iter().filter(|(name, row)| {
        println!("{name}");
        !row()
    });
    ExitCode::from(u8::from(missed.count() > 0))
}
