use crate::console::progress;
use crate::exit::usage;
use crate::options::{AirOptions, LinkOptions, MessageOptions, ReportOptions};
use meteorgram_protocol::Sequence;
use meteorgram_study::StudyError;
use meteorgram_study::plan::{Effort, Plan, Request};
use meteorgram_study::trial::Log;
use std::path::PathBuf;

/// Work out a link's budget, and how long a message must be sent
#[derive(clap::Args)]
#[command(mut_group("message", |group| group.required(false)))]
#[command(after_help = "Examples:
  meteorgram plan --profile paper --frequency-mhz 40
  meteorgram plan --power-w 200 --distance-km 900 --text FLOOD --html plan.html
  meteorgram plan link.toml --trial trial.jsonl --json")]
pub struct Args {
    /// The probability with which the message must arrive, 0.01 to 0.999 [default: 0.9]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    probability: Option<f64>,
    /// Local solar time at the middle of the path, 0 to 24 [default: the day's mean]
    #[arg(long, value_name = "H", visible_alias = "hour", allow_negative_numbers = true)]
    local_hour: Option<f64>,
    /// The month, 1 to 12 [default: the year's mean]
    #[arg(long, value_name = "M")]
    month: Option<u8>,
    /// What the report is called
    #[arg(long, allow_hyphen_values = true)]
    name: Option<String>,
    /// Take the sky from this log of a field trial, in place of the reference sky
    #[arg(long, value_name = "LOG")]
    trial: Option<PathBuf>,
    /// The link file of the link on which that trial ran [default: the link that is planned]
    #[arg(long, value_name = "FILE", requires = "trial")]
    trial_link: Option<PathBuf>,
    #[command(flatten)]
    report: ReportOptions,
    /// Also print each law with its source
    #[arg(long)]
    laws: bool,
    /// Stop after the link budget
    #[arg(long, conflicts_with_all = ["skies", "seed"])]
    budget_only: bool,
    /// The skies for each receiver and rate, 10 to 100000 [default: as many as take seconds]
    #[arg(long, value_name = "N")]
    skies: Option<usize>,
    /// The seed of the skies [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    link: LinkOptions,
    /// The length of the payload, in place of a message [default: the longest]
    #[arg(long, value_name = "N", conflicts_with = "message", help_heading = "Message")]
    payload_bytes: Option<usize>,
    #[command(flatten)]
    message: MessageOptions,
    #[command(flatten)]
    air: AirOptions,
    /// The address, as a flag or a name in the network file [default: 0x46B213E7]
    #[arg(long, help_heading = "Network")]
    flag: Option<String>,
}

impl Args {
    fn request(&self) -> anyhow::Result<Request> {
        let mut request = self.link.load(&self.air, self.flag.as_deref())?;
        request.probability = self.probability.unwrap_or(request.probability);
        request.local_hour = self.local_hour.or(request.local_hour);
        request.month = self.month.or(request.month);
        request.name = self.name.clone().or(request.name);
        request.payload_bytes = self.payload_bytes.or(request.payload_bytes);
        if self.message.is_given() {
            let capacity = request.mode().max_payload_bytes(request.bit_rate);
            let message = self.message.message(&self.air.load()?, capacity)?;
            let compression = self.message.compression();
            let body = compression.body(&message, request.mode(), Sequence::default(), capacity)?;
            request.payload_bytes = Some(body.payload().len());
        }
        request.validate().map_err(usage)?;
        Ok(request)
    }
}

/// A setting out of range is wrong usage. A file's own faults are found as it is read.
pub fn refusal(error: StudyError) -> anyhow::Error {
    match error {
        StudyError::Setting(_) => usage(error),
        error => error.into(),
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.report.spare([&args.link.file, &args.trial, &args.trial_link].into_iter().flatten())?;
    let mut request = args.request()?;
    let mut measured = None;
    if let Some(path) = &args.trial {
        let trial = args.trial_link.as_deref().map_or(Ok(request.clone()), Request::load)?;
        request.longitude_deg = trial.longitude_deg.or(request.longitude_deg);
        let longitude_deg = request.longitude_deg.unwrap_or(0.0);
        measured = Some(Log::load(path)?.measured_sky(trial.link, longitude_deg)?);
    }
    let mut plan = Plan::new(&request, measured)?;
    if !args.budget_only {
        let mut effort = Effort::default();
        (effort.skies, effort.seed) = (args.skies, args.seed.unwrap_or(effort.seed));
        let bar = progress("simulating", Some(Plan::STEPS as u64));
        plan.simulate(effort, || bar.inc(1)).map_err(refusal)?;
    }
    args.report.write(&plan.report(true))?;
    args.report.print(&plan.report(args.laws), &serde_json::to_value(&plan)?, &plan.cautions)
}
