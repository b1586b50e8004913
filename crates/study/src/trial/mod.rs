//! The paper's field trial: a sender of dated frames, a receiver that logs, and an analysis.
//!
//! Both ends follow UTC. At each multiple of the period the [`Sender`] begins a new message and the
//! [`Recorder`] resets its receiver, so every period times one alert.

mod analysis;
mod block;
mod bursts;
mod copies;
mod log;
mod log_writer;
mod measured_sky;
mod recorder;
mod report;
mod setup;
mod simulation;
mod station;
mod time;
mod trail_fit;

pub use analysis::{Analysis, Level, Tally, Voting};
pub use log::{Log, Stretch};
pub use log_writer::LogWriter;
pub use recorder::Recorder;
pub use setup::{Sender, Setup};
pub use simulation::Simulation;
pub use station::Station;
pub use time::UtcTime;
