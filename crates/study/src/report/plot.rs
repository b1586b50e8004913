//! Plots, drawn as SVG.

use super::Axis;
use crate::{Estimate, StudyError};
use meteorgram_channel::Quantile;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::error::Error;

const WIDTH: u32 = 880;
const HEIGHT: u32 = 380;
const LEGEND_WIDTH: u32 = 220;
const FONT: &str = "sans-serif";
/// Told apart with any common colour blindness.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(90, 90, 90),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stroke {
    Line,
    Thin,
    Dashed,
    Dots,
    DotsOnLine,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    /// Empty for one that stays out of the legend.
    label: String,
    colour: usize,
    stroke: Stroke,
    points: Vec<(f64, f64)>,
    /// A place, and the ends of its interval.
    bars: Vec<(f64, [f64; 2])>,
}

impl Series {
    pub fn new(
        label: impl Into<String>,
        colour: usize,
        stroke: Stroke,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points.into_iter().collect();
        Self { label: label.into(), colour, stroke, points, bars: Vec::new() }
    }

    /// Delivery times with their intervals. One that is not known leaves a gap.
    pub fn of_times(
        label: &str,
        colour: usize,
        times: impl IntoIterator<Item = (f64, Quantile)>,
    ) -> Self {
        let times: Vec<_> = times.into_iter().collect();
        let points = times.iter().map(|(at, time)| (*at, time.time_s.unwrap_or(f64::NAN)));
        let known = times.iter().filter(|(_, time)| time.time_s.is_some());
        let bars =
            known.map(|(at, time)| (*at, [time.low_s, time.high_s.unwrap_or(f64::INFINITY)]));
        Self::new(label, colour, Stroke::DotsOnLine, points).with_bars(bars)
    }

    /// Measured values with their intervals.
    pub fn of_estimates(
        label: &str,
        colour: usize,
        estimates: impl IntoIterator<Item = (f64, Estimate)>,
    ) -> Self {
        let estimates: Vec<_> = estimates.into_iter().collect();
        let points = estimates.iter().map(|(at, it)| (*at, it.value));
        let bars =
            estimates.iter().filter(|(_, it)| it.value > 0.0).map(|(at, it)| (*at, it.ends()));
        Self::new(label, colour, Stroke::DotsOnLine, points).with_bars(bars)
    }

    pub fn with_stroke(self, stroke: Stroke) -> Self {
        Self { stroke, ..self }
    }

    fn with_bars(self, bars: impl IntoIterator<Item = (f64, [f64; 2])>) -> Self {
        Self { bars: bars.into_iter().collect(), ..self }
    }

    /// Every height that it reaches.
    pub fn heights(&self) -> impl Iterator<Item = f64> {
        let ends = self.bars.iter().flat_map(|bar| bar.1);
        self.points.iter().map(|point| point.1).chain(ends).filter(|height| height.is_finite())
    }

    /// Draws through `points`, which are in pixels.
    fn trace(&self, area: &Area<'_>, points: &[(i32, i32)]) -> Drawn {
        let colour = COLOURS[self.colour % COLOURS.len()];
        let path = |width| PathElement::new(points, colour.stroke_width(width));
        match self.stroke {
            Stroke::Line | Stroke::DotsOnLine => area.draw(&path(2))?,
            Stroke::Thin => area.draw(&path(1))?,
            Stroke::Dashed => {
                for dashes in DashedLineSeries::new(points.to_vec(), 6, 4, colour.stroke_width(1)) {
                    area.draw(&dashes)?;
                }
            }
            Stroke::Dots => {}
        }
        if matches!(self.stroke, Stroke::Dots | Stroke::DotsOnLine) {
            points.iter().try_for_each(|&at| area.draw(&Circle::new(at, 3, colour.filled())))?;
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

impl Plot {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self { title: title.into(), x, y, series }
    }

    /// The same with a vertical axis from zero that holds every series.
    pub fn fitted(title: impl Into<String>, x: Axis, y_label: &str, series: Vec<Series>) -> Self {
        let y = Axis::holding(y_label, series.iter().flat_map(Series::heights));
        Self::new(title, x, y, series)
    }

    /// `page` is the whole picture, in whose pixels the chart gives places.
    fn draw(&self, page: &Area<'_>, panel: &Area<'_>) -> Drawn {
        let (field, legend) = panel.split_horizontally(WIDTH - LEGEND_WIDTH);
        panel.draw(&Text::new(self.title.as_str(), (76, 12), (FONT, 20)))?;
        let mut chart = ChartBuilder::on(&field)
            .margin(12)
            .margin_top(42)
            .margin_right(24)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 16))
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .draw()?;

        for series in &self.series {
            let outside = |&(x, y): &(f64, f64)| !(self.x.contains(x) && self.y.contains(y));
            for run in series.points.split(outside).filter(|run| !run.is_empty()) {
                let mut pixels: Vec<_> = run.iter().map(|at| chart.backend_coord(at)).collect();
                pixels.dedup();
                series.trace(page, &pixels)?;
            }
            let bar = Series::new("", series.colour, Stroke::Thin, []);
            for &(x, ends) in series.bars.iter().filter(|bar| self.x.contains(bar.0)) {
                bar.trace(page, &ends.map(|y| chart.backend_coord(&(x, y))))?;
            }
        }

        let labelled = self.series.iter().filter(|series| !series.label.is_empty());
        for (series, y) in labelled.zip((52..).step_by(22)) {
            let sample: &[_] =
                if series.stroke == Stroke::Dots { &[(12, y)] } else { &[(3, y), (21, y)] };
            series.trace(&legend, sample)?;
            legend.draw(&Text::new(series.label.as_str(), (30, y - 5), (FONT, 16)))?;
        }
        Ok(())
    }
}

/// The plots, one above the other.
pub(super) fn svg(plots: &[&Plot]) -> Result<String, StudyError> {
    let (mut text, rows) = (String::new(), plots.len().max(1));
    let draw = |page: Area<'_>| -> Drawn {
        page.fill(&WHITE)?;
        for (plot, panel) in plots.iter().zip(page.split_evenly((rows, 1))) {
            plot.draw(&page, &panel)?;
        }
        Ok(page.present()?)
    };
    draw(SVGBackend::with_string(&mut text, (WIDTH, HEIGHT * rows as u32)).into_drawing_area())
        .map_err(|error| StudyError::Plot(error.to_string()))?;
    Ok(text)
}
