//! A linear or logarithmic axis, as one type, so that one function draws every plot.

use super::words::{clock, month};
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use std::ops::Range;

const MOST_TICKS: f64 = 10.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    pub(super) label: String,
    from: f64,
    to: f64,
    logarithmic: bool,
    ticks: Vec<(f64, String)>,
}

impl Axis {
    /// From `from` to `to`, with ticks at round numbers.
    pub fn linear(label: &str, from: f64, to: f64) -> Self {
        let to = if to > from && to.is_finite() { to } else { from + 1.0 };
        let least = (to - from) / MOST_TICKS;
        let decade = 10f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * decade);
        let step = steps.find(|&step| step >= least * 0.999).unwrap_or(10.0 * decade);
        let decimals = (-step.log10()).ceil().max(0.0) as usize;
        let counts = (from / step - 1e-9).ceil() as i64..=(to / step + 1e-9).floor() as i64;
        let ticks = counts.map(|n| n as f64 * step).map(|at| (at, format!("{at:.decimals$}")));
        Self { label: label.into(), from, to, logarithmic: false, ticks: ticks.collect() }
    }

    /// From zero to a little above the largest of `values`.
    pub fn holding(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self::linear(label, 0.0, 1.08 * values.into_iter().fold(0.0, f64::max))
    }

    /// From one power of ten to another.
    pub fn decades(label: &str, from: i32, to: i32) -> Self {
        let tick = |exponent: i32| match 10f64.powi(exponent) {
            at if exponent < 0 => (at, format!("1e{exponent}")),
            at => (at, at.to_string()),
        };
        Self::logarithmic(label, 10f64.powi(from), 10f64.powi(to)).with_ticks((from..=to).map(tick))
    }

    /// It has no ticks until it is given some.
    pub fn logarithmic(label: &str, from: f64, to: f64) -> Self {
        Self { label: label.into(), from, to, logarithmic: true, ticks: Vec::new() }
    }

    /// The hours from 0 to 23.
    pub fn hours(label: &str) -> Self {
        let ticks = (0..24).step_by(3).map(f64::from).map(|hour| (hour, clock(hour)));
        Self::linear(label, -0.5, 23.5).with_ticks(ticks)
    }

    /// The months from 1 to 12.
    pub fn months() -> Self {
        let ticks = (1..=12).map(|number| (number.into(), month(number)[..3].into()));
        Self::linear("Month", 0.5, 12.5).with_ticks(ticks)
    }

    pub fn with_ticks(self, ticks: impl IntoIterator<Item = (f64, String)>) -> Self {
        Self { ticks: ticks.into_iter().collect(), ..self }
    }

    pub(super) fn contains(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.share(value))
    }

    pub(super) fn clamp(&self, value: f64) -> f64 {
        value.max(self.from).min(self.to)
    }

    fn share(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.logarithmic { value.ln() } else { value };
        (scale(value) - scale(self.from)) / (scale(self.to) - scale(self.from))
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        first + (self.share(self.clamp(*value)) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.ticks.iter().map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.from..self.to
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        let tick = self.ticks.iter().find(|tick| tick.0 == *value);
        tick.map(|tick| tick.1.clone()).unwrap_or_default()
    }
}
