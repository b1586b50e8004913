//! The plots of a plan.

use super::{Choice, Outlook, time_above_s};
use crate::report::words::rounded;
use crate::report::{Axis, Plot, Series, Stroke};
use meteorgram_channel::{Quantile, Trail};
use meteorgram_protocol::BitRate;

/// The level from which a trail is drawn.
const FLOOR_DB: f64 = -6.0;
const MOST_TRAILS: usize = 300;

pub(super) fn receivers(choices: &[Choice], probability: f64) -> Plot {
    let reach = |choice: &Choice| {
        let last = choice.deliveries.times_s().last().copied();
        choice.time.time_s.or(last).unwrap_or(choice.time.low_s)
    };
    let end_s = 1.5 * choices.iter().map(reach).fold(0.0, f64::max);
    let mut series: Vec<Series> = (choices.iter().enumerate())
        .map(|(colour, choice)| {
            let (times_s, skies) = (choice.deliveries.times_s(), choice.skies as f64);
            let points = (0..=300).map(|step| end_s * f64::from(step) / 300.0);
            let points =
                points.map(|at| (at, times_s.partition_point(|&it| it <= at) as f64 / skies));
            let label = format!("{}, {} B", choice.mode, choice.payload_bytes);
            Series::new(label, colour, Stroke::Line, points)
        })
        .collect();
    let asked = [(0.0, probability), (end_s, probability)];
    series.push(Series::new(format!("asked for: {probability}"), 6, Stroke::Dashed, asked));
    let x = Axis::linear("Time from the start of sending, s", 0.0, end_s);
    Plot::new("Probability of delivery", x, Axis::linear("Probability", 0.0, 1.0), series)
}

pub(super) fn rates(choices: &[Choice], label: &str) -> Plot {
    let place = |rate: BitRate| f64::from(rate.bits_per_second());
    let tick = |rate| match choices.iter().any(|choice| choice.bit_rate == rate) {
        true => (place(rate), rate.to_string()),
        false => (place(rate), format!("{rate}: does not fit")),
    };
    let x = Axis::linear("Bit rate, bit/s", 600.0, 4200.0).with_ticks(BitRate::ALL.map(tick));
    let times = choices.iter().map(|it| (place(it.bit_rate), it.time));
    let medians = choices.iter().map(|it| (place(it.bit_rate), it.median));
    let series = vec![Series::of_times(label, 0, times), Series::of_times("Median", 2, medians)];
    Plot::fitted("The choice of bit rate", x, "Delivery time, s", series)
}

fn placed(outlooks: &[Outlook], first: u8) -> impl Iterator<Item = (f64, Quantile)> {
    (first..).map(f64::from).zip(outlooks.iter().map(|outlook| outlook.time))
}

pub(super) fn day(by_hour: &[Outlook], label: &str) -> Plot {
    let series = vec![Series::of_times(label, 0, placed(by_hour, 0))];
    Plot::fitted("The day's curve", Axis::hours("Local solar time"), "Delivery time, s", series)
}

pub(super) fn year(by_month: &[Outlook], label: &str) -> Plot {
    let series = vec![Series::of_times(label, 0, placed(by_month, 1))];
    Plot::fitted("The year's curve", Axis::months(), "Delivery time, s", series)
}

pub(super) fn sample_sky(trails: &[Trail], delivered_s: f64) -> Plot {
    let mut trails: Vec<&Trail> = trails.iter().collect();
    trails.sort_by(|a, b| b.peak_db.total_cmp(&a.peak_db));
    trails.truncate(MOST_TRAILS);
    let top_db = trails.first().map_or(0.0, |trail| trail.peak_db).max(10.0) + 3.0;
    let end_s = 1.1 * delivered_s;
    let outline = |(number, trail): (usize, &&Trail)| {
        let (start_s, life_s) = (trail.start_s, time_above_s(trail, FLOOR_DB).max(1e-9));
        let shown_s = life_s.min(end_s - start_s);
        let last_db = trail.peak_db + (FLOOR_DB - trail.peak_db) * shown_s / life_s;
        let points = [(start_s, FLOOR_DB), (start_s, trail.peak_db), (start_s + shown_s, last_db)];
        Series::new(if number == 0 { "trails" } else { "" }, 0, Stroke::Thin, points)
    };
    let mut series: Vec<Series> = trails.iter().enumerate().map(outline).collect();
    let moment = [(delivered_s, FLOOR_DB), (delivered_s, top_db)];
    let label = format!("delivered at {} s", rounded(delivered_s));
    series.push(Series::new(label, 1, Stroke::Line, moment));
    series.push(Series::new("the paper's 10 dB", 6, Stroke::Dashed, [(0.0, 10.0), (end_s, 10.0)]));
    let x = Axis::linear("Time from the start of sending, s", 0.0, end_s);
    let y = Axis::linear("Eb/N0 at 2400 bit/s, dB", FLOOR_DB, top_db);
    Plot::new("One sample sky", x, y, series)
}
