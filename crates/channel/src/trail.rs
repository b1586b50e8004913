//! One meteor trail.

use crate::{ChannelError, Gains, error::check};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

pub(crate) const LEVELS_DB: RangeInclusive<f64> = -30.0..=120.0;
/// The mean time constant of the reference sky.
pub(crate) const USUAL_TAU_S: f64 = 0.32;
pub(crate) const LONGEST_DELAY_S: f64 = 0.05;
/// Four months, over which an `f64` still places a bit to a hundred-thousandth.
pub(crate) const LONGEST_TIME_S: f64 = 1e7;

/// One reflection of the signal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Trail {
    /// When it appears at the receiver: 0 to 10,000,000.
    pub start_s: f64,
    /// Its greatest level, as Eb/N0 at 2400 bit/s: -30 to 120.
    pub peak_db: f64,
    /// Its phase when it appears: -360 to 360.
    #[serde(default)]
    pub phase_deg: f64,
    /// Its own frequency shift: -500 to 500.
    #[serde(default)]
    pub doppler_hz: f64,
    /// Its extra delay: 0 to 0.05.
    #[serde(default)]
    pub delay_s: f64,
    /// How its gain moves; by default under-dense with a time constant of 0.32 s.
    #[serde(default)]
    pub shape: Shape,
}

/// How a trail's gain moves with time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Shape {
    /// An instant rise, then an amplitude of exp(-t / tau).
    Underdense {
        /// The time constant: 0.001 to 1000.
        tau_s: f64,
    },
    /// An amplitude of (e x ln(1 / x))^(1/4), where x is the share of the duration gone, shared
    /// by four glints that beat against each other and agree at the peak.
    Overdense {
        /// How long it lasts: 0.001 to 1000.
        duration_s: f64,
        /// The glints' Doppler shifts are drawn within this: 0 (no fading) to 100.
        #[serde(default)]
        fading_hz: f64,
    },
    /// Gains from a file.
    Measured(Gains),
}

impl Default for Shape {
    fn default() -> Self {
        Self::Underdense { tau_s: USUAL_TAU_S }
    }
}

impl Trail {
    /// A trail with no phase, Doppler shift or delay of its own.
    pub const fn new(start_s: f64, peak_db: f64, shape: Shape) -> Self {
        Self { start_s, peak_db, phase_deg: 0.0, doppler_hz: 0.0, delay_s: 0.0, shape }
    }

    /// The same, with [`Shape::Underdense`].
    pub const fn underdense(start_s: f64, peak_db: f64, tau_s: f64) -> Self {
        Self::new(start_s, peak_db, Shape::Underdense { tau_s })
    }

    pub(crate) fn validate(&self) -> Result<(), ChannelError> {
        check("start_s", self.start_s, 0.0..=LONGEST_TIME_S)?;
        check("peak_db", self.peak_db, LEVELS_DB)?;
        check("phase_deg", self.phase_deg, -360.0..=360.0)?;
        check("doppler_hz", self.doppler_hz, -500.0..=500.0)?;
        check("delay_s", self.delay_s, 0.0..=LONGEST_DELAY_S)?;
        match &self.shape {
            Shape::Underdense { tau_s } => check("tau_s", *tau_s, 0.001..=1000.0),
            Shape::Overdense { duration_s, fading_hz } => {
                check("duration_s", *duration_s, 0.001..=1000.0)?;
                check("fading_hz", *fading_hz, 0.0..=100.0)
            }
            Shape::Measured(gains) => gains.validate(),
        }
    }
}
