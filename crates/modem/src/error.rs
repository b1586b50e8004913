//! What can go wrong in running a receiver.

use meteorgram_model::ConfigError;
use meteorgram_simulator::DesignError;

/// Why a receiver could not be built or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ModemError {
    /// The settings do not fit the receiver.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The gateware did not pass the simulator's checks.
    #[error(transparent)]
    Design(#[from] DesignError),
    /// The station cannot be built.
    #[error(transparent)]
    Station(#[from] meteorgram_gateware::StationError),
    /// The simulator or Verilator failed.
    #[error(transparent)]
    Simulator(#[from] meteorgram_simulator::Error),
    /// The channel's settings are not allowed.
    #[error(transparent)]
    Channel(#[from] meteorgram_channel::ChannelError),
    /// The gateware and the model disagree.
    #[error(transparent)]
    Mismatch(#[from] crate::Mismatch),
    /// A simulated station did not answer its host as it should.
    #[error(transparent)]
    Host(#[from] crate::station::HostError),
    /// The gateware broke its own interface.
    #[error("the gateware {fault}, at cycle {cycle}")]
    Gateware {
        /// What it did.
        fault: &'static str,
        /// When.
        cycle: u64,
    },
}
