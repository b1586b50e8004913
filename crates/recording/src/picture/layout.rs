//! Lays out the spectrogram with its axes, colour scale and marks.

use super::columns::Columns;
use super::scene::{Area, CHARACTER_WIDTH, Color, LINE_HEIGHT, Scene, Shape, text_width};
use super::{Mark, MarkKind};
use crate::spectrum::quantile;
use crate::text::printable;

const WIDTH: usize = 1200;
const HEIGHT: usize = 590;
const PLOT: Area = Area { x: 72, y: 104, width: 1024, height: 432 };
const SCALE: Area = Area { x: PLOT.x + PLOT.width + 20, width: 14, ..PLOT };
const LABEL_ROWS: usize = 3;
const LONGEST_LABEL: usize = 40;
const TICK: usize = 5;

const PAPER: Color = [255, 255, 255];
const INK: Color = [32, 33, 36];
const FLAG: Color = [0, 110, 200];
const DELIVERY: Color = [0, 140, 70];
/// From weak to strong, ever lighter.
const RAMP: [Color; 5] =
    [[8, 8, 28], [66, 24, 110], [176, 52, 104], [244, 140, 48], [255, 248, 196]];

pub(super) fn draw(columns: &Columns, sample_rate: f64, title: &str, marks: &[Mark]) -> Scene {
    let mut scene = Scene { width: WIDTH, height: HEIGHT, shapes: Vec::new() };
    scene.fill(0, 0, WIDTH, HEIGHT, PAPER);
    scene.text(PLOT.x, 8, shortened(title, PLOT.width / CHARACTER_WIDTH), INK);
    let duration_s = (columns.samples as f64).max(1.0) / sample_rate;
    draw_powers(&mut scene, columns);
    draw_time_axis(&mut scene, duration_s);
    let edges = [0, columns.spectrum.bins()].map(|bin| columns.spectrum.frequency_hz(bin as f64));
    let (unit, size) = [("MHz", 1e6), ("kHz", 1e3)]
        .into_iter()
        .find(|(_, size)| edges[1] >= 2.0 * size)
        .unwrap_or(("Hz", 1.0));
    for (share, label) in ticks(edges[0] / size, edges[1] / size) {
        let y = height_of(share);
        scene.fill(PLOT.x - TICK, y, TICK, 1, INK);
        scene.text(
            (PLOT.x - 2 * TICK).saturating_sub(text_width(&label)),
            y - LINE_HEIGHT / 2,
            label,
            INK,
        );
    }
    scene.text(PLOT.x - 2 * TICK - text_width(unit), PLOT.y - 28, unit, INK);
    draw_marks(&mut scene, marks, duration_s);
    scene
}

fn height_of(share: f64) -> usize {
    PLOT.y + ((1.0 - share) * (PLOT.height - 1) as f64).round() as usize
}

fn across(share: f64) -> usize {
    PLOT.x + (share.clamp(0.0, 1.0) * (PLOT.width - 1) as f64).round() as usize
}

fn shortened(text: &str, most: usize) -> String {
    let text = printable(text);
    if text.chars().count() <= most {
        text
    } else {
        text.chars().take(most - 3).chain("...".chars()).collect()
    }
}

/// The cells of `count` that pixel `index` of `pixels` covers: at least one, if there is any.
fn covered(index: usize, pixels: usize, span: f64, count: usize) -> std::ops::Range<usize> {
    let edge = |index: usize| (index as f64 * span / pixels as f64) as usize;
    let start = edge(index).min(count.saturating_sub(1));
    start..edge(index + 1).max(start + 1).min(count)
}

fn draw_powers(scene: &mut Scene, columns: &Columns) {
    let all = columns.all();
    let span = columns.samples as f64 / columns.samples_per_column();
    let power = |x: usize, y: usize| {
        let cells = all[covered(x, PLOT.width, span, all.len())].iter();
        let cells = cells.flat_map(|column| {
            &column[covered(PLOT.height - 1 - y, PLOT.height, column.len() as f64, column.len())]
        });
        cells.fold(0.0, |a, &b| b.max(a))
    };
    let powers: Vec<f32> =
        (0..PLOT.height).flat_map(|y| (0..PLOT.width).map(move |x| power(x, y))).collect();
    let mut sounding: Vec<f32> = powers.iter().copied().filter(|&power| power > 0.0).collect();
    let peak = quantile(&mut sounding, 1.0).max(1e-30);
    let floor = quantile(&mut sounding, 0.5).max(peak * 1e-7);
    let (low_db, high_db) = (-3.0, (10.0 * (peak / floor).log10()).max(20.0));
    let colors = powers
        .iter()
        .map(|power| color((10.0 * (power / floor).log10() - low_db) / (high_db - low_db)))
        .collect();
    scene.shapes.push(Shape::Image(PLOT, colors));

    let ramp =
        (0..SCALE.height).flat_map(|y| [color(1.0 - y as f32 / SCALE.height as f32); SCALE.width]);
    scene.shapes.push(Shape::Image(SCALE, ramp.collect()));
    for (share, label) in ticks(low_db.into(), high_db.into()) {
        scene.fill(SCALE.x + SCALE.width, height_of(share), TICK, 1, INK);
        scene.text(
            SCALE.x + SCALE.width + 2 * TICK,
            height_of(share) - LINE_HEIGHT / 2,
            label,
            INK,
        );
    }
    scene.text(SCALE.x, SCALE.y - 44, "dB over", INK);
    scene.text(SCALE.x, SCALE.y - 28, "median", INK);
}

fn color(share: f32) -> Color {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f32;
    let index = (place as usize).min(RAMP.len() - 2);
    let between = |low: u8, high: u8| {
        f32::from(low) + (f32::from(high) - f32::from(low)) * (place - index as f32)
    };
    [0, 1, 2].map(|part| between(RAMP[index][part], RAMP[index + 1][part]) as u8)
}

/// Round values from `low` to `high`: how far along each is, and its label.
fn ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let least = (high - low) / 10.0;
    let decade = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .map(|factor| factor * decade)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * decade);
    let decimals = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let values = ((low / step).ceil() as i64..=(high / step).floor() as i64)
        .map(|count| count as f64 * step);
    values.map(|value| ((value - low) / (high - low), format!("{value:.decimals$}"))).collect()
}

fn draw_time_axis(scene: &mut Scene, duration_s: f64) {
    let bottom = PLOT.y + PLOT.height;
    for (share, label) in ticks(0.0, duration_s) {
        scene.fill(across(share), bottom, 1, TICK, INK);
        scene.text(
            across(share).saturating_sub(text_width(&label) / 2),
            bottom + TICK + 2,
            label,
            INK,
        );
    }
    scene.text(across(0.5) - text_width("Time (s)") / 2, bottom + 28, "Time (s)", INK);
}

/// Flags are ticks above the plot, and deliveries are lines through it. Labels go where there is room.
fn draw_marks(scene: &mut Scene, marks: &[Mark], duration_s: f64) {
    let mut legend_x = PLOT.x;
    let mut labels: Vec<(usize, std::ops::Range<usize>)> = Vec::new();
    for (kind, name, color) in
        [(MarkKind::Delivery, "deliveries", DELIVERY), (MarkKind::Flag, "flags", FLAG)]
    {
        let marks = marks.iter().filter(|mark| mark.kind == kind && mark.time_s.is_finite());
        let legend = format!("{name}: {}", marks.clone().count());
        scene.fill(legend_x, HEIGHT - 23, 10, 10, color);
        scene.text(legend_x + 15, HEIGHT - 26, &*legend, INK);
        legend_x += text_width(&legend) + 40;
        let mut drawn = [false; WIDTH];
        for mark in marks {
            let x = across(mark.time_s / duration_s);
            if std::mem::replace(&mut drawn[x], true) {
                continue;
            }
            scene.fill(
                x,
                PLOT.y - 10,
                2,
                if kind == MarkKind::Delivery { PLOT.height + 10 } else { 10 },
                color,
            );
            let label = shortened(&mark.label, LONGEST_LABEL);
            let start = x
                .saturating_sub(text_width(&label) / 2)
                .clamp(PLOT.x, PLOT.x + PLOT.width - text_width(&label));
            let span = start..start + text_width(&label) + CHARACTER_WIDTH;
            let is_free = |row: &usize| {
                labels.iter().all(|(other_row, other)| {
                    other_row != row || other.end <= span.start || span.end <= other.start
                })
            };
            if let Some(row) = (0..LABEL_ROWS).find(is_free).filter(|_| !label.is_empty()) {
                scene.text(start, PLOT.y - 12 - (row + 1) * LINE_HEIGHT, label, color);
                labels.push((row, span));
            }
        }
    }
}
