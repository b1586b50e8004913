//! How the sky of a link follows from the reference sky.

use super::{Link, geometry::Geometry};
use crate::{
    Channel, ChannelError, Path, Sky,
    error::check,
    math::{phasor, power_ratio},
    sky::{RATE_EXPONENT, REFERENCE_BIT_RATE},
};
use serde::{Deserialize, Serialize};

/// A swing of this much about a mean of 1 is 4 to 1.
const SWING: f64 = 0.6;
const BUSIEST_HOUR: f64 = 6.0;
const QUIETEST_MONTH: u8 = 2;
const MONTHS_RISING: f64 = 5.0;
/// Beyond this, more margin would only add weak trails beneath strong ones that overlap.
const MOST_MARGIN_AS_RATE_DB: f64 = 20.0;

/// A time of day and of year. What is left out takes its mean rate of trails.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct When {
    /// Local solar time at the middle of the path: 0 to 24.
    pub local_hour: Option<f64>,
    /// 1 to 12, in the northern hemisphere.
    pub month: Option<u8>,
}

impl When {
    /// How many times more often than on average trails come.
    pub fn rate_factor(&self) -> Result<f64, ChannelError> {
        let mut factor = 1.0;
        if let Some(hour) = self.local_hour {
            check("local_hour", hour, 0.0..=24.0)?;
            factor *= 1.0 + SWING * phasor((hour - BUSIEST_HOUR) / 24.0).re;
        }
        if let Some(month) = self.month {
            check("month", month.into(), 1.0..=12.0)?;
            let since = f64::from((month + 12 - QUIETEST_MONTH) % 12);
            let height = (since / MONTHS_RISING).min((12.0 - since) / (12.0 - MONTHS_RISING));
            factor *= 1.0 - SWING * phasor(height / 2.0).re;
        }
        Ok(factor)
    }
}

impl Link {
    /// The reference sky, scaled to this link by [`LAWS`].
    pub fn sky(&self, when: When) -> Result<Sky, ChannelError> {
        let trial = Self::default();
        let margin_db =
            |link: &Self| link.budget(REFERENCE_BIT_RATE, link.site).map(|it| it.margin[0].0);
        let gained_db = margin_db(self)? - margin_db(&trial)?;
        let as_rate_db = gained_db.min(MOST_MARGIN_AS_RATE_DB);
        let duration = |link: &Self| {
            let megahertz = link.frequency_mhz.0;
            Geometry::new(link.distance_km).secant_squared / (megahertz * megahertz)
        };
        Ok(Sky {
            rate_factor: power_ratio(RATE_EXPONENT * as_rate_db) * when.rate_factor()?,
            level_offset_db: gained_db - as_rate_db,
            mean_tau_s: Sky::default().mean_tau_s * (duration(self) / duration(&trial)),
        })
    }

    /// The channel that has [`Link::sky`] as its path.
    pub fn channel(&self, when: When) -> Result<Channel, ChannelError> {
        Ok(Path::Sky(self.sky(when)?).into())
    }
}

/// One rule that a plan rests on, in words for a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Law {
    /// What it is about.
    pub subject: &'static str,
    /// What it says.
    pub statement: &'static str,
    /// Why it is believed.
    pub basis: Basis,
}

/// Why a [`Law`] is believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Basis {
    /// It comes from this source.
    Source(&'static str),
    /// Nothing measured supports it.
    Assumption,
}

const fn sourced(subject: &'static str, statement: &'static str, source: &'static str) -> Law {
    Law { subject, statement, basis: Basis::Source(source) }
}

const fn assumed(subject: &'static str, statement: &'static str) -> Law {
    Law { subject, statement, basis: Basis::Assumption }
}

const PAPER: &str = "Holovan et al. (2026)";
const THULE_NORD: &str = "Fitted to the Thule-Nord trial, as Holovan et al. (2026) report it";
const RADIO_SCATTER: &str = "The American Meteor Society's notes on radio scatter";
const ITU: &str = "ITU-R P.843-1";

/// Every rule behind [`Link::budget`] and [`Link::sky`].
pub const LAWS: &[Law] = &[
    sourced(
        "Reference",
        "At an EPMR of 47 dB, 0.053 trails a second peak above 10 dB.",
        THULE_NORD,
    ),
    assumed(
        "Reference",
        "That rate is the mean over day and year at 40 MHz and 720 km, at a site of average noise.",
    ),
    sourced(
        "Power and gains",
        "The rate of trails goes as the margin to the power 0.535.",
        THULE_NORD,
    ),
    assumed("Power and gains", "A narrower beam sees as many trails as a wide one of equal EPMR."),
    assumed(
        "Power and gains",
        "Margin beyond 20 dB over the trial link makes trails stronger and adds no weak ones.",
    ),
    sourced(
        "Noise",
        "Galactic noise is -K - 27.7 log f + 10 log B dBW, with K from 127.2 to 136.8.",
        PAPER,
    ),
    assumed("Noise", "Man-made noise and the receiver's own are below the galactic noise."),
    sourced("Path loss", "A usable trail loses 167 to 177 dB over 720 km.", PAPER),
    assumed("Path loss", "That loss is for 40 MHz."),
    sourced(
        "Frequency",
        "Echo power goes as the cube of the wavelength, and duration as its square.",
        RADIO_SCATTER,
    ),
    assumed(
        "Distance",
        "Echo power goes as the inverse cube of the range to a trail 95 km above the middle of \
         the path. The patch of sky that both stations see keeps its size.",
    ),
    sourced(
        "Distance",
        "Duration goes as the squared secant of the angle of incidence.",
        "ITU-R P.843, at second hand and unchecked",
    ),
    sourced("Hour", "The rate varies 4 to 1 over the day, and peaks at 06:00 local time.", ITU),
    sourced("Season", "The rate varies 4 to 1 over the year, from February to July.", ITU),
    assumed(
        "Hour and season",
        "Both follow cosines between their extremes, and multiply. There are no showers, and the \
         link is in the northern hemisphere.",
    ),
];
