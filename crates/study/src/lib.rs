//! Delivery statistics, link plans, field trials and studies, all on the golden model.

pub mod plan;

mod delivery;
mod error;
mod listener;
mod report;

pub use delivery::{Contender, DeliveryError, measure_model};
pub use error::StudyError;
pub use listener::ModelListener;
pub use report::Report;
