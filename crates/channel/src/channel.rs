//! The description of a link, as a scenario file or the command line gives it.

use crate::trail::LEVELS_DB;
use crate::{ChannelError, PerLink, Shape, Sky, Trail, error::check, sky::REFERENCE_BIT_RATE};
use meteorgram_protocol::BitRate;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

const FREQUENCIES_HZ: RangeInclusive<f64> = -1e8..=1e8;
const DRIFTS_HZ_PER_S: RangeInclusive<f64> = -1e3..=1e3;
const MOST_LINES: f64 = 64.0;

/// Everything between the sender's modulator and the receiver's samples.
///
/// The default is the reference sky. Whatever takes a channel validates it first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Channel {
    /// How the signal arrives.
    pub path: Path,
    /// The noise power over the whole sampled band, against a full-scale complex tone: -120 to 0.
    /// Every other level is relative to it, so it acts as the receiver's gain.
    pub noise_dbfs: f64,
    /// Whether the noise is added. Without it, all else keeps its level.
    pub noise: bool,
    /// How far the carrier is high: up to half the sample rate either way. Drawn within 100 Hz.
    pub carrier_offset_hz: PerLink,
    /// How fast the sender's bit clock runs: within 100,000 ppm. Drawn within 50 ppm.
    pub clock_error_ppm: PerLink,
    /// The share of the first frame that is skipped: 0 to 1. Drawn over that range.
    pub start_position: PerLink,
    /// Impulse noise.
    pub impulses: Option<Impulses>,
    /// An unmodulated carrier.
    pub interferer: Option<Interferer>,
    /// Up to 64 more of them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub carriers: Vec<Interferer>,
    /// Mains hum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hum: Option<Hum>,
    /// Whether the received spectrum is mirrored about 0 Hz.
    pub inverted: bool,
}

/// How the signal arrives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Path {
    /// At one level, with a phase drawn from the seed.
    Steady {
        /// Eb/N0 at the transmission's own bit rate: -30 to 120.
        eb_n0_db: f64,
    },
    /// Over random trails.
    Sky(Sky),
    /// Over these trails, in any order.
    Trails(Vec<Trail>),
    /// Not at all.
    NoSignal,
}

/// Short bursts, at random times or in step with the mains.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Impulses {
    /// Their mean rate: 0 to 10,000.
    pub rate_hz: f64,
    /// Their power over that of the noise: -30 to 120.
    pub level_db: f64,
    /// How long each lasts, 0 to 1, but one sample at least.
    #[serde(default)]
    pub duration_s: f64,
    /// Whether they come at equal intervals, as a power line's sparks do.
    #[serde(default, skip_serializing_if = "is_default")]
    pub periodic: bool,
}

/// An unmodulated carrier that is always there.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Interferer {
    /// Its distance from the centre: up to half the sample rate either way.
    pub frequency_hz: f64,
    /// The level of a signal of equal power on this path: -30 to 120.
    pub level_db: f64,
    /// How fast its frequency rises: within 1000 Hz a second.
    #[serde(default, skip_serializing_if = "is_default")]
    pub drift_hz_per_s: f64,
}

/// The mains and its harmonics, alike on I and Q. Harmonic n has 1/n of the amplitude of the first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Hum {
    /// The frequency of the first: 10 to 400.
    pub mains_hz: f64,
    /// The level of a signal with the power of the first: -30 to 120.
    pub level_db: f64,
    /// How many there are, the first included: 1 to 64.
    pub harmonics: u8,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Hum {
    /// Hum from its parts.
    pub const fn new(mains_hz: f64, level_db: f64, harmonics: u8) -> Self {
        Self { mains_hz, level_db, harmonics }
    }
}

impl Impulses {
    /// Impulses of one sample each.
    pub const fn new(rate_hz: f64, level_db: f64) -> Self {
        Self { rate_hz, level_db, duration_s: 0.0, periodic: false }
    }

    /// The same at equal intervals.
    pub const fn periodic(rate_hz: f64, level_db: f64) -> Self {
        Self { periodic: true, ..Self::new(rate_hz, level_db) }
    }
}

impl Interferer {
    /// A carrier as strong as a signal at `level_db`.
    pub const fn new(frequency_hz: f64, level_db: f64) -> Self {
        Self { frequency_hz, level_db, drift_hz_per_s: 0.0 }
    }

    /// The same, drifting.
    pub const fn drifting(self, drift_hz_per_s: f64) -> Self {
        Self { drift_hz_per_s, ..self }
    }
}

impl Default for Channel {
    fn default() -> Self {
        Self::reference_sky()
    }
}

impl From<Path> for Channel {
    fn from(path: Path) -> Self {
        Self {
            path,
            noise_dbfs: -45.0,
            noise: true,
            carrier_offset_hz: PerLink::Auto,
            clock_error_ppm: PerLink::Auto,
            start_position: PerLink::Auto,
            impulses: None,
            interferer: None,
            carriers: Vec::new(),
            hum: None,
            inverted: false,
        }
    }
}

impl Channel {
    /// A steady signal in white noise, on frequency and on time.
    pub fn steady(eb_n0_db: f64) -> Self {
        Path::Steady { eb_n0_db }.into()
    }

    /// The fixed channel on which receivers are compared.
    pub fn reference_sky() -> Self {
        Path::Sky(Sky::default()).into()
    }

    /// White noise and no signal.
    pub fn noise_only() -> Self {
        Path::NoSignal.into()
    }

    /// Reads the files that measured trails name. Relative names start at `folder`.
    pub fn read_gains(&mut self, folder: &std::path::Path) -> Result<(), ChannelError> {
        if let Path::Trails(trails) = &mut self.path {
            for trail in trails {
                if let Shape::Measured(gains) = &mut trail.shape {
                    gains.read_from(folder)?;
                }
            }
        }
        Ok(())
    }

    /// Checks every setting against its range.
    pub fn validate(&self) -> Result<(), ChannelError> {
        self.path.validate()?;
        check("noise_dbfs", self.noise_dbfs, -120.0..=0.0)?;
        self.check_frequencies(FREQUENCIES_HZ)?;
        if let PerLink::Fixed(ppm) = self.clock_error_ppm {
            check("clock_error_ppm", ppm, -1e5..=1e5)?;
        }
        if let PerLink::Fixed(position) = self.start_position {
            check("start_position", position, 0.0..=1.0)?;
        }
        if let Some(impulses) = self.impulses {
            check("impulses.rate_hz", impulses.rate_hz, 0.0..=1e4)?;
            check("impulses.level_db", impulses.level_db, LEVELS_DB)?;
            check("impulses.duration_s", impulses.duration_s, 0.0..=1.0)?;
        }
        if let Some(it) = self.interferer {
            check("interferer.level_db", it.level_db, LEVELS_DB)?;
            check("interferer.drift_hz_per_s", it.drift_hz_per_s, DRIFTS_HZ_PER_S)?;
        }
        check("the number of carriers", self.carriers.len() as f64, 0.0..=MOST_LINES)?;
        for it in &self.carriers {
            check("carriers.level_db", it.level_db, LEVELS_DB)?;
            check("carriers.drift_hz_per_s", it.drift_hz_per_s, DRIFTS_HZ_PER_S)?;
        }
        if let Some(hum) = self.hum {
            check("hum.mains_hz", hum.mains_hz, 10.0..=400.0)?;
            check("hum.level_db", hum.level_db, LEVELS_DB)?;
            check("hum.harmonics", hum.harmonics.into(), 1.0..=MOST_LINES)?;
        }
        Ok(())
    }

    /// Also refuses what the sample rate would alias.
    pub(crate) fn validate_at(
        &self,
        sample_rate_hz: f64,
        bit_rate: BitRate,
    ) -> Result<(), ChannelError> {
        check("sample_rate_hz", sample_rate_hz, bit_rate.bits_per_second().into()..=2e8)?;
        self.check_frequencies(-sample_rate_hz / 2.0..=sample_rate_hz / 2.0)?;
        self.validate()
    }

    fn check_frequencies(&self, band: RangeInclusive<f64>) -> Result<(), ChannelError> {
        if let PerLink::Fixed(offset) = self.carrier_offset_hz {
            check("carrier_offset_hz", offset, band.clone())?;
        }
        for it in &self.carriers {
            check("carriers.frequency_hz", it.frequency_hz, band.clone())?;
        }
        if let Some(hum) = self.hum {
            let highest_hz = hum.mains_hz * f64::from(hum.harmonics);
            check("hum.mains_hz times hum.harmonics", highest_hz, band.clone())?;
        }
        self.interferer.map_or(Ok(()), |it| check("interferer.frequency_hz", it.frequency_hz, band))
    }
}

impl Path {
    fn validate(&self) -> Result<(), ChannelError> {
        match self {
            Self::Steady { eb_n0_db } => check("eb_n0_db", *eb_n0_db, LEVELS_DB),
            Self::Sky(sky) => sky.validate(),
            Self::Trails(trails) => trails.iter().zip(1..).try_for_each(|(trail, number)| {
                trail
                    .validate()
                    .map_err(|cause| ChannelError::Trail { number, cause: cause.into() })
            }),
            Self::NoSignal => Ok(()),
        }
    }

    /// The bit rate at which this path's levels are Eb/N0.
    pub(crate) fn level_bit_rate(&self, sent: BitRate) -> f64 {
        let rate = if matches!(self, Self::Steady { .. }) { sent } else { REFERENCE_BIT_RATE };
        rate.bits_per_second().into()
    }
}
