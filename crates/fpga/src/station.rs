//! A whole station for one board.

use crate::board::Active;
use crate::constraints::constraints;
use crate::files::is_generated;
use crate::options::receiver_arguments;
use crate::verilog::{WRAPPED_MODULE, verilog, with_flash_clock};
use crate::{
    Board, Contents, Family, Files, FpgaError, Options, Port, RadioKind, ReceiverKind, flow,
};
use meteorgram_gateware::{Polarity, RadioSignal, StationConfig};
use meteorgram_protocol::serial::KeyTimes;
use meteorgram_simulator::{Design, SPRAM_MACRO};
use std::fs;
use std::path::Path;
use std::time::Duration;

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
        if options.code.is_some() {
            return Err(FpgaError::Options("--generators applies only to the viterbi core".into()));
        }
        let contents = Contents::choose(board, options)?;
        let config = configure(board, options, contents)?;
        let is_wrapped = contents.standalone && board.device().family == Family::Ecp5;
        let design = meteorgram_gateware::station(
            if is_wrapped { WRAPPED_MODULE } else { STATION_MODULE },
            &config,
        )?;
        let mut files = Files::new(command(board, options, &config));
        let used = |port: Port| {
            port == Port::Clock || design.ports().iter().any(|known| known.name == port.name())
        };
        let mut text = verilog(&design);
        if is_wrapped {
            text += &with_flash_clock(&design);
        }
        if board.device().has_spram() && text.contains(SPRAM_MACRO) {
            text.insert_str(0, &format!("`define {SPRAM_MACRO}\n\n"));
        }
        files.add(format!("{STATION_MODULE}.v"), &text);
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
fn configure(
    board: &Board,
    options: &Options,
    contents: Contents,
) -> Result<StationConfig, FpgaError> {
    let mut config = StationConfig::new(contents.receiver, board.clock_hz());
    config.other_receivers = contents.receivers().skip(1).collect();
    config.notch = board.device().family == Family::Ecp5;
    if !contents.transmitter && options.key_lead.or(options.key_tail).is_some() {
        let cause = "--key-lead and --key-tail do not apply to a station without a transmitter";
        return Err(FpgaError::Options(cause.into()));
    }
    let [lead, tail] = key_times(options);
    config.key_times = KeyTimes::new(lead, tail, options.bit_rate)
        .map_err(|error| FpgaError::Options(error.to_string()))?;
    config.ramp = true;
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
    config.standalone = contents.standalone.then(|| board.standalone_area()).transpose()?;
    config.pins.hush = polarity(Port::Hush);
    config.pins.alarm = board.pin(Port::Alarm).is_some();
    config.pins.speaker = board.pin(Port::Speaker).is_some();
    config.pins.jack = board.pin(Port::JackLeft0).is_some();
    config.pins.flash_guards = board.pin(Port::FlashWp).is_some();
    config.pins.fixed = std::array::from_fn(|place| board.fixed.get(place).map(|pin| pin.high));
    Ok(config)
}

fn key_times(options: &Options) -> [Duration; 2] {
    [
        options.key_lead.unwrap_or(KeyTimes::USUAL_LEAD),
        options.key_tail.unwrap_or(KeyTimes::USUAL_TAIL),
    ]
}

/// The command that makes this station, with nothing left to a default that may change.
fn command(board: &Board, options: &Options, config: &StationConfig) -> String {
    let (board, network) = (board.argument(), options.network_arguments());
    let receiver = if config.other_receivers.is_empty() {
        receiver_arguments(&config.receiver)
    } else {
        let kinds: Vec<_> = config.receivers().map(|it| ReceiverKind::of(it).to_string()).collect();
        format!(" --receiver {} --addresses {}", kinds.join(","), config.receiver.addresses())
    };
    let [lead_ms, tail_ms] = key_times(options).map(|time| time.as_millis());
    let link = match (config.transmitter, config.commands) {
        (true, _) => &format!("--transmitter --key-lead {lead_ms} --key-tail {tail_ms}"),
        (false, true) => "--no-transmitter --commands",
        (false, false) => "--no-commands",
    };
    let radio = match config.receiver.slicer() {
        Some(_) => String::new(),
        None => {
            let kind = options.radio.unwrap_or(RadioKind::Iq);
            format!(" --radio {kind} --center {}", config.signal.center_hz())
        }
    };
    let standalone = if options.standalone { " --standalone" } else { "" };
    format!(
        "meteorgram emit --board {board}{network}{receiver} {link}{radio}{standalone} --baud {}",
        config.baud
    )
}
