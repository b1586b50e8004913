//! Measured echoes, one after another.

use super::link::{LONGEST, Station, air, trails, trials};
use meteorgram_channel::{ChannelError, Gains, Shape, Trail, Transmission};
use std::path::{Path, PathBuf};

const MOST_ECHOES: usize = 40;

/// The eleven echoes of the shared folder: `$METEORGRAM_SHARED`, or `shared` beside the checkout.
pub fn read() -> Result<Vec<Gains>, ChannelError> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    let shared = std::env::var_os("METEORGRAM_SHARED").map_or_else(beside, PathBuf::from);
    (1..=11).map(|number| Gains::read(shared.join(format!("echoes/echo{number:02}.csv")))).collect()
}

/// How many echoes, drawn at random and peaking at 10 dB, each of `count` longest messages needs.
pub fn needed(count: usize, echoes: &[Gains]) -> Vec<Option<usize>> {
    trials(count, |dice| {
        let (mut list, mut end_s) = (Vec::new(), 0.0);
        for _ in 0..MOST_ECHOES {
            let echo = &echoes[dice.below(echoes.len())];
            // The gap lets the receiver finish with one echo, and moves the next within the frame.
            let start_s = end_s + dice.between(0.5, 0.8);
            list.push(dice.scatter(Trail::new(start_s, 10.0, Shape::Measured(echo.clone()))));
            end_s = start_s + echo.duration_s();
        }
        let frame = dice.frame(LONGEST);
        let air = air(&trails(list.clone()), &Transmission::endless(frame.clone()), dice.seed());
        let mut station = Station::of(&frame);
        let time_s = station.wait_for(&frame, &mut [air], end_s + 0.5);
        station.expect_only(&[&frame]);
        time_s.map(|time_s| list.iter().filter(|trail| trail.start_s < time_s).count())
    })
}
