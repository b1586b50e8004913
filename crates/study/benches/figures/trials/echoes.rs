//! Measured echoes, one after another.

use super::link::{CODED_PERIOD_S, LONGEST, Station, air, trails, trials};
use meteorgram_channel::{ChannelError, Gains, Shape, Trail, Transmission};
use meteorgram_protocol::AirMode;
use std::path::{Path, PathBuf};

const MOST_ECHOES: usize = 40;

/// The eleven echoes of the shared folder: `$METEORGRAM_SHARED`, or `shared` beside the checkout.
pub fn read() -> Result<Vec<Shape>, ChannelError> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    let shared = std::env::var_os("METEORGRAM_SHARED").map_or_else(beside, PathBuf::from);
    let read = |number| Gains::read(shared.join(format!("echoes/echo{number:02}.csv")));
    (1..=11).map(|number| read(number).map(Shape::Measured)).collect()
}

/// The mean number of echoes, each drawn from `shapes` and peaking at 10 dB, that `count` longest
/// messages need. It is infinite if one needs more than 40.
pub fn mean_needed(mode: AirMode, count: usize, shapes: &[Shape]) -> f64 {
    let needed: Option<usize> = needed(mode, count, shapes).into_iter().sum();
    needed.map_or(f64::INFINITY, |total| total as f64 / count as f64)
}

fn duration_s(shape: &Shape) -> f64 {
    match shape {
        Shape::Measured(gains) => gains.duration_s(),
        Shape::Underdense { tau_s } => 5.0 * tau_s,
        Shape::Overdense { duration_s, .. } => *duration_s,
        _ => unreachable!("no row has another shape"),
    }
}

fn needed(mode: AirMode, count: usize, shapes: &[Shape]) -> Vec<Option<usize>> {
    trials(count, |dice| {
        let (mut list, mut end_s) = (Vec::new(), 0.0);
        for _ in 0..MOST_ECHOES {
            let shape = &shapes[dice.below(shapes.len())];
            // The gap lets the receiver finish with one echo, and moves the next within the frame.
            let longest_gap_s = if mode == AirMode::Coded { 0.5 + CODED_PERIOD_S } else { 0.8 };
            let start_s = end_s + dice.between(0.5, longest_gap_s);
            list.push(dice.scatter(Trail::new(start_s, 10.0, shape.clone())));
            end_s = start_s + duration_s(shape);
        }
        let frame = dice.frame(mode, LONGEST);
        let air = air(&trails(list.clone()), &Transmission::endless(frame.clone()), dice.seed());
        let mut station = Station::of(&frame);
        let time_s = station.wait_for(&frame, &mut [air], end_s + 0.5);
        station.expect_only(&[&frame]);
        time_s.map(|time_s| list.iter().filter(|trail| trail.start_s < time_s).count())
    })
}
