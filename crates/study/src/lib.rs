//! Delivery statistics, link plans, field trials and studies, all on the golden model.

mod delivery;
mod listener;

pub use delivery::{Contender, DeliveryError, measure_model};
pub use listener::ModelListener;
