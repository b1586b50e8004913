//! Chooses the most that a board holds, and refuses what it cannot.

use crate::{Board, Device, Family, FpgaError, Options, Port, ReceiverKind};
use meteorgram_gateware::StationError;
use meteorgram_model::Config;
use meteorgram_protocol::{AirMode, MAX_ADDRESSES};
use std::fmt;

/// An estimate this many percent over the device is certain not to fit. Below that, nextpnr decides.
const DOUBT_PERCENT: u32 = 8;

/// The LUT4s that a station takes on ECP5, in percent of its logic cells on iCE40.
const ECP5_PERCENT: u32 = 120;

/// The LUT4s of the notch, which every ECP5 station with converters holds.
const NOTCH_CELLS: u32 = 5500;

/// The parts of a station that decide its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// The receiver after reset.
    pub receiver: Config,
    /// Those that the host may choose in its place.
    others: [Option<Config>; AirMode::ALL.len() - 1],
    /// Whether it can send.
    pub transmitter: bool,
    /// Whether it takes commands from its host.
    pub commands: bool,
    /// Whether it also works without one.
    pub standalone: bool,
}

impl fmt::Display for Contents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |config| match ReceiverKind::of(&config) {
            ReceiverKind::Published => "paper".into(),
            kind => kind.to_string(),
        };
        let names: Vec<String> = self.receivers().map(name).collect();
        let ending = if names.len() == 1 { "" } else { "s" };
        let receivers = format!("{} receiver{ending}", meteorgram_protocol::listed(names, " and "));
        let addresses = self.receiver.addresses();
        let plural = if addresses == 1 { "" } else { "es" };
        let transmitter = if self.transmitter { "transmitter" } else { "no transmitter" };
        let commands = if self.commands { "" } else { ", no commands" };
        let standalone = if self.standalone { ", standalone" } else { "" };
        f.pad(&format!(
            "{receivers}, {addresses} address{plural}, {transmitter}{commands}{standalone}"
        ))
    }
}

impl Contents {
    /// Every receiver, the one after reset first.
    pub fn receivers(&self) -> impl Iterator<Item = Config> + use<> {
        std::iter::once(self.receiver).chain(self.others.into_iter().flatten())
    }

    /// The most that `board` holds within `options`. A better receiver comes before the
    /// transmitter, that before commands, those before more addresses, and all before more receivers.
    pub fn choose(board: &Board, options: &Options) -> Result<Self, FpgaError> {
        let (candidates, device) = (candidates(board, options)?, board.device());
        let smallest = *candidates.last().expect("a receiver is left, or that was an error");
        let best = candidates.into_iter().find(|contents| contents.cells(device) <= device.cells);
        let contents = best.unwrap_or(smallest);
        let cells = contents.cells(device);
        if cells * 100 <= device.cells * (100 + DOUBT_PERCENT) {
            return Ok(contents);
        }
        let open = options.left_open();
        Err(FpgaError::TooLarge {
            wanted: contents.to_string(),
            board: board.name().into(),
            cells: cells.next_multiple_of(50),
            available: device.cells,
            most: if *options == open {
                "none".into()
            } else {
                Self::choose(board, &open)?.to_string()
            },
        })
    }

    /// An estimate of the logic cells, whose sums match the boards in docs/boards.md.
    /// Block RAM runs out first only for the coded receiver, which `candidates` sees to.
    fn cells(&self, device: Device) -> u32 {
        let multipliers = if device.dsps == 0 { 1 } else { 0 };
        let receiver = |config: Config| {
            let (alone, address) = match ReceiverKind::of(&config) {
                ReceiverKind::Combining => (2850 + 1700 * multipliers, 60),
                ReceiverKind::Published => (1800 + 500 * multipliers, 200),
                ReceiverKind::Sliced => (740 + 4 * config.subclocks().get() as u32, 130),
                ReceiverKind::Coded => (2620, 50),
            };
            alone + address * config.addresses() as u32
        };
        let (pins_and_reports, transmitter) =
            if self.receiver.slicer().is_some() { (300, 480) } else { (850, 870) };
        let cells = pins_and_reports
            + self.receivers().map(receiver).sum::<u32>()
            + transmitter * u32::from(self.transmitter)
            + 340 * u32::from(self.commands)
            + 1100 * u32::from(self.standalone);
        match device.family {
            Family::Ice40 => cells,
            Family::Ecp5 if self.receiver.slicer().is_some() => cells * ECP5_PERCENT / 100,
            Family::Ecp5 => cells * ECP5_PERCENT / 100 + NOTCH_CELLS,
        }
    }
}

/// The receivers that may be the one after reset, the best first.
fn first_receivers(options: &Options) -> Result<Vec<ReceiverKind>, FpgaError> {
    if options.more_receivers.is_empty() {
        return Ok(options.receivers().to_vec());
    }
    let usual: Vec<_> = options.usual_receivers(1)?.iter().map(ReceiverKind::of).collect();
    let first = ReceiverKind::of(&Config::for_mode(options.mode(), options.bit_rate));
    let cause = match listed(options).find(|kind| !usual.contains(kind)) {
        Some(kind) => format!("the {kind} receiver cannot share a station with another"),
        None if listed(options).any(|kind| kind == first) => return Ok(vec![first]),
        None => format!("the {} profile needs the {first} receiver in this list", options.mode()),
    };
    Err(FpgaError::Options(cause))
}

fn listed(options: &Options) -> impl Iterator<Item = ReceiverKind> {
    options.receiver.into_iter().chain(options.more_receivers.iter().copied())
}

/// The sets of receivers that may stand beside `first`, the largest first.
fn other_receivers(
    options: &Options,
    first: &Config,
    commands: bool,
) -> Result<Vec<Vec<Config>>, FpgaError> {
    let mut others = options.usual_receivers(first.addresses())?;
    let can_share = commands && others.contains(first);
    others.retain(|other| other.mode() != first.mode());
    if !options.more_receivers.is_empty() {
        others.retain(|other| listed(options).any(|kind| kind == ReceiverKind::of(other)));
        return Ok(can_share.then_some(others).into_iter().collect());
    }
    let most = if can_share && options.receiver.is_none() { others.len() } else { 0 };
    Ok((0..=most).rev().map(|count| others[..count].to_vec()).collect())
}

/// Every station that the options and the board's pins allow, the best first.
fn candidates(board: &Board, options: &Options) -> Result<Vec<Contents>, FpgaError> {
    let least = options.settings.addresses.flags().len();
    let addresses = options.addresses.map_or(least..=MAX_ADDRESSES, |count| count..=count);
    let wants_samples = options.radio.is_some() || options.center_hz.is_some();
    let allowed = |&(transmitter, commands): &(bool, bool)| {
        options.transmitter != Some(!transmitter)
            && options.commands != Some(!commands)
            && (commands || !options.standalone)
    };
    let links: Vec<_> =
        [(true, true), (false, true), (false, false)].into_iter().filter(allowed).collect();
    if options.commands == Some(false) && !options.more_receivers.is_empty() {
        return Err(StationError::Receivers("commands, to choose between them").into());
    }
    if options.standalone {
        board.standalone_area()?;
    }
    if options.standalone && options.commands == Some(false) {
        return Err(StationError::Standalone.into());
    }
    if links.is_empty() {
        return Err(StationError::TransmitterWithoutCommands.into());
    }
    let mut candidates = Vec::new();
    let mut lack = String::new();
    for kind in first_receivers(options)? {
        let sliced = kind == ReceiverKind::Sliced;
        // Contradictions in the options come before what this board lacks.
        options.config(kind, *addresses.start())?;
        if sliced && wants_samples {
            if lack.is_empty() {
                lack = "--radio and --center do not apply to the sliced receiver".into();
            }
            continue;
        }
        let (port, pins) =
            if sliced { (Port::Slicer, "a slicer pin") } else { (Port::AdcData, "I2S pins") };
        if board.pin(port).is_none() {
            lack = format!("the {kind} receiver needs {pins}, which {} lacks", board.name());
            continue;
        }
        let can_send = !sliced || board.pin(Port::FskData).is_some();
        if options.transmitter == Some(true) && !can_send {
            lack =
                format!("a sliced station sends on the fsk_data pin, which {} lacks", board.name());
            continue;
        }
        for (transmitter, commands) in links.iter().copied().filter(|link| can_send || !link.0) {
            for count in addresses.clone().rev() {
                let receiver = options.config(kind, count)?;
                for others in other_receivers(options, &receiver, commands)? {
                    let mut modes = others.iter().chain([&receiver]).map(Config::mode);
                    if modes.any(|mode| mode == AirMode::Coded)
                        && !board.device().holds_coded_memories()
                    {
                        lack = format!(
                            "the coded receiver needs the memory of an iCE40 UP5K or an ECP5, which {} lacks",
                            board.name()
                        );
                        continue;
                    }
                    let others = std::array::from_fn(|place| others.get(place).copied());
                    candidates.push(Contents {
                        receiver,
                        others,
                        transmitter,
                        commands,
                        standalone: options.standalone,
                    });
                }
            }
        }
    }
    if candidates.is_empty() { Err(FpgaError::Options(lack)) } else { Ok(candidates) }
}
