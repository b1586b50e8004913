//! The results of a survey, and their statistics.

use crate::{ChannelError, error::check};
use serde::Serialize;

const CONFIDENCE: f64 = 0.95;

/// What happened under one sky.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Outcome {
    pub(crate) time_s: Option<f64>,
    wrong: usize,
}

impl Outcome {
    pub(crate) fn record(&mut self, is_right: bool, time_s: f64) {
        if is_right {
            self.time_s = Some(time_s);
        } else {
            self.wrong += 1;
        }
    }
}

/// When the right message arrived under each sky of a survey.
///
/// A sky that reached the time limit counts in every statistic, as later than the limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Deliveries {
    outcomes: Vec<Outcome>,
    times_s: Vec<f64>,
    time_limit_s: f64,
}

/// The time within which a share of messages arrive, with its 95% confidence interval.
///
/// The interval lies between two of the sorted times and assumes nothing of their distribution.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quantile {
    /// The estimate; `None` if it is past the time limit.
    pub time_s: Option<f64>,
    /// The interval's start, which is the time limit at most.
    pub low_s: f64,
    /// Its end; `None` if that is past the time limit, or there are too few skies to have one.
    pub high_s: Option<f64>,
}

impl Deliveries {
    pub(crate) fn new(outcomes: Vec<Outcome>, time_limit_s: f64) -> Self {
        let mut times_s: Vec<f64> = outcomes.iter().filter_map(|it| it.time_s).collect();
        times_s.sort_by(f64::total_cmp);
        Self { outcomes, times_s, time_limit_s }
    }

    /// Times found in another way than by a survey: `None` for each sky that was given up.
    pub fn from_times(times_s: impl IntoIterator<Item = Option<f64>>, time_limit_s: f64) -> Self {
        let outcomes = times_s.into_iter().map(|time_s| Outcome { time_s, ..Outcome::default() });
        Self::new(outcomes.collect(), time_limit_s)
    }

    /// How many skies were tried.
    pub fn skies(&self) -> usize {
        self.outcomes.len()
    }

    /// The times of the right deliveries, soonest first.
    pub fn times_s(&self) -> &[f64] {
        &self.times_s
    }

    /// The time under sky number `sky`, if its message arrived.
    pub fn time_of_sky_s(&self, sky: usize) -> Option<f64> {
        self.outcomes.get(sky)?.time_s
    }

    /// When a sky was given up.
    pub fn time_limit_s(&self) -> f64 {
        self.time_limit_s
    }

    /// How many skies were given up.
    pub fn undelivered(&self) -> usize {
        self.skies() - self.times_s.len()
    }

    /// How many messages were delivered that had not been sent. They do not end a sky.
    pub fn wrong(&self) -> usize {
        self.outcomes.iter().map(|it| it.wrong).sum()
    }

    /// The numbers of the skies under which that happened.
    pub fn wrong_skies(&self) -> impl Iterator<Item = usize> {
        self.outcomes.iter().enumerate().filter(|(_, it)| it.wrong > 0).map(|(sky, _)| sky)
    }

    /// The time within which half of the messages arrive.
    pub fn median(&self) -> Quantile {
        self.estimate(0.5)
    }

    /// The time within which a message arrives with `probability`: 0.000001 to 0.999999.
    pub fn quantile(&self, probability: f64) -> Result<Quantile, ChannelError> {
        check("probability", probability, 1e-6..=0.999_999)?;
        Ok(self.estimate(probability))
    }

    fn estimate(&self, probability: f64) -> Quantile {
        let time_s = |rank: usize| match rank.checked_sub(1) {
            Some(index) => self.times_s.get(index).copied(),
            None => Some(0.0),
        };
        // The margin keeps a product that should be whole from rounding up to the next rank.
        let rank = (probability * self.skies() as f64 - 1e-8).ceil() as usize;
        let (low, high) = interval_ranks(self.skies(), probability);
        Quantile {
            time_s: time_s(rank),
            low_s: time_s(low).unwrap_or(self.time_limit_s),
            high_s: time_s(high),
        }
    }
}

/// The ranks, from 1, of the sorted times that enclose a quantile. The number of times below
/// the true quantile is binomial; 0 and `count + 1` stand for no bound.
fn interval_ranks(count: usize, probability: f64) -> (usize, usize) {
    let log_factorial = |n: usize| libm::lgamma(n as f64 + 1.0);
    let (log_hit, log_miss) = (libm::log(probability), libm::log1p(-probability));
    let tail = (1.0 - CONFIDENCE) / 2.0;
    let (mut at_most, mut low) = (0.0, 0);
    for hits in 0..count {
        let misses = count - hits;
        let log_ways = log_factorial(count) - log_factorial(hits) - log_factorial(misses);
        at_most += libm::exp(log_ways + hits as f64 * log_hit + misses as f64 * log_miss);
        if at_most <= tail {
            low = hits + 1;
        } else if at_most >= 1.0 - tail {
            return (low, hits + 1);
        }
    }
    (low, count + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn deliveries(delivered: u32, skies: u32) -> Deliveries {
        let outcome = |sky| Outcome { time_s: (sky <= delivered).then_some(sky as f64), wrong: 0 };
        Deliveries::new((1..=skies).rev().map(outcome).collect(), f64::from(delivered) + 0.5)
    }

    #[test]
    fn the_median_of_a_hundred_lies_between_ranks_40_and_61() {
        let expected = Quantile { time_s: Some(50.0), low_s: 40.0, high_s: Some(61.0) };
        assert_eq!(deliveries(100, 100).median(), expected);
    }

    #[test]
    fn five_skies_cannot_bound_a_median() {
        let expected = Quantile { time_s: Some(3.0), low_s: 0.0, high_s: None };
        assert_eq!(deliveries(5, 5).median(), expected);
    }

    #[test]
    fn skies_given_up_count_as_late() {
        let some_late = deliveries(55, 100);
        assert_eq!(some_late.undelivered(), 45);
        assert_eq!(some_late.median(), Quantile { time_s: Some(50.0), low_s: 40.0, high_s: None });
        assert_eq!(some_late.quantile(0.55).unwrap().time_s, Some(55.0));
        assert_eq!(
            some_late.quantile(0.9),
            Ok(Quantile { time_s: None, low_s: 55.5, high_s: None })
        );
        assert!(some_late.quantile(f64::NAN).is_err());
    }
}
