use crate::commands::plan::refusal;
use crate::options::ReportOptions;
use meteorgram_study::trial::{Analysis, Log};
use std::path::PathBuf;

/// Give trails an hour, their durations and levels, bit errors, and delivery time by hour and month
#[derive(clap::Args)]
#[command(after_help = "Example:
  meteorgram trial analyze trial.jsonl --longitude-deg 30.5 --html trial.html")]
pub struct Args {
    /// The log, which may still be growing
    log: PathBuf,
    /// The middle of the path, east positive, for local solar time [default: hours are UTC]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    longitude_deg: Option<f64>,
    /// The probability with which a message must arrive, 0.01 to 0.999
    #[arg(long, value_name = "P", default_value_t = 0.9, allow_negative_numbers = true)]
    probability: f64,
    #[command(flatten)]
    report: ReportOptions,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.report.spare([&args.log])?;
    let log = Log::load(&args.log)?;
    let analysis = Analysis::new(&log, args.longitude_deg, args.probability).map_err(refusal)?;
    let report = analysis.report();
    args.report.write(&report)?;
    args.report.print(&report, &serde_json::to_value(&analysis)?, &analysis.cautions)
}
