//! A trial's log as the sky of a plan.

use super::{Log, Stretch};
use crate::error::check;
use crate::plan::MeasuredSky;
use crate::{Estimate, StudyError};
use meteorgram_channel::link::{Link, When};

/// With fewer trails, counted or expected, the laws know a rate better than the count does.
const ENOUGH_TRAILS: usize = 50;

/// One stretch: its hour and month from 0, its trails, and its clear time weighted by the laws.
struct Exposure {
    hour: usize,
    month: usize,
    trails: f64,
    hours: f64,
}

impl Log {
    pub(super) fn time_constants_s(&self) -> Vec<f64> {
        let trails = self.stretches.iter().flat_map(Stretch::counted_trails);
        trails.filter_map(|trail| trail.tau_s).collect()
    }

    /// The sky that the trial saw on `link`. The laws fill in the hours and months that it did not.
    pub fn measured_sky(&self, link: Link, longitude_deg: f64) -> Result<MeasuredSky, StudyError> {
        check("longitude_deg", longitude_deg, -180.0..=180.0)?;
        let exposure = |stretch: &Stretch| {
            let (hour, month) =
                (stretch.middle().local_hour(longitude_deg), stretch.middle().date().1);
            let law = When { local_hour: Some(hour), month: Some(month as u8) }.rate_factor()?;
            Ok(Exposure {
                hour: hour as usize % 24,
                month: month as usize - 1,
                trails: stretch.counted_trails().count() as f64,
                hours: law * stretch.clear_s() / 3600.0,
            })
        };
        let exposures: Vec<_> =
            self.stretches.iter().map(exposure).collect::<Result<_, StudyError>>()?;
        let taus_s = self.time_constants_s();
        let Some(tau_s) = Estimate::median(&taus_s).filter(|_| taus_s.len() >= ENOUGH_TRAILS)
        else {
            return Err(StudyError::TooFewTrails { found: taus_s.len(), needed: ENOUGH_TRAILS });
        };
        let trails: f64 = exposures.iter().map(|it| it.trails).sum();
        let an_hour = trails / exposures.iter().map(|it| it.hours).sum::<f64>();
        let months =
            corrections(exposures.iter().map(|it| (it.month, it.trails, an_hour * it.hours)));
        let expected = |it: &Exposure| an_hour * it.hours * months[it.month].unwrap_or(1.0);
        Ok(MeasuredSky {
            link,
            simulated: self.header.simulated,
            trails: trails as usize,
            trails_an_hour: an_hour,
            median_tau_s: tau_s.value,
            hour_corrections: corrections(
                exposures.iter().map(|it| (it.hour, it.trails, expected(it))),
            ),
            month_corrections: months,
        })
    }
}

/// For each bin, the trails counted over those expected.
fn corrections<const N: usize>(rows: impl Iterator<Item = (usize, f64, f64)>) -> [Option<f64>; N] {
    let mut bins = [(0.0, 0.0); N];
    for (bin, counted, expected) in rows {
        bins[bin] = (bins[bin].0 + counted, bins[bin].1 + expected);
    }
    bins.map(|(counted, expected): (f64, f64)| {
        let enough = expected > 0.0 && counted.max(expected) >= ENOUGH_TRAILS as f64;
        enough.then(|| counted.max(1.0) / expected)
    })
}
