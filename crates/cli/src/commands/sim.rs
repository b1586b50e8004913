use crate::console::{counted, progress, write_stdout};
use crate::exit::usage;
use meteorgram_model::ReceiverChoice;
use meteorgram_modem::scenario::{Capture, Captured, Outcome, Overrides, Scenario};
use meteorgram_protocol::{Addresses, AirMode, BitRate, Flag, Profile, terminal_safe};
use std::path::{Path, PathBuf};

/// Run a scenario through the gateware, cycle by cycle, and compare it with the model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  meteorgram sim --vcd run.vcd && gtkwave run.gtkw
  meteorgram sim --example > my.toml
  meteorgram sim my.toml --vcd flag.vcd --signals '*' --trigger flag_found --cycles 5000")]
pub struct Args {
    /// The scenario file [default: a built-in one, in which two short trails deliver a message]
    #[arg(value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// Print the built-in scenario, as a start for your own
    #[arg(long, exclusive = true)]
    example: bool,
    /// standard or paper, in place of the scenario's
    #[arg(long)]
    profile: Option<AirMode>,
    /// 1200, 2400 or 3600 bit/s, in place of the scenario's
    #[arg(long, value_name = "R")]
    bit_rate: Option<BitRate>,
    /// An address to listen on, in place of the scenario's; up to three times
    #[arg(long = "flag", value_name = "FLAG")]
    flags: Vec<Flag>,
    /// The seed of noise and trails, in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    waveform: WaveformArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Waveform")]
struct WaveformArgs {
    /// Write a waveform, and a GTKWave layout beside it
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// The signals to record, with * and ? as wildcards [default: those that matter most]
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',', requires = "vcd")]
    signals: Vec<String>,
    /// Print the receiver's signals, and run nothing
    #[arg(long, conflicts_with = "vcd")]
    list_signals: bool,
    /// Record from this second on
    #[arg(long, value_name = "S", default_value_t = 0.0, requires = "vcd")]
    from: f64,
    /// Record until this second
    #[arg(long, value_name = "S", requires = "vcd")]
    until: Option<f64>,
    /// Wait until this signal is not zero, such as flag_found
    #[arg(long, value_name = "SIGNAL", requires = "vcd")]
    trigger: Option<String>,
    /// Keep this many cycles before the trigger
    #[arg(long, value_name = "N", default_value_t = 0, requires = "trigger")]
    before: u64,
    /// Record this many cycles from the trigger, or else from --from
    #[arg(long, value_name = "N", requires = "vcd")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    cycles: Option<u64>,
    /// Stop recording at this size [default: 256]
    #[arg(long, value_name = "MIB", requires = "vcd")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    max_size: Option<u32>,
}

impl WaveformArgs {
    fn capture(&self) -> Option<Capture> {
        let mut capture = Capture::new(self.vcd.as_ref()?);
        capture.signals = self.signals.iter().map(|pattern| pattern.trim().into()).collect();
        capture.trigger.clone_from(&self.trigger);
        (capture.from_s, capture.to_s) = (self.from, self.until);
        (capture.cycles_before, capture.cycles) = (self.before, self.cycles);
        capture.max_bytes = self.max_size.map_or(capture.max_bytes, |mib| u64::from(mib) << 20);
        Some(capture)
    }
}

impl Args {
    fn load(&self) -> anyhow::Result<Scenario> {
        let mut overrides = Overrides::default();
        overrides.profile = self.profile.map(Profile::try_from).transpose().map_err(usage)?;
        overrides.bit_rate = self.bit_rate;
        overrides.seed = self.seed;
        if !self.flags.is_empty() {
            overrides.addresses = Some(Addresses::new(&self.flags).map_err(usage)?);
        }
        let Some(path) = &self.scenario else { return Ok(Scenario::built_in(&overrides)?) };
        let scenario = Scenario::load(path, &overrides)?;
        let vcd = self.waveform.vcd.as_ref().and_then(|vcd| vcd.canonicalize().ok());
        if vcd.is_some() && vcd == path.canonicalize().ok() {
            return Err(usage("--vcd names the scenario file, which would be lost"));
        }
        Ok(scenario)
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    if args.example {
        return write_stdout(Scenario::BUILT_IN.as_bytes());
    }
    let scenario = args.load()?;
    if args.waveform.list_signals {
        return scenario.design()?.signal_paths().try_for_each(|path| say!("{path}"));
    }
    let capture = args.waveform.capture();
    let mut simulation = scenario.simulation(capture.as_ref())?;
    let bar = progress("simulating", Some((scenario.duration_s() * 1e3) as u64));
    let mut printed = say_heading(&scenario);
    // A reader that has gone must not cost the waveform.
    while let Some(moments) =
        (printed.is_ok() || capture.is_some()).then(|| simulation.advance()).flatten()
    {
        printed = printed.and_then(|()| moments.iter().try_for_each(|moment| say!("{moment}")));
        bar.set_position((simulation.time_s() * 1e3) as u64);
    }
    drop(bar);
    let outcome = simulation.finish()?;
    if let Some((capture, captured)) = capture.zip(outcome.waveform.as_ref()) {
        note_waveform(&capture.path, captured);
    }
    match outcome.fault {
        Some(fault) => Err(fault.into()),
        None => printed.and_then(|()| say_outcome(&outcome)),
    }
}

fn say_heading(scenario: &Scenario) -> anyhow::Result<()> {
    let config = scenario.config();
    let receiver = match config.choice() {
        ReceiverChoice::Combining => "Combining receiver".into(),
        ReceiverChoice::Sliced(subclocks) => {
            format!("Receiver of sliced bits (N = {})", subclocks.get())
        }
        ReceiverChoice::Paper => "The paper's receiver".into(),
    };
    let clock_mhz = f64::from(scenario.clock_hz()) / 1e6;
    say!("{receiver}, {} profile, {} bit/s, {clock_mhz} MHz", config.profile(), config.bit_rate())?;
    say!("\n{:>11}  {:>11}", "time", "cycle")
}

fn say_outcome(outcome: &Outcome) -> anyhow::Result<()> {
    let Outcome { cycles, outputs, sent, delivered, wrong, overruns, .. } = *outcome;
    if overruns > 0 {
        warning!(
            "{} on which a board would lose samples; raise clock_mhz",
            counted(overruns, "overrun")
        );
    }
    say!("\nDelivered {delivered} of {}, and {wrong} wrong.", counted(sent as u64, "message"))?;
    say!("The gateware equals the model: {} in {cycles} cycles.", counted(outputs, "output"))
}

fn note_waveform(vcd: &Path, Captured { layout, summary, .. }: &Captured) {
    let [vcd, layout] = [vcd, layout].map(|path| terminal_safe(&path.to_string_lossy()));
    if summary.truncated {
        warning!(
            "the waveform stops at its size limit; choose fewer signals or cycles, or raise --max-size"
        );
    }
    if summary.cycles.is_empty() {
        return warning!("{vcd} is empty: its trigger or window was never reached");
    }
    note!(
        "Wrote {vcd}: {}, cycles {} to {}, {:.1} MiB. View it with: gtkwave {layout}",
        counted(summary.signals.len() as u64, "signal"),
        summary.cycles.start,
        summary.cycles.end - 1,
        summary.bytes as f64 / f64::from(1 << 20)
    );
}
