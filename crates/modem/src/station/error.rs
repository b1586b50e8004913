//! What can go wrong between a host and its station.

use meteorgram_protocol::serial::{Build, ReportError};
use meteorgram_protocol::{AirMode, AirModes, BitRate, Profile};

/// Why a station did not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HostError {
    /// The port could not be opened.
    #[error("the port cannot be opened: {0}")]
    Open(std::io::Error),
    /// The port failed while in use.
    #[error("the port was unplugged or has failed: {0}")]
    Line(std::io::Error),
    /// Nothing came.
    #[error("no station answers; check the port, the wiring, and that the bitstream is loaded")]
    Silent,
    /// Bytes came, and no sound frame.
    #[error("what comes from the port is no station's report; check the baud rate")]
    Garbled,
    /// Only the host's own bytes came.
    #[error(
        "this is no station: the port echoes what it is sent, as a modem or a loop of wire does"
    )]
    Echo,
    /// Reports came, and none showed the command.
    #[error("the station reports, but hears no command; check the wire to its uart_rx")]
    Deaf,
    /// A sound frame that cannot be read.
    #[error(transparent)]
    Report(#[from] ReportError),
    /// The bitstream has no command reader.
    #[error("this station takes no commands: its settings are fixed when it is built")]
    NoCommands,
    /// The bitstream has no transmitter.
    #[error("this station was built without a transmitter")]
    NoTransmitter,
    /// The frame is for another network.
    #[error(
        "the station was built for the {} profile at {} bit/s, not for {profile} at {bit_rate}",
        build.mode,
        build.bit_rate
    )]
    OtherNetwork {
        /// The station.
        build: Build,
        /// The profile asked for.
        profile: Profile,
        /// The rate asked for.
        bit_rate: BitRate,
    },
    /// The same for a mode that is no [`Profile`].
    #[error(
        "the station was built for the {} profile at {} bit/s, not for {mode} at {bit_rate}",
        build.mode,
        build.bit_rate
    )]
    OtherMode {
        /// The station.
        build: Build,
        /// The mode asked for.
        mode: AirMode,
        /// The rate asked for.
        bit_rate: BitRate,
    },
    /// The bitstream has no receiver for the mode.
    #[error("this station does not hold the {wanted} profile: it was built for {held}")]
    NotHeld {
        /// The mode asked for.
        wanted: AirMode,
        /// The station's.
        held: AirModes,
    },
    /// The bitstream is older than key times.
    #[error("this station's key line has no lead or tail; build its bitstream again")]
    NoKeyTimes,
    /// More addresses than the bitstream holds.
    #[error("{wanted} addresses are set, and this station is built for {held}")]
    TooManyAddresses {
        /// How many were asked for.
        wanted: usize,
        /// How many fit.
        held: usize,
    },
    /// New addresses would mislabel the queue.
    #[error(
        "messages wait in the station, and must be read before its settings or its profile change"
    )]
    MessagesWait,
    /// A self-test, or a change of mode or key times, would cut a transmission short.
    #[error("the station is transmitting; wait for it to end, or stop it")]
    Transmitting,
    /// The station started again while it was being watched.
    #[error("the station was reset")]
    Reset,
    /// The station turned a command down for a reason that the host had not foreseen.
    #[error("the station refused the command")]
    Refused,
}
