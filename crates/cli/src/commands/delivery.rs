use crate::console::progress;
use crate::exit::usage;
use crate::options::{ChannelOptions, ReceiverOptions};
use meteorgram_channel::{Deliveries, Quantile, Survey};
use meteorgram_model::Config;
use meteorgram_protocol::AirMode;
use meteorgram_study::{Contender, measure_model};
use serde_json::json;

const JSON_VERSION: u32 = 1;

/// Measure how soon a message arrives, over many seeded skies
#[derive(clap::Args)]
#[command(after_help = "Examples:
  meteorgram delivery
  meteorgram delivery --profile paper --payload-bytes 1
  meteorgram delivery --textbook --skies 20000 --json")]
pub struct Args {
    /// The length of the payload, which is random; 1 for a voice message [default: the longest]
    #[arg(long, value_name = "N")]
    payload_bytes: Option<usize>,
    /// Measure the paper's receiver, ideal and at bit level. The profile is then paper by default
    #[arg(long)]
    #[arg(conflicts_with_all = ["start_threshold", "end_threshold", "lock_rule", "lock_threshold"])]
    textbook: bool,
    /// How many skies, 1 to 10000000
    #[arg(long, value_name = "N", default_value_t = 1000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    skies: u32,
    /// The seed of the skies and payloads
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The seconds after which a sky is given up, 0.01 to 10000000
    #[arg(long, value_name = "S", default_value_t = 1800.0, allow_negative_numbers = true)]
    time_limit_s: f64,
    /// How many threads, 1 to 1024; the results do not depend on it [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    channel: ChannelOptions,
    #[command(flatten)]
    receiver: ReceiverOptions,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (network, settings) = args.receiver.load()?;
    let air = &args.receiver.air;
    let is_chosen = air.profile.is_some() || air.network.is_some();
    let mode = if args.textbook && !is_chosen { AirMode::Paper } else { network.mode() };
    if args.textbook && mode == AirMode::Coded {
        return Err(usage("the textbook receiver takes repeated frames, not the coded profile"));
    }
    let contender = if args.textbook { Contender::Textbook } else { Contender::of(mode) };
    let payload_bytes = args.payload_bytes.unwrap_or(mode.max_payload_bytes(network.bit_rate));
    let mut survey = Contender::of(mode).survey(args.channel.load()?, payload_bytes);
    (survey.bit_rate, survey.flag) = (network.bit_rate, settings.addresses.flags()[0]);
    (survey.skies, survey.seed) = (args.skies as usize, args.seed);
    survey.time_limit_s = args.time_limit_s;
    let channel = &survey.channel;
    if args.textbook
        && (channel.impulses.is_some()
            || channel.interferer.is_some()
            || !channel.carriers.is_empty()
            || channel.hum.is_some()
            || channel.inverted)
    {
        warning!("impulses, carriers, hum and inversion do not reach the textbook receiver");
    }

    let threads = args.threads.map_or(0, usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
    let bar = progress("Skies", Some(args.skies.into()));
    let step = |done| bar.set_position(done as u64);
    let found = pool.install(|| match contender {
        Contender::Textbook => contender.measure(&survey, step),
        _ => measure_model(&survey, &Config::for_mode(mode, survey.bit_rate), &settings, step),
    });
    drop(bar);
    let found = found.map_err(usage)?;
    if args.json {
        print_json(contender, &survey, &found)
    } else {
        print_words(contender, &survey, &found)
    }
}

fn print_json(contender: Contender, survey: &Survey, found: &Deliveries) -> anyhow::Result<()> {
    let object = json!({
        "version": JSON_VERSION,
        "receiver": contender,
        "profile": survey.mode(),
        "bit_rate": survey.bit_rate,
        "payload_bytes": survey.payload_bytes,
        "seed": survey.seed,
        "skies": found.skies(),
        "time_limit_s": found.time_limit_s(),
        "median": found.median(),
        "p90": found.quantile(0.9)?,
        "undelivered": found.undelivered(),
        "wrong": found.wrong(),
    });
    say!("{object}")
}

fn print_words(contender: Contender, survey: &Survey, found: &Deliveries) -> anyhow::Result<()> {
    let (bytes, limit_s) = (survey.payload_bytes, found.time_limit_s());
    say!("receiver      {contender}")?;
    say!("frame         {}, {bytes}-byte payload, {} bit/s", survey.mode(), survey.bit_rate)?;
    say!("skies         {}, seed {}", found.skies(), survey.seed)?;
    say!("median        {}", with_interval(found.median(), limit_s))?;
    say!("time to 0.9   {}", with_interval(found.quantile(0.9)?, limit_s))?;
    say!("undelivered   {} after {limit_s} s", found.undelivered())?;
    say!("wrong alerts  {}", found.wrong())
}

fn with_interval(point: Quantile, limit_s: f64) -> String {
    let Some(time_s) = point.time_s else { return format!("over {limit_s} s") };
    let digits = if time_s < 10.0 { 2 } else { 1 };
    let end = point.high_s.map_or("s or more".into(), |high_s| format!("to {high_s:.digits$} s"));
    format!("{time_s:.digits$} s (95% interval: {:.digits$} {end})", point.low_s)
}
