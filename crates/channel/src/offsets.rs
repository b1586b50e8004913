//! The values that one link has drawn.

use crate::random::{Random, Stream};
use crate::{Channel, Path, PerLink};

const DRAWN_CARRIER_HZ: f64 = 100.0;
const DRAWN_CLOCK_PPM: f64 = 50.0;

/// The values that one link has, given or drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Offsets {
    /// How far the carrier is high, before any inversion of the spectrum.
    pub carrier_offset_hz: f64,
    /// How fast the sender's bit clock runs.
    pub clock_error_ppm: f64,
    /// The share of the first frame that is skipped.
    pub start_position: f64,
}

impl Offsets {
    pub(crate) fn draw(channel: &Channel, seed: u64) -> Self {
        let mut random = Random::new(seed, Stream::Offsets);
        let choose = |setting, drawn| match (setting, &channel.path) {
            (PerLink::Fixed(value), _) => value,
            (PerLink::Drawn, _) | (PerLink::Auto, Path::Sky(_)) => drawn,
            (PerLink::Auto, _) => 0.0,
        };
        Self {
            carrier_offset_hz: choose(channel.carrier_offset_hz, random.within(DRAWN_CARRIER_HZ)),
            clock_error_ppm: choose(channel.clock_error_ppm, random.within(DRAWN_CLOCK_PPM)),
            start_position: choose(channel.start_position, random.uniform()),
        }
    }

    /// The sender's seconds in one of the receiver's.
    pub(crate) fn clock_ratio(&self) -> f64 {
        1.0 + self.clock_error_ppm * 1e-6
    }
}
