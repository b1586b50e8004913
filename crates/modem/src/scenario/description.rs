//! What a scenario is: a signal, and the receivers that hear it.

use crate::engine::RECEIVER_MODULE;
use crate::error::ModemError;
use meteorgram_channel::{Channel, Transmission};
use meteorgram_model::{Architecture, Config, ReceiverChoice, Sample};
use meteorgram_protocol::{Frame, Settings};
use meteorgram_simulator::Design;

/// The clock of a scenario that names none.
pub(super) const DEFAULT_CLOCK_HZ: u32 = 12_000_000;

/// A scenario file that has passed every check. docs/scenarios.md describes the format.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(super) duration_s: f64,
    /// Each frame, with the time at which the sender begins to repeat it.
    pub(super) frames: Vec<(f64, Frame)>,
    pub(super) signal: Signal,
    pub(super) config: Config,
    /// The paper's receiver, if it listens beside the combining one.
    pub(super) beside: Option<Config>,
    pub(super) settings: Settings,
    pub(super) clock_hz: u32,
}

#[derive(Clone, Debug)]
pub(super) enum Signal {
    Sent {
        transmission: Transmission,
        channel: Box<Channel>,
        seed: u64,
    },
    /// At the receiver's sample rate.
    Recorded(Vec<Sample>),
}

/// The paper's receiver for the same signal, if `config` is another.
pub(super) fn paper_beside(config: &Config) -> Option<Config> {
    match config.choice() {
        ReceiverChoice::Combining => config.with_architecture(Architecture::Published).ok(),
        ReceiverChoice::Coded | ReceiverChoice::Paper | ReceiverChoice::Sliced(_) => None,
    }
}

impl Scenario {
    /// The text of the built-in scenario.
    pub const BUILT_IN: &str = meteorgram_scenarios::BUILT_IN;

    /// Plays `samples`, which are at the rate of `config`, to that receiver and to the paper's.
    pub fn of_samples(config: &Config, settings: &Settings, mut samples: Vec<Sample>) -> Self {
        samples.resize(samples.len() + config.flush_samples(), [0, 0]);
        Self {
            duration_s: samples.len() as f64 / f64::from(config.sample_rate_hz()),
            frames: Vec::new(),
            signal: Signal::Recorded(samples),
            config: *config,
            beside: paper_beside(config),
            settings: settings.clone(),
            clock_hz: DEFAULT_CLOCK_HZ,
        }
    }

    /// The receiver.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The paper's receiver, if it listens beside that one.
    pub fn beside(&self) -> Option<&Config> {
        self.beside.as_ref()
    }

    /// What the receivers are set to.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The receiver's clock.
    pub fn clock_hz(&self) -> u32 {
        self.clock_hz
    }

    /// How long the receiver listens.
    pub fn duration_s(&self) -> f64 {
        self.duration_s
    }

    /// The receiver's gateware, with the paper's inside it if that listens too.
    pub fn design(&self) -> Result<Design, ModemError> {
        Ok(match &self.beside {
            Some(paper) => meteorgram_gateware::side_by_side(RECEIVER_MODULE, &self.config, paper),
            None => meteorgram_gateware::receiver(RECEIVER_MODULE, &self.config),
        }?)
    }
}
