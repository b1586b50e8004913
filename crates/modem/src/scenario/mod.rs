//! Scenarios: messages cross a channel into the gateware, which is compared with the model.
//!
//! ```
//! use meteorgram_modem::scenario::{Overrides, Scenario};
//!
//! let scenario = Scenario::built_in(&Overrides::default())?;
//! let mut simulation = scenario.simulation(None)?;
//! while let Some(moments) = simulation.advance() {
//!     moments.iter().for_each(|moment| println!("{moment}"));
//! }
//! let outcome = simulation.finish()?;
//! assert!(outcome.fault.is_none() && outcome.delivered == 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod file;
mod message;
mod simulation;
mod slicer;
mod timeline;
mod waveform;

pub use file::Overrides;
pub use simulation::{Outcome, Simulation};
pub use timeline::Moment;
pub use waveform::{Capture, Captured};

use meteorgram_channel::{Channel, Transmission};
use meteorgram_model::Config;
use meteorgram_protocol::{Frame, Settings};

/// A scenario file that has passed every check. docs/scenarios.md describes the format.
#[derive(Clone, Debug)]
pub struct Scenario {
    seed: u64,
    duration_s: f64,
    /// Each frame, with the time at which the sender begins to repeat it.
    frames: Vec<(f64, Frame)>,
    transmission: Transmission,
    channel: Channel,
    config: Config,
    settings: Settings,
    clock_hz: u32,
}

impl Scenario {
    /// The text of the built-in scenario.
    pub const BUILT_IN: &str = meteorgram_scenarios::BUILT_IN;

    /// The receiver.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The receiver's clock.
    pub fn clock_hz(&self) -> u32 {
        self.clock_hz
    }

    /// How long the receiver listens.
    pub fn duration_s(&self) -> f64 {
        self.duration_s
    }
}
