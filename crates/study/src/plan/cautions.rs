//! Where a plan leans on a law more than its source allows.

use super::forecast::crowding;
use super::{Forecast, MeasuredSky, Plan};
use crate::report::words::rounded;

/// The reference rate comes from 1160 km and the path loss from 720 km.
const TRUSTED_KM: std::ops::RangeInclusive<f64> = 500.0..=1500.0;
/// The law of rate against margin was fitted over 10 dB, which is this factor.
const FITTED_RATE_SPAN: f64 = 3.5;
/// From here on, there is always a trail above the noise.
const ALWAYS_UNDER_TRAILS: f64 = 20.0;

pub(super) fn of(plan: &Plan) -> Vec<String> {
    let link = &plan.request.link;
    let base = plan.trial.as_ref().map(|trial| trial.link).unwrap_or_default();
    let mut cautions = Vec::new();
    if link.distance_km != base.distance_km && !TRUSTED_KM.contains(&link.distance_km.0) {
        cautions.push(format!(
            "At {} the distance laws flatter the link: they ignore antenna patterns and how much \
             sky both stations see.",
            link.distance_km
        ));
    }
    let rate = |link: &meteorgram_channel::link::Link| {
        link.sky(Default::default()).map_or(1.0, |sky| sky.trails_per_s_above(super::COUNTED_DB))
    };
    let ratio = rate(link) / rate(&base);
    if !(1.0 / FITTED_RATE_SPAN..=FITTED_RATE_SPAN).contains(&ratio) {
        cautions.push(format!(
            "The rate of trails is scaled by {}, which is beyond the 10 dB over which its law was \
             fitted.",
            rounded(ratio)
        ));
    }
    if crowding(&plan.sky) > ALWAYS_UNDER_TRAILS {
        cautions.push(
            "Trails overlap all the time on this link, so its times rest on their assumed spread \
             of delay."
                .into(),
        );
    }
    if let Some(trial) = &plan.trial {
        cautions.extend(of_trial(plan, trial));
    }
    if let Some(forecast) = &plan.delivery {
        cautions.extend(of_forecast(forecast));
    }
    cautions
}

fn of_trial(plan: &Plan, trial: &MeasuredSky) -> Vec<String> {
    let mut cautions = vec![format!(
        "The trial's {} trails leave their rate uncertain by {:.0}%, which the intervals of the \
         times leave out.",
        trial.trails,
        196.0 / (trial.trails as f64).sqrt()
    )];
    let hours = trial.hour_corrections.iter().flatten().count();
    let months = trial.month_corrections.iter().flatten().count();
    if (hours, months) != (24, 12) {
        cautions.push(format!(
            "The trial has enough trails for {hours} of 24 hours and {months} of 12 months. The \
             others follow the laws."
        ));
    }
    if trial.link == plan.request.link {
        cautions
            .push("The trial is taken to have run on this very link, so nothing is scaled.".into());
    }
    if trial.simulated {
        cautions.push("The trial was simulated: it says nothing of a real sky.".into());
    }
    if plan.request.longitude_deg.is_none() {
        cautions.push("No longitude is given, so the trial's UTC is taken for local time.".into());
    }
    cautions
}

fn of_forecast(forecast: &Forecast) -> Vec<String> {
    let (mut cautions, own, time) = (Vec::new(), &forecast.receivers[0], forecast.asked.time);
    if time.time_s.is_none() {
        cautions.push(
            "Too many skies were given up to reach this probability: the trails are too short or \
             too rare for this message."
                .into(),
        );
    } else if time.high_s.is_none() {
        cautions.push(format!(
            "{} skies are too few to bound the time at this probability; ask for more.",
            own.skies
        ));
    }
    if time.low_s > 3600.0 {
        cautions.push(
            "The wait is over an hour, but each time holds the rate of trails as it is at the start."
                .into(),
        );
    }
    if own.wrong > 0 {
        cautions.push(format!(
            "The {} profile let wrong messages through: {} under {} skies.",
            own.mode, own.wrong, own.skies
        ));
    }
    cautions
}
