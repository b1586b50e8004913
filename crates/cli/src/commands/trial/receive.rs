use super::{SetupOptions, progress_words, summarize};
use crate::console::progress;
use crate::exit::usage;
use crate::interrupt;
use crate::options::{InputOptions, ReceiverOptions};
use meteorgram_recording::{TuneOptions, Tuner};
use meteorgram_sdr::Feed;
use meteorgram_study::trial::{LogWriter, Recorder, Station, UtcTime};
use std::path::PathBuf;

/// Log the trails, bit errors and deliveries in a recording or a live stream
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("clock").required(true))]
#[command(after_help = "Examples:
  meteorgram trial receive night.wav --start 2027-03-01T06:00:00Z --log trial.jsonl
  rtl_sdr -f 45.073M -s 250k - | meteorgram trial receive - --format cu8 --sample-rate 250k --center 40k --live --log trial.jsonl")]
pub struct Args {
    #[command(flatten)]
    input: InputOptions,
    /// The log to start or to continue
    #[arg(long, value_name = "FILE")]
    log: PathBuf,
    /// Time the samples by the system's clock; for a pipe from a radio
    #[arg(long, group = "clock")]
    live: bool,
    /// When the first sample was taken, such as 2027-03-01T06:00:00Z
    #[arg(long, value_name = "TIME", group = "clock")]
    start: Option<UtcTime>,
    #[command(flatten)]
    setup: SetupOptions,
    #[command(flatten)]
    receiver: ReceiverOptions,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (network, settings) = args.receiver.load()?;
    let &[flag] = settings.addresses.flags() else {
        return Err(usage("a trial has one address; name it with --flag"));
    };
    let recording = args.input.open_live()?;
    let (mode, length) =
        (args.input.mode(&recording, &args.receiver.air, &network), recording.info().samples());
    if args.live && length.is_some() {
        return Err(usage("--live is for a pipe from a radio; give a recording's --start"));
    }
    let setup = args.setup.setup(mode.air_mode(), mode.bit_rate, flag)?;
    let start = args.start.unwrap_or_else(UtcTime::now);
    let recorder = Recorder::new(setup, &settings, start)?;
    let mut tuning = TuneOptions::new(recorder.sample_rate_hz());
    tuning.center_hz = Some(mode.center_hz);
    let tuner = Tuner::new(recording.signal(), &tuning)?;
    let mut station = Station::new(tuner, recorder, LogWriter::open(&args.log, setup)?);
    note!("{}: {}", args.input.name(), recording.info());
    note!("listening from {start}, with {setup}");

    let (mut feed, bar) =
        (Feed::new(recording, interrupt::catch())?, progress("receiving", length));
    let watch = args.input.watch();
    let ending = loop {
        match watch.read(|| feed.read()) {
            Ok(Some(block)) => {
                station.push(block, args.live.then(UtcTime::now))?;
                bar.inc(block.len() as u64);
                bar.set_message(progress_words(station.log()));
            }
            Ok(None) => break Ok(()),
            Err(damage) => break Err(args.input.explain(damage)),
        }
        feed.take_warnings().iter().for_each(|warning| warning!("{warning}"));
    };
    drop(bar);
    feed.take_warnings().iter().for_each(|warning| warning!("{warning}"));
    if station.dropped_s() > 0.0 {
        warning!(
            "{:.0} s of samples came faster than the clock, and were left out",
            station.dropped_s()
        );
    }
    summarize(&station.finish()?, &args.log);
    ending?;
    let is_cut_short = length.is_some_and(|length| feed.counts().samples < length);
    anyhow::ensure!(
        !(is_cut_short && interrupt::requested()),
        "interrupted; the same command goes on"
    );
    Ok(())
}
