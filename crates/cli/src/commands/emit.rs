use crate::options::{GATEWARE, GatewareOptions, fpga_error, units};
use meteorgram_fpga::{Core, CoreKind, DEFAULT_PREFIX, Files};
use meteorgram_model::Code;
use meteorgram_protocol::terminal_safe;
use std::path::{Path, PathBuf};

/// Write the Verilog of a station for a board, or of one core for a design of your own
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("subject").required(true))]
pub struct Args {
    /// A name from `meteorgram boards`, or a board file of your own
    #[arg(long, value_name = "NAME", group = "subject")]
    board: Option<PathBuf>,
    /// receiver, transmitter, matched-filter, synchronizer, voter, viterbi, front-end or i2s
    #[arg(long, value_name = "KIND", group = "subject")]
    core: Option<CoreKind>,
    /// What the core's module names start with
    #[arg(long, default_value = DEFAULT_PREFIX, conflicts_with = "board")]
    prefix: String,
    /// The folder to write into [default: build/NAME, or build/cores]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    gateware: GatewareOptions,
    /// The rate of the transmitter core's samples, or of the front end's input [default: 48000]
    #[arg(long, value_name = "HZ", value_parser = units::hertz, conflicts_with = "board")]
    #[arg(help_heading = GATEWARE)]
    sample_rate: Option<f64>,
    /// The clock of the i2s core, such as 12M [default: 25M]
    #[arg(long, value_name = "HZ", value_parser = units::hertz, conflicts_with = "board")]
    #[arg(help_heading = GATEWARE)]
    clock: Option<f64>,
    /// The code of the viterbi core: two to four octal generators [default: 171,133]
    #[arg(long, value_name = "LIST", conflicts_with = "board", help_heading = GATEWARE)]
    generators: Option<Code>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let Some(kind) = args.core else {
        let (station, folder) =
            args.gateware.station(&args.board.unwrap_or_default(), args.output)?;
        station.emit(&folder)?;
        note!("{}: {}", station.board().name(), station.contents());
        return list(station.files(), &folder);
    };
    let mut options = args.gateware.load()?;
    options.sample_rate_hz = args.sample_rate;
    options.code = args.generators;
    options.clock_hz = args.clock.map(|hz| hz.round() as u32);
    let core = Core::new(kind, &args.prefix, &options).map_err(fpga_error)?;
    let folder = args.output.unwrap_or_else(|| Path::new("build").join("cores"));
    core.files().write(&folder)?;
    list(core.files(), &folder)
}

fn list(files: &Files, folder: &Path) -> anyhow::Result<()> {
    files
        .iter()
        .try_for_each(|(name, _)| say!("{}", terminal_safe(&folder.join(name).to_string_lossy())))
}
