//! What a plan holds.

use super::{Forecast, LinkBudget, MeasuredSky, Request};
use meteorgram_channel::{Sky, link::Law};
use serde::Serialize;

/// The answer to a [`Request`]. It serializes as `plan --json` prints it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    pub(super) version: u32,
    /// At the rate that was asked for.
    #[serde(flatten)]
    pub budget: LinkBudget,
    /// The length of INF.
    pub payload_bytes: usize,
    /// At every rate.
    pub budgets: Vec<LinkBudget>,
    /// What was asked.
    pub request: Request,
    /// The link's sky at its mean rate over day and year.
    pub sky: Sky,
    /// The trial from which that sky comes.
    pub trial: Option<MeasuredSky>,
    /// What [`Plan::simulate`] found.
    pub delivery: Option<Forecast>,
    /// Where this plan is least to be trusted.
    pub cautions: Vec<String>,
    /// The rules that it rests on.
    pub laws: &'static [Law],
}
