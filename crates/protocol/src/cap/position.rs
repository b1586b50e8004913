//! Where a station is.

use super::Point;
use serde::{Deserialize, Deserializer, de};
use std::str::FromStr;

const MILLIONTHS: f64 = 1e6;

/// A latitude and a longitude, to a millionth of a degree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    latitude: i32,
    longitude: i32,
}

/// Text that is no position.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "position {0:?} is not a latitude (-90 to 90) and a longitude (-180 to 180) in degrees, such as 64.14,-21.9"
)]
pub struct PositionError(String);

impl Position {
    pub(super) fn point(self) -> Point {
        let [latitude, longitude] = [self.latitude, self.longitude].map(f64::from);
        Point { latitude: latitude / MILLIONTHS, longitude: longitude / MILLIONTHS }
    }
}

impl FromStr for Position {
    type Err = PositionError;

    fn from_str(text: &str) -> Result<Self, PositionError> {
        let angle = |text: &str, limit: f64| {
            let degrees: f64 = text.trim().replace('\u{2212}', "-").parse().ok()?;
            (degrees.abs() <= limit).then(|| (degrees * MILLIONTHS).round() as i32)
        };
        let position = text.split_once(',').and_then(|(latitude, longitude)| {
            Some(Self { latitude: angle(latitude, 90.0)?, longitude: angle(longitude, 180.0)? })
        });
        position.ok_or_else(|| PositionError(text.into()))
    }
}

impl<'de> Deserialize<'de> for Position {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}
