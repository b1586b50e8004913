//! Delivery statistics, link plans, field trials and studies, all on the golden model.

pub mod plan;
pub mod studies;
pub mod trial;

mod delivery;
mod error;
mod listener;
mod majority;
mod report;
mod statistics;

pub use delivery::{Contender, DeliveryError, measure_model};
pub use error::StudyError;
pub use listener::ModelListener;
pub use report::Report;
pub use statistics::Estimate;
