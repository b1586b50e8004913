mod analyze;
mod receive;
mod send;
mod simulate;

use crate::console::counted;
use crate::exit::usage;
use meteorgram_protocol::{AirMode, BitRate, Flag};
use meteorgram_study::trial::{LogWriter, Setup};
use std::path::Path;

/// Run the paper's field trial: send dated frames, log what arrives, and analyse the log
#[derive(clap::Args)]
#[command(after_help = "Examples:
  meteorgram trial send --live | aplay
  arecord -f S16_LE -r 48000 -t raw | meteorgram trial receive - --format s16 --sample-rate 48k --live --log trial.jsonl
  meteorgram trial analyze trial.jsonl --longitude-deg 30.5")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    Send(send::Args),
    Receive(receive::Args),
    #[command(alias = "analyse")]
    Analyze(analyze::Args),
    Simulate(simulate::Args),
}

// What both ends of a trial must agree on, beside the network.
#[derive(clap::Args)]
struct SetupOptions {
    /// The seconds for which each message is repeated, 10 to 3600 [default: 300]
    #[arg(long, value_name = "S")]
    period_s: Option<u32>,
    /// The time and the fill together, from 5 bytes [default: the longest]
    #[arg(long, value_name = "N")]
    payload_bytes: Option<usize>,
}

impl SetupOptions {
    fn setup(&self, mode: AirMode, bit_rate: BitRate, flag: Flag) -> anyhow::Result<Setup> {
        let mut setup = Setup::in_mode(mode, bit_rate, flag);
        setup.period_s = self.period_s.unwrap_or(setup.period_s);
        setup.payload_bytes = self.payload_bytes.unwrap_or(setup.payload_bytes);
        setup.validate().map_err(usage)?;
        Ok(setup)
    }
}

fn progress_words(log: &LogWriter) -> String {
    let (trails, messages) = (counted(log.trails(), "trail"), counted(log.messages(), "message"));
    format!("{:.0} s of listening, {trails} and {messages}", log.added_s())
}

fn summarize(log: &LogWriter, path: &Path) {
    if log.skipped_s() >= 0.5 {
        warning!("the log had {:.0} s of this time already, which was left out", log.skipped_s());
    }
    note!("{}: added {}", path.display(), progress_words(log));
}

pub fn run(args: Args) -> anyhow::Result<()> {
    match args.action {
        Action::Send(args) => send::run(args),
        Action::Receive(args) => receive::run(args),
        Action::Analyze(args) => analyze::run(args),
        Action::Simulate(args) => simulate::run(args),
    }
}
