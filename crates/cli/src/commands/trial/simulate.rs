use super::{SetupOptions, summarize};
use crate::commands::plan::refusal;
use crate::console::progress;
use crate::options::{AirOptions, LinkOptions};
use meteorgram_study::trial::{Simulation, UtcTime};
use std::path::PathBuf;

/// Rehearse a trial: run sender and receiver under a simulated sky, and write the log
#[derive(clap::Args)]
#[command(after_help = "Examples:
  meteorgram trial simulate --log day.jsonl
  meteorgram trial simulate link.toml --spells 288 --every-hours 31 --log year.jsonl")]
pub struct Args {
    /// The log to start or to continue
    #[arg(long, value_name = "FILE")]
    log: PathBuf,
    /// When the first spell of listening begins
    #[arg(long, value_name = "TIME", default_value = "2027-05-01T00:00:00Z")]
    start: UtcTime,
    /// How many spells, 1 to 100000 [default: 24]
    #[arg(long, value_name = "N")]
    spells: Option<usize>,
    /// The minutes in each spell, 1 to 60 [default: 10]
    #[arg(long, value_name = "N")]
    minutes: Option<u32>,
    /// The hours from the start of one spell to that of the next [default: 1]
    #[arg(long, value_name = "N")]
    every_hours: Option<u32>,
    /// A steady rate of trails above 10 dB, up to 10000 [default: the link's, by hour and month]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    trails_an_hour: Option<f64>,
    /// The trails' mean time constant, 0.001 to 30 [default: the link's]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    mean_tau_s: Option<f64>,
    /// The seed of the skies [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    setup: SetupOptions,
    #[command(flatten)]
    link: LinkOptions,
    #[command(flatten)]
    air: AirOptions,
    /// The address, as a flag or a name in the network file [default: 0x46B213E7]
    #[arg(long, help_heading = "Network")]
    flag: Option<String>,
}

pub fn run(mut args: Args) -> anyhow::Result<()> {
    let request = args.link.load(&args.air, args.flag.as_deref())?;
    args.setup.payload_bytes = args.setup.payload_bytes.or(request.payload_bytes);
    let setup = args.setup.setup(request.mode(), request.bit_rate, request.flag)?;
    let mut it = Simulation::new(setup, args.start);
    (it.link, it.longitude_deg) = (request.link, request.longitude_deg.unwrap_or(0.0));
    (it.trails_an_hour, it.mean_tau_s) = (args.trails_an_hour, args.mean_tau_s);
    it.spells = args.spells.unwrap_or(it.spells);
    it.minutes = args.minutes.unwrap_or(it.minutes);
    it.every_hours = args.every_hours.unwrap_or(it.every_hours);
    it.seed = args.seed.unwrap_or(it.seed);

    let bar = progress("simulating", Some(it.spells as u64));
    let log = it.run(&args.log, || bar.inc(1)).map_err(refusal)?;
    drop(bar);
    summarize(&log, &args.log);
    Ok(())
}
