//! What differs from link to link and then stays put.

use crate::{
    Channel, ChannelError, Path,
    random::{Random, Stream},
};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::{fmt, str::FromStr};

const DRAWN_CARRIER_HZ: f64 = 100.0;
const DRAWN_CLOCK_PPM: f64 = 50.0;

/// A value that is given or drawn. It is written as a number, `"drawn"` or `"auto"`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum PerLink {
    /// Drawn under a [`Path::Sky`], zero on any other path.
    #[default]
    Auto,
    /// Drawn from the seed, as the reference sky specifies.
    Drawn,
    /// This value.
    Fixed(f64),
}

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

impl From<f64> for PerLink {
    fn from(value: f64) -> Self {
        Self::Fixed(value)
    }
}

impl FromStr for PerLink {
    type Err = ChannelError;

    fn from_str(text: &str) -> Result<Self, ChannelError> {
        match text.trim().to_ascii_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "drawn" => Ok(Self::Drawn),
            other => other.parse().map(Self::Fixed).map_err(|_| ChannelError::PerLink(text.into())),
        }
    }
}

impl Serialize for PerLink {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Auto => serializer.serialize_str("auto"),
            Self::Drawn => serializer.serialize_str("drawn"),
            Self::Fixed(value) => serializer.serialize_f64(value),
        }
    }
}

impl<'de> Deserialize<'de> for PerLink {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberOrWord)
    }
}

struct NumberOrWord;

impl de::Visitor<'_> for NumberOrWord {
    type Value = PerLink;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, \"drawn\" or \"auto\"")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<PerLink, E> {
        Ok(value.into())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<PerLink, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<PerLink, E> {
        self.visit_f64(value as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<PerLink, E> {
        text.parse().map_err(E::custom)
    }
}
