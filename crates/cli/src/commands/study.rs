use super::plan::refusal;
use crate::console::progress;
use anyhow::Context;
use meteorgram_files::write_atomic;
use meteorgram_study::studies::Study;
use std::fs;
use std::path::PathBuf;

/// Test a claim of the paper: print tables, and write them as CSV with a plot
#[derive(clap::Args)]
#[command(after_help = "Examples:
  meteorgram study lock-rules
  meteorgram study error-rates --effort 10 -o results")]
pub struct Args {
    /// Which study
    study: Name,
    /// The folder for the CSV files and the SVG plot
    #[arg(short, long, value_name = "DIR", default_value = "studies")]
    output: PathBuf,
    /// Multiplies the number of trials, 0.01 to 100
    #[arg(long, value_name = "X", default_value_t = 1.0, allow_negative_numbers = true)]
    effort: f64,
    /// The seed of all trials
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Name {
    /// Bit and frame error rate against Eb/N0 for both receivers, beside theory
    ErrorRates,
    /// Misses and false alarms against the threshold, beside the binomial values
    MatchedFilter,
    /// The synchronizer's lock rules at equal rates of false locks
    LockRules,
    /// What 1, 3, 5 and 7 copies gain, and how often the XOR passes a wrong message
    Voting,
    /// The wait for 2000 bits against the bit rate, beside the Thule-Nord trial
    ThuleNord,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let study = match args.study {
        Name::ErrorRates => Study::ErrorRates,
        Name::MatchedFilter => Study::MatchedFilter,
        Name::LockRules => Study::LockRules,
        Name::Voting => Study::Voting,
        Name::ThuleNord => Study::ThuleNord,
    };
    let bar = progress("simulating", None);
    let report = study.run(args.effort, args.seed).map_err(refusal)?;
    drop(bar);

    // The tables are worth printing even if the files cannot be written, and the other way round.
    let printed = say!("{}", report.to_string().trim_end());
    let mut files: Vec<_> =
        report.csv().map(|(name, csv)| (PathBuf::from(name).with_extension("csv"), csv)).collect();
    if let Some((first, _)) = files.first() {
        files.push((first.with_extension("svg"), report.svg()?));
    }
    let folder = &args.output;
    fs::create_dir_all(folder)
        .with_context(|| format!("{}: cannot make the folder", folder.display()))?;
    for (name, contents) in files {
        write_atomic(&folder.join(&name), contents.as_bytes())?;
        note!("wrote {}", folder.join(name).display());
    }
    printed
}
