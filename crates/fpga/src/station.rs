//! A whole station for one board.

use crate::board::Active;
use crate::constraints::constraints;
use crate::files::is_generated;
use crate::options::receiver_arguments;
use crate::verilog::verilog;
use crate::{
    Board, Contents, Family, Files, FpgaError, Options, Port, RadioKind, ReceiverKind, flow,
};
use meteorgram_gateware::{Polarity, RadioSignal, StationConfig};
use meteorgram_simulator::Design;
use std::fs;
use std::path::Path;

/// The name of a station's top module, and of its files.
pub const STATION_MODULE: &str = "meteorgram_station";

/// Where the air interface puts audio.
const AUDIO_CENTER_HZ: f64 = 1800.0;

/// A station that is ready to emit or build.
#[derive(Clone, Debug)]
pub struct Station {
    board: Board,
    contents: Contents,
    config: StationConfig,
    design: Design,
    files: Files,
}

impl Station {
    /// The most that `board` holds within `options`.
    pub fn new(board: &Board, options: &Options) -> Result<Self, FpgaError> {
        if options.sample_rate_hz.is_some() {
            let cause = "--sample-rate does not apply to a station, whose clock sets the rate";
            return Err(FpgaError::Options(cause.into()));
        }
        let contents = Contents::choose(board, options)?;
        let config = configure(board, options, contents);
        let design = meteorgram_gateware::station(STATION_MODULE, &config)?;
        let mut files = Files::new(command(board, options, &config));
        let used = |port: Port| {
            port == Port::Clock || design.ports().iter().any(|known| known.name == port.name())
        };
        files.add(format!("{STATION_MODULE}.v"), &verilog(&design));
        files.add(board.device().family.constraints_file(), &constraints(board, used));
        files.add("build.sh".into(), &flow::script(board));
        Ok(Self { board: board.clone(), contents, config, design, files })
    }

    /// Its board.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// What it holds.
    pub fn contents(&self) -> Contents {
        self.contents
    }

    /// The parameters of its gateware.
    pub fn config(&self) -> &StationConfig {
        &self.config
    }

    /// Its gateware.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The Verilog, the constraints and `build.sh`.
    pub fn files(&self) -> &Files {
        &self.files
    }

    /// Writes the files into `folder`, in place of those of any earlier station.
    pub fn emit(&self, folder: &Path) -> Result<(), FpgaError> {
        self.files.write(folder)?;
        let other =
            if self.board.device().family == Family::Ice40 { Family::Ecp5 } else { Family::Ice40 };
        let stale = folder.join(other.constraints_file());
        if is_generated(&stale) {
            fs::remove_file(&stale).map_err(FpgaError::io(&stale))?;
        }
        Ok(())
    }
}

/// The gateware's parameters for `contents` on `board`.
fn configure(board: &Board, options: &Options, contents: Contents) -> StationConfig {
    let mut config = StationConfig::new(contents.receiver, board.clock_hz());
    config.baud = options.baud.unwrap_or(config.baud);
    config.signal = match options.radio.unwrap_or(RadioKind::Iq) {
        RadioKind::Iq => RadioSignal::Iq { center_hz: options.center_hz.unwrap_or(0.0) },
        RadioKind::Audio => {
            RadioSignal::Audio { center_hz: options.center_hz.unwrap_or(AUDIO_CENTER_HZ) }
        }
    };
    config.settings = options.settings.clone();
    (config.transmitter, config.commands) = (contents.transmitter, contents.commands);
    let polarity = |port| {
        board.pins.get(&port).map(|pin| match pin.active {
            Active::High => Polarity::ActiveHigh,
            Active::Low => Polarity::ActiveLow,
        })
    };
    config.pins.button = polarity(Port::Button);
    config.pins.led_flag = polarity(Port::LedFlag);
    config.pins.led_message = polarity(Port::LedMessage);
    config.pins.led_transmit = polarity(Port::LedTransmit);
    config.pins.key = board.pin(Port::Key).is_some();
    config.pins.fsk_data = board.pin(Port::FskData).is_some();
    config
}

/// The command that makes this station, with nothing left to a default that may change.
fn command(board: &Board, options: &Options, config: &StationConfig) -> String {
    let (board, network) = (board.argument(), options.network_arguments());
    let receiver = receiver_arguments(&config.receiver);
    let link = match (config.transmitter, config.commands) {
        (true, _) => "--transmitter",
        (false, true) => "--no-transmitter --commands",
        (false, false) => "--no-commands",
    };
    let radio = match ReceiverKind::of(&config.receiver) {
        ReceiverKind::Sliced => String::new(),
        _ => {
            let kind = options.radio.unwrap_or(RadioKind::Iq);
            format!(" --radio {kind} --center {}", config.signal.center_hz())
        }
    };
    format!(
        "meteorgram emit --board {board}{network}{receiver} {link}{radio} --baud {}",
        config.baud
    )
}
