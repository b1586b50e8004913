use super::{KeyOptions, ReceiverOptions, units};
use crate::exit::usage;
use meteorgram_fpga::{Board, FpgaError, Options, RadioKind, ReceiverKind, Station};
use std::path::{Path, PathBuf};

// What a station or a core is built with.
#[derive(Clone, clap::Args)]
pub struct GatewareOptions {
    /// combining, coded, paper (also: published), or sliced (bits on a pin); a station takes a list [default: all that fit]
    #[arg(long, value_name = "KIND", value_delimiter = ',', help_heading = GATEWARE)]
    receiver: Vec<ReceiverKind>,
    /// Subclock intervals in a bit, 2 to 16, for the sliced receiver and the synchronizer [default: 4]
    #[arg(long, value_name = "N", help_heading = GATEWARE)]
    subclocks: Option<usize>,
    /// How many addresses the receiver has room for, 1 to 3 [default: the most that fit]
    #[arg(long, value_name = "N", help_heading = GATEWARE)]
    addresses: Option<usize>,
    /// Insist on the transmitter [default: if it fits]
    #[arg(long, conflicts_with = "no_transmitter", help_heading = GATEWARE)]
    transmitter: bool,
    /// Leave out the transmitter
    #[arg(long, help_heading = GATEWARE)]
    no_transmitter: bool,
    /// Insist on taking the host's commands [default: if that fits]
    #[arg(long, conflicts_with = "no_commands", help_heading = GATEWARE)]
    commands: bool,
    /// Only report messages, with the settings given here and no transmitter
    #[arg(long, help_heading = GATEWARE)]
    no_commands: bool,
    /// Also work without a host, from the image that `provision` puts in the flash
    #[arg(long, help_heading = GATEWARE)]
    pub standalone: bool,
    /// What the converters are wired to: iq, or audio for an SSB radio [default: iq]
    #[arg(long, value_name = "KIND", help_heading = GATEWARE)]
    radio: Option<RadioKind>,
    /// Where the signal is in the samples [default: 0 in I/Q, 1800 in audio]
    #[arg(long, value_name = "HZ", value_parser = units::hertz, allow_hyphen_values = true)]
    #[arg(help_heading = GATEWARE)]
    center: Option<f64>,
    /// The speed of the serial port [default: 115200]
    #[arg(long, help_heading = GATEWARE)]
    baud: Option<u32>,
    #[command(flatten)]
    key: KeyOptions,
    #[command(flatten)]
    network: ReceiverOptions,
}

pub const GATEWARE: &str = "Gateware";

impl GatewareOptions {
    pub fn load(&self) -> anyhow::Result<Options> {
        let (network, settings) = self.network.load()?;
        let mut options = Options::default();
        options.set_mode(network.mode());
        options.bit_rate = network.bit_rate;
        options.settings = settings;
        options.receiver = self.receiver.first().copied();
        options.more_receivers = self.receiver.iter().skip(1).copied().collect();
        options.subclocks = self.subclocks;
        options.addresses = self.addresses;
        options.transmitter = (self.transmitter || self.no_transmitter).then_some(self.transmitter);
        options.commands = (self.commands || self.no_commands).then_some(self.commands);
        options.standalone = self.standalone;
        options.radio = self.radio;
        options.center_hz = self.center;
        options.baud = self.baud;
        (options.key_lead, options.key_tail) = (self.key.key_lead, self.key.key_tail);
        Ok(options)
    }

    /// The station for `board`, and its folder: `output`, or else one under `build`.
    pub fn station(
        &self,
        board: &Path,
        output: Option<PathBuf>,
    ) -> anyhow::Result<(Station, PathBuf)> {
        let board = Board::find(board).map_err(fpga_error)?;
        let station = Station::new(&board, &self.load()?).map_err(fpga_error)?;
        station.config().warnings().iter().for_each(|warning| warning!("{warning}"));
        Ok((station, output.unwrap_or_else(|| Path::new("build").join(board.name()))))
    }
}

/// Tells mistakes on the command line from failures.
pub fn fpga_error(error: FpgaError) -> anyhow::Error {
    match error {
        FpgaError::UnknownBoard { .. } | FpgaError::Options(_) => usage(error),
        _ => error.into(),
    }
}
