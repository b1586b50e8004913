//! The sky of a link at any hour and month: from the laws, or from a field trial.

use crate::StudyError;
use crate::error::check;
use meteorgram_channel::link::{Link, When};
use meteorgram_channel::{ChannelError, Sky};
use serde::Serialize;

/// The level above which trails are counted, as Eb/N0 at 2400 bit/s.
pub(crate) const COUNTED_DB: f64 = 10.0;

/// What a field trial found of the sky.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeasuredSky {
    /// The link on which the trial ran.
    pub link: Link,
    /// Whether its sky was simulated.
    pub simulated: bool,
    /// How many trails above 10 dB it counted.
    pub trails: usize,
    /// Their rate, as a mean over day and year.
    pub trails_an_hour: f64,
    /// Their median time constant.
    pub median_tau_s: f64,
    /// For each local hour with enough trails, their rate over what the laws expect.
    pub hour_corrections: [Option<f64>; 24],
    /// The same for each month.
    pub month_corrections: [Option<f64>; 12],
}

pub(super) struct Climate<'a> {
    /// At the mean rate over day and year.
    pub mean: Sky,
    measured: Option<&'a MeasuredSky>,
}

impl<'a> Climate<'a> {
    pub fn new(link: &Link, measured: Option<&'a MeasuredSky>) -> Result<Self, StudyError> {
        let mut mean = link.sky(When::default())?;
        if let Some(measured) = measured {
            let expected = measured.link.sky(When::default())?;
            let an_hour = 3600.0 * expected.trails_per_s_above(COUNTED_DB);
            mean.rate_factor *= measured.trails_an_hour / an_hour;
            mean.mean_tau_s *= measured.median_tau_s / expected.median_tau_s();
            check("the trial's rate of trails over the reference", mean.rate_factor, 1e-9..=300.0)?;
        }
        Ok(Self { mean, measured })
    }

    /// How many times more often than on average trails come.
    pub fn activity(&self, when: When) -> Result<f64, ChannelError> {
        let law = when.rate_factor()?;
        let Some(measured) = self.measured else { return Ok(law) };
        let hour = when.local_hour.and_then(|hour| measured.hour_corrections[hour as usize % 24]);
        let month = when.month.and_then(|month| measured.month_corrections[usize::from(month) - 1]);
        Ok(law * hour.unwrap_or(1.0) * month.unwrap_or(1.0))
    }

    pub fn sky(&self, activity: f64) -> Sky {
        let mut sky = self.mean;
        sky.rate_factor *= activity;
        sky
    }

    /// The times of the year with the fewest and the most trails.
    pub fn extremes(&self) -> Result<[(When, f64); 2], ChannelError> {
        let mean = (When::default(), 1.0);
        let [mut quietest, mut busiest] = [mean; 2];
        for (month, hour) in (1..=12).flat_map(|month| (0..24).map(move |hour| (month, hour))) {
            let when = When { local_hour: Some(hour.into()), month: Some(month) };
            let activity = self.activity(when)?;
            if activity < quietest.1 {
                quietest = (when, activity);
            } else if activity > busiest.1 {
                busiest = (when, activity);
            }
        }
        Ok([quietest, busiest])
    }
}
