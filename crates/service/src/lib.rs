//! What `meteorgram serve` runs: a log, a send queue, alarms and a page, round a radio.
//!
//! It serves that command, and is no stable interface.

#![doc(hidden)]

mod config;
mod desk;
mod drop_folder;
mod entry;
mod health;
mod log;
mod moment;
mod priority;
mod queue;
mod radio;
mod run;
mod service;
mod turns;
mod web;

pub use config::{Config, Report, Sending, ServiceError};
pub use desk::{DeskAnswer, DeskRequest};
pub use radio::{Board, Player, Radio, Stream};
pub use run::run;
pub use turns::LONGEST_TURN;
