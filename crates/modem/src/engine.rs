//! One receiver interface over the model, the built-in simulator and Verilator.

use crate::{Driver, ModemError};
use meteorgram_model::{Config, Event, Sample};
use meteorgram_protocol::Settings;
use meteorgram_simulator::{Machine, Simulator, Verilated};
use std::path::PathBuf;

/// The name of the receiver's top module.
pub const RECEIVER_MODULE: &str = "meteorgram_receiver";

/// What runs the receiver. All give the same events for the same samples.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The golden model.
    Model,
    /// The gateware in the built-in simulator.
    Gateware,
    /// The gateware's Verilog in Verilator, which keeps its build in this folder.
    Verilator(PathBuf),
}

enum Running {
    Model(meteorgram_model::Receiver),
    Gateware(Box<Driver<Box<dyn Machine>>>),
}

/// A receiver on some engine, as after reset.
pub struct Receiver(Running);

impl Receiver {
    /// Builds the receiver that `config` describes.
    pub fn new(engine: &Engine, config: &Config, settings: &Settings) -> Result<Self, ModemError> {
        config.check_addresses(settings.addresses.flags().len())?;
        let design = || meteorgram_gateware::receiver(RECEIVER_MODULE, config);
        let machine: Box<dyn Machine> = match engine {
            Engine::Model => {
                return Ok(Self(Running::Model(meteorgram_model::Receiver::new(
                    config, settings,
                )?)));
            }
            Engine::Gateware => Box::new(Simulator::new(&design()?)?),
            Engine::Verilator(folder) => Box::new(Verilated::build(&design()?, folder)?),
        };
        Ok(Self(Running::Gateware(Box::new(Driver::new(machine, settings)?))))
    }

    /// Takes samples at [`Config::sample_rate_hz`], and gives each event with the position in
    /// `samples` of the one that caused it.
    pub fn push(
        &mut self,
        samples: &[Sample],
        mut emit: impl FnMut(usize, Event),
    ) -> Result<(), ModemError> {
        match &mut self.0 {
            Running::Model(model) => model.push(samples, emit),
            Running::Gateware(driver) => {
                for (position, &sample) in samples.iter().enumerate() {
                    driver.feed(sample)?;
                    driver.events().for_each(|(_, event)| emit(position, event));
                }
            }
        }
        Ok(())
    }
}
