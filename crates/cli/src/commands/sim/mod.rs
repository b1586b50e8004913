mod waveform;

use crate::console::{counted, progress, write_stdout};
use crate::exit::usage;
use crate::options::{InputOptions, fpga_error};
use anyhow::anyhow;
use meteorgram_fpga::{Board, Options, ReceiverKind, Station};
use meteorgram_model::{Config, ReceiverChoice};
use meteorgram_modem::scenario::{Capture, Moment, Outcome, Overrides, Scenario};
use meteorgram_protocol::{Addresses, AirMode, BitRate, Flag, Settings};
use meteorgram_sdr::baseband;
use std::path::{Path, PathBuf};
use waveform::{WaveformArgs, note_waveform};

/// A recording is held in memory, and takes about as long to simulate as it lasts.
const LONGEST_RECORDING_S: f64 = 600.0;

/// Run a scenario or a recording through the gateware, cycle by cycle, and compare it with the model
#[derive(clap::Args)]
#[command(after_help = "Examples:
  meteorgram sim --vcd run.vcd && gtkwave run.gtkw
  meteorgram sim --example > my.toml
  meteorgram sim my.toml --vcd flag.vcd --signals '*' --trigger flag_found --cycles 5000
  meteorgram sim alert.wav --board icebreaker --vcd station.vcd")]
#[command(mut_arg("input", |input| input.required(false).value_name("FILE").help(
    "A scenario file or a recording [default: a built-in scenario, which runs both receivers]"
)))]
pub struct Args {
    #[command(flatten)]
    file: Option<InputOptions>,
    /// Print the built-in scenario, as a start for your own
    #[arg(long, exclusive = true)]
    example: bool,
    /// Run the whole station of this board, through its pins
    #[arg(long, value_name = "NAME")]
    board: Option<PathBuf>,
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

impl Args {
    fn load(&self) -> anyhow::Result<Scenario> {
        let mut overrides = Overrides::default();
        overrides.mode = self.profile;
        (overrides.bit_rate, overrides.seed) = (self.bit_rate, self.seed);
        if !self.flags.is_empty() {
            overrides.addresses = Some(Addresses::new(&self.flags).map_err(usage)?);
        }
        let Some(file) = &self.file else { return Ok(Scenario::built_in(&overrides)?) };
        let vcd = self.waveform.vcd.as_ref().and_then(|vcd| vcd.canonicalize().ok());
        if vcd.is_some() && vcd == file.input.canonicalize().ok() {
            return Err(usage("--vcd names the input file, which would be lost"));
        }
        if file.is_recording() {
            return recorded(file, &overrides);
        }
        Ok(Scenario::load(&file.input, &overrides)?)
    }
}

fn recorded(file: &InputOptions, overrides: &Overrides) -> anyhow::Result<Scenario> {
    if overrides.seed.is_some() {
        return Err(usage("--seed is for a scenario: nothing in a recording is drawn"));
    }
    let mut recording = file.open()?;
    let mut mode = file.stated_mode(&recording);
    mode = mode.in_air_mode(overrides.mode.unwrap_or(mode.air_mode()));
    mode.bit_rate = overrides.bit_rate.unwrap_or(mode.bit_rate);
    let tuned = baseband(&mut recording, mode, LONGEST_RECORDING_S);
    let name = file.name();
    let (config, samples) = tuned.map_err(|error| anyhow!("{name}: {error}"))?.ok_or_else(|| {
        anyhow!("{name}: sim takes at most {LONGEST_RECORDING_S} s; cut it, or use rx --engine gateware")
    })?;
    recording.take_warnings().iter().for_each(|warning| warning!("{name}: {warning}"));
    let settings = Settings::from(overrides.addresses.clone().unwrap_or_default());
    Ok(Scenario::of_samples(&config, &settings, samples))
}

/// The board's usual station, unless the scenario asks for another receiver than its profile's own.
fn station(board: &Path, scenario: &Scenario) -> anyhow::Result<Station> {
    let (config, mut options) = (scenario.config(), Options::default());
    options.set_mode(config.mode());
    options.bit_rate = config.bit_rate();
    options.settings = scenario.settings().clone();
    if config.architecture() != Config::for_mode(config.mode(), config.bit_rate()).architecture() {
        options.receiver = Some(ReceiverKind::of(config));
        options.subclocks = config.slicer().map(|subclocks| subclocks.get());
    }
    Board::find(board).and_then(|board| Station::new(&board, &options)).map_err(fpga_error)
}

pub fn run(args: Args) -> anyhow::Result<()> {
    if args.example {
        return write_stdout(Scenario::BUILT_IN.as_bytes());
    }
    let scenario = args.load()?;
    let station = args.board.as_deref().map(|board| station(board, &scenario)).transpose()?;
    if args.waveform.list_signals {
        let design = station.map_or_else(|| scenario.design(), |it| Ok(it.design().clone()))?;
        return design.signal_paths().try_for_each(|path| say!("{path}"));
    }
    let capture = args.waveform.capture();
    let (outcome, printed) = simulate(&scenario, station.as_ref(), capture.as_ref())?;
    if let Some((capture, captured)) = capture.zip(outcome.waveform.as_ref()) {
        note_waveform(&capture.path, captured);
    }
    match outcome.fault {
        Some(fault) => Err(fault.into()),
        None => printed.and_then(|()| say_outcome(&outcome, station.is_some())),
    }
}

/// Prints the timeline as it goes, and says whether that worked. A reader that has gone must not
/// cost the waveform.
fn simulate(
    scenario: &Scenario,
    station: Option<&Station>,
    capture: Option<&Capture>,
) -> anyhow::Result<(Outcome, anyhow::Result<()>)> {
    let bar = progress("simulating", Some((scenario.duration_s() * 1e3) as u64));
    let mut printed = None;
    let mut show = |time_s: f64, moments: Vec<Moment>| {
        bar.set_position((time_s * 1e3) as u64);
        let so_far = printed.take().unwrap_or_else(|| say_heading(scenario, station));
        printed.insert(so_far.and_then(|()| moments.iter().try_for_each(|it| say!("{it}")))).is_ok()
    };
    let outcome = if let Some(station) = station {
        let show = |time_s, moments| _ = show(time_s, moments);
        scenario.run_on_station(station.design(), station.config(), capture, show)?
    } else {
        let mut simulation = scenario.simulation(capture)?;
        while let Some(moments) = simulation.advance()
            && (show(simulation.time_s(), moments) || capture.is_some())
        {}
        simulation.finish()?
    };
    Ok((outcome, printed.unwrap_or(Ok(()))))
}

fn say_heading(scenario: &Scenario, station: Option<&Station>) -> anyhow::Result<()> {
    let config = scenario.config();
    let receiver = match config.choice() {
        ReceiverChoice::Coded => "Coded receiver".into(),
        ReceiverChoice::Combining => "Combining receiver".into(),
        ReceiverChoice::Sliced(subclocks) => {
            format!("Receiver of sliced bits (N = {})", subclocks.get())
        }
        ReceiverChoice::Paper => "The paper's receiver".into(),
    };
    let beside = if scenario.beside().is_some() { " beside the paper's" } else { "" };
    let (subject, clock_hz) = match station {
        Some(it) => {
            (format!("Station of {} ({})", it.board().name(), it.contents()), it.config().clock_hz)
        }
        None => (receiver + beside, scenario.clock_hz()),
    };
    let clock_mhz = f64::from(clock_hz) / 1e6;
    say!("{subject}, {} profile, {} bit/s, {clock_mhz} MHz", config.mode(), config.bit_rate())?;
    say!("\n{:>11}  {:>11}", "time", "cycle")
}

fn say_outcome(outcome: &Outcome, on_station: bool) -> anyhow::Result<()> {
    let Outcome { cycles, outputs, sent, delivered, wrong, overruns, .. } = *outcome;
    if overruns > 0 {
        warning!(
            "{} on which a board would lose samples; raise clock_mhz",
            counted(overruns, "overrun")
        );
    }
    if sent == 0 {
        say!("\nDelivered {}.", counted(delivered as u64, "message"))?;
    } else {
        say!("\nDelivered {delivered} of {}, and {wrong} wrong.", counted(sent as u64, "message"))?;
    }
    if on_station {
        return say!("The station ran for {cycles} cycles.");
    }
    say!("The gateware equals the model: {} in {cycles} cycles.", counted(outputs, "output"))
}
