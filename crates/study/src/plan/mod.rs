//! How long must a station transmit? The paper's link budget, then the golden model under the
//! link's own sky.
//!
//! ```
//! use meteorgram_study::plan::{Plan, Request};
//!
//! let plan = Plan::new(&Request::default(), None)?;
//! assert_eq!(plan.budget.epmr_db, 47.0);
//! # Ok::<(), meteorgram_study::StudyError>(())
//! ```

mod answer;
mod budget;
mod cautions;
mod climate;
mod forecast;
mod plots;
mod report;
mod request;
mod waits;

pub use answer::Plan;
pub use budget::LinkBudget;
pub use climate::MeasuredSky;
pub use forecast::{Choice, Effort, Forecast, Outlook};
pub use request::Request;

#[doc(hidden)]
pub use forecast::median_and_transmit_s;

pub(crate) use climate::COUNTED_DB;
pub(crate) use waits::{time_above_s, trail_level_db};

use crate::StudyError;
use climate::Climate;
use meteorgram_channel::link::LAWS;
use meteorgram_protocol::{BitRate, Profile};
use std::time::Duration;

/// The time in which the longest message crosses nine reference skies in ten, in whole minutes.
#[doc(hidden)]
pub fn usual_air_time(profile: Profile) -> Duration {
    Duration::from_mins(match profile {
        Profile::Standard => 1,
        Profile::Paper => 3,
    })
}

impl Plan {
    /// The most steps that [`Plan::simulate`] reports.
    pub const STEPS: usize = forecast::STEPS;

    /// Works out the budget, and the sky from the reference sky or from `trial`.
    pub fn new(request: &Request, trial: Option<MeasuredSky>) -> Result<Self, StudyError> {
        request.validate()?;
        let budgets = BitRate::ALL.into_iter().map(|rate| LinkBudget::new(request, rate));
        let mut plan = Self {
            version: 1,
            budget: LinkBudget::new(request, request.bit_rate)?,
            payload_bytes: request.message_bytes(),
            budgets: budgets.collect::<Result<_, _>>()?,
            request: request.clone(),
            sky: Climate::new(&request.link, trial.as_ref())?.mean,
            trial,
            delivery: None,
            cautions: Vec::new(),
            laws: LAWS,
        };
        plan.cautions = cautions::of(&plan);
        Ok(plan)
    }

    /// Adds the delivery times. They depend on neither the machine nor the number of threads.
    pub fn simulate(&mut self, effort: Effort, step_done: impl FnMut()) -> Result<(), StudyError> {
        self.request.validate()?;
        let climate = Climate::new(&self.request.link, self.trial.as_ref())?;
        self.delivery = Some(Forecast::new(&self.request, &climate, effort, step_done)?);
        self.cautions = cautions::of(self);
        Ok(())
    }
}
