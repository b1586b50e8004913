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

mod description;
mod file;
mod message;
mod outcome;
mod rows;
mod samples;
mod simulation;
mod slicer;
mod station;
mod timeline;
mod waveform;

pub use description::Scenario;
pub use file::Overrides;
pub use outcome::Outcome;
pub use simulation::Simulation;
pub use timeline::Moment;
pub use waveform::{Capture, Captured};
