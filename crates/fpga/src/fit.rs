//! Chooses the most that a board holds, and refuses what it cannot.

use crate::{Board, Device, Family, FpgaError, Options, Port, ReceiverKind};
use meteorgram_gateware::StationError;
use meteorgram_model::Config;
use meteorgram_protocol::MAX_ADDRESSES;
use std::fmt;

/// An estimate this many percent over the device is certain not to fit. Below that, nextpnr decides.
const DOUBT_PERCENT: u32 = 8;

/// The parts of a station that decide its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// The receiver.
    pub receiver: Config,
    /// Whether it can send.
    pub transmitter: bool,
    /// Whether it takes commands from its host.
    pub commands: bool,
}

impl fmt::Display for Contents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, addresses) = (ReceiverKind::of(&self.receiver), self.receiver.addresses());
        let plural = if addresses == 1 { "" } else { "es" };
        let transmitter = if self.transmitter { "transmitter" } else { "no transmitter" };
        let commands = if self.commands { "" } else { ", no commands" };
        f.pad(&format!("{kind} receiver, {addresses} address{plural}, {transmitter}{commands}"))
    }
}

impl Contents {
    /// The most that `board` holds within `options`. A better receiver comes before the
    /// transmitter, that before commands, and those before more addresses.
    pub fn choose(board: &Board, options: &Options) -> Result<Self, FpgaError> {
        let (candidates, device) = (candidates(board, options)?, board.device());
        let smallest = *candidates.last().expect("a receiver is left, or that was an error");
        let best = candidates.into_iter().find(|contents| contents.cells(device) <= device.cells);
        let contents = best.unwrap_or(smallest);
        let cells = contents.cells(device);
        if cells * 100 <= device.cells * (100 + DOUBT_PERCENT) {
            return Ok(contents);
        }
        let open =
            Options { profile: options.profile, bit_rate: options.bit_rate, ..Options::default() };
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

    /// An estimate of the logic cells on iCE40, whose sums match the three boards in docs/boards.md.
    /// The smallest ECP5 holds any station twice over, and block RAM never runs out first.
    fn cells(&self, device: Device) -> u32 {
        if device.family == Family::Ecp5 {
            return 0;
        }
        let multipliers = if device.dsps == 0 { 1 } else { 0 };
        let (receiver, address, transmitter) = match ReceiverKind::of(&self.receiver) {
            ReceiverKind::Combining => (3550 + 1700 * multipliers, 60, 600),
            ReceiverKind::Published => (2500 + 500 * multipliers, 200, 600),
            ReceiverKind::Sliced => (1040 + 4 * self.receiver.subclocks().get() as u32, 130, 400),
        };
        receiver
            + address * self.receiver.addresses() as u32
            + transmitter * u32::from(self.transmitter)
            + 300 * u32::from(self.commands)
    }
}

/// Every station that the options and the board's pins allow, the best first.
fn candidates(board: &Board, options: &Options) -> Result<Vec<Contents>, FpgaError> {
    let least = options.settings.addresses.flags().len();
    let addresses = options.addresses.map_or(least..=MAX_ADDRESSES, |count| count..=count);
    let wants_samples = options.radio.is_some() || options.center_hz.is_some();
    let allowed = |&(transmitter, commands): &(bool, bool)| {
        options.transmitter != Some(!transmitter) && options.commands != Some(!commands)
    };
    let links: Vec<_> =
        [(true, true), (false, true), (false, false)].into_iter().filter(allowed).collect();
    if links.is_empty() {
        return Err(StationError::TransmitterWithoutCommands.into());
    }
    let (mut candidates, mut lack) = (Vec::new(), String::new());
    for &kind in options.receivers() {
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
                candidates.push(Contents {
                    receiver: options.config(kind, count)?,
                    transmitter,
                    commands,
                });
            }
        }
    }
    if candidates.is_empty() { Err(FpgaError::Options(lack)) } else { Ok(candidates) }
}
