use crate::console::progress;
use crate::exit::usage;
use crate::options::GatewareOptions;
use meteorgram_fpga::Loader;
use meteorgram_protocol::terminal_safe;
use std::path::PathBuf;

/// Build a station's bitstream with Yosys and nextpnr
///
/// Each tool is looked for in its variable (YOSYS, NEXTPNR_ICE40, NEXTPNR_ECP5, ICEPACK, ECPPACK,
/// OPENFPGALOADER), then on the PATH under its own name and under YoWASP's.
#[derive(clap::Args)]
pub struct Args {
    /// A name from `meteorgram boards`, or a board file of your own
    #[arg(long, value_name = "NAME")]
    board: PathBuf,
    /// The folder to build in [default: build/NAME]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Load the bitstream with openFPGALoader
    #[arg(long)]
    load: bool,
    /// The same, into the flash, so that the station starts at power-up
    #[arg(long)]
    flash: bool,
    #[command(flatten)]
    gateware: GatewareOptions,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (station, folder) = args.gateware.station(&args.board, args.output)?;
    let (board, loading) = (station.board(), args.load || args.flash);
    let loader = Loader::new(board, &folder, args.flash);
    if loading {
        let unnamed =
            "the board's file names no `loader`; add one from `openFPGALoader --list-boards`";
        loader.as_ref().ok_or_else(|| usage(unnamed))?.check()?;
    }

    note!("{}: {}", board.name(), station.contents());
    let spinner = progress(board.name(), None);
    let report = station.build(&folder, |stage| note!("{stage}"))?;
    drop(spinner);
    // Loading must not depend on whether anyone reads the report.
    let lines = [
        format!("Logic cells  {}", report.cells),
        format!("Block RAM    {}", report.rams),
        format!("DSP          {}", report.dsps),
        format!(
            "Fmax         {:.2} MHz, for a clock of {} MHz",
            report.fmax_mhz,
            f64::from(board.clock_hz()) / 1e6
        ),
        format!("Bitstream    {}", report.bitstream.display()),
    ];
    let command = loader.iter().map(|loader| format!("Load with    {loader}"));
    let printed =
        lines.into_iter().chain(command).try_for_each(|line| say!("{}", terminal_safe(&line)));
    if let Some(loader) = loader.filter(|_| loading) {
        loader.run()?;
    }
    printed
}
