//! Estimates with 95% intervals, and the binomial law.

use crate::report::words::rounded;
use meteorgram_channel::Deliveries;
use serde::Serialize;
use std::fmt;

/// The normal deviate of a two-sided 95% interval.
const Z: f64 = 1.959_964;

/// A measured value and its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The value.
    pub value: f64,
    /// The interval's start.
    pub low: f64,
    /// Its end.
    pub high: f64,
}

impl Estimate {
    /// A share of independent tries, with Wilson's interval.
    pub(crate) fn proportion(hits: u64, tries: u64) -> Self {
        let (hits, tries) = (hits as f64, tries.max(1) as f64);
        let centre = hits + Z * Z / 2.0;
        let half = Z * (hits * (tries - hits) / tries + Z * Z / 4.0).sqrt();
        let [low, high] = [centre - half, centre + half].map(|end| end / (tries + Z * Z));
        Self { value: hits / tries, low: if hits > 0.0 { low } else { 0.0 }, high: high.min(1.0) }
    }

    /// The rate of Poisson events; `None` without any exposure.
    pub(crate) fn rate(count: usize, exposure: f64) -> Option<Self> {
        let count = count as f64;
        let low = if count > 0.0 { gamma_quantile(count, -Z) } else { 0.0 };
        let [value, low, high] =
            [count, low, gamma_quantile(count + 1.0, Z)].map(|events| events / exposure);
        (exposure > 0.0).then_some(Self { value, low, high })
    }

    /// The mean of values that cannot be negative; `None` for fewer than two.
    pub(crate) fn mean(values: &[f64]) -> Option<Self> {
        let count = values.len() as f64;
        let value = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|each| (each - value).powi(2)).sum();
        let half = Z * (squares / (count - 1.0) / count).sqrt();
        (count > 1.0).then_some(Self { value, low: (value - half).max(0.0), high: value + half })
    }

    /// Their median; `None` if there are too few to bound it.
    pub(crate) fn median(values: &[f64]) -> Option<Self> {
        let median = Deliveries::from_times(values.iter().copied().map(Some), 0.0).median();
        Some(Self { value: median.time_s?, low: median.low_s, high: median.high_s? })
    }

    /// Whether `value` lies in the interval.
    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub(crate) fn ends(&self) -> [f64; 2] {
        [self.low, self.high]
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} to {})", rounded(self.value), rounded(self.low), rounded(self.high))
    }
}

/// The quantile of a gamma law at the normal deviate `z`, after Wilson and Hilferty.
pub(crate) fn gamma_quantile(shape: f64, z: f64) -> f64 {
    shape * (1.0 - 1.0 / (9.0 * shape) + z / (3.0 * shape.sqrt())).powi(3)
}

/// The probability that the number of hits in `tries` is one of `hits`.
pub(crate) fn binomial(tries: u32, probability: f64, hits: impl Iterator<Item = u32>) -> f64 {
    let exactly = |hits: u32| {
        let ways: f64 = (1..=hits).map(|n| f64::from(tries - hits + n) / f64::from(n)).product();
        ways * probability.powi(hits as i32) * (1.0 - probability).powi((tries - hits) as i32)
    };
    hits.map(exactly).fold(0.0, |sum, term| sum + term)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_ends(estimate: Estimate, expected: [f64; 2], tolerance: f64) {
        let mut pairs = estimate.ends().into_iter().zip(expected);
        assert!(pairs.all(|(end, expected)| (end - expected).abs() < tolerance), "{estimate:?}");
    }

    #[test]
    fn intervals_match_the_tables() {
        assert_ends(Estimate::proportion(10, 100), [0.0552, 0.1744], 1e-4);
        assert_ends(Estimate::rate(10, 1.0).unwrap(), [4.795, 18.39], 0.01);
        assert_ends(Estimate::rate(0, 1.0).unwrap(), [0.0, 3.689], 0.03);
        assert_ends(Estimate::mean(&[9.0, 11.0]).unwrap(), [10.0 - Z, 10.0 + Z], 1e-9);
        assert_eq!(Estimate::rate(0, 0.0), None);
        assert_eq!(Estimate::median(&[]), None);
    }

    #[test]
    fn words_within_three_bits_of_a_flag_number_5489() {
        assert!((binomial(32, 0.5, 0..=3) * 2f64.powi(32) - 5489.0).abs() < 1e-6);
    }
}
