//! What differs from link to link and then stays put.

use crate::ChannelError;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::{fmt, str::FromStr};

/// A value that is given or drawn. It is written as a number, `"drawn"` or `"auto"`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum PerLink {
    /// Drawn under a [`Path::Sky`](crate::Path::Sky), zero on any other path.
    #[default]
    Auto,
    /// Drawn from the seed, as the reference sky specifies.
    Drawn,
    /// This value.
    Fixed(f64),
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
