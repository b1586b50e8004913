//! Dates and times of a trial.

use crate::StudyError;
use jiff::Timestamp;
use meteorgram_protocol::Trial;
use std::time::{SystemTime, UNIX_EPOCH};
use std::{fmt, str::FromStr};

/// The start of 2106, a month before a frame's time runs out.
pub(super) const LATEST_S: f64 = 4_291_747_200.0;

/// A moment from 1970 to 2105. It is written like `2027-03-01T06:00:00Z`, or as `now`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct UtcTime(pub(super) f64);

impl UtcTime {
    /// What the system's clock says.
    pub fn now() -> Self {
        let since = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Self(since.as_secs_f64().min(LATEST_S))
    }

    pub(super) fn date(self) -> (u32, u32, u32) {
        Trial { unix_time: self.0 as u32, fill_bytes: 0 }.date()
    }

    /// Mean solar time at a longitude.
    pub(super) fn local_hour(self, longitude_deg: f64) -> f64 {
        (self.0 / 3600.0 + longitude_deg / 15.0).rem_euclid(24.0)
    }

    fn parse(text: &str) -> Option<Self> {
        let unix_s = text.parse::<Timestamp>().ok()?.as_duration().as_secs_f64();
        (0.0..LATEST_S).contains(&unix_s).then_some(Self(unix_s))
    }
}

impl FromStr for UtcTime {
    type Err = StudyError;

    fn from_str(text: &str) -> Result<Self, StudyError> {
        match text.trim() {
            "now" => Ok(Self::now()),
            trimmed => Self::parse(trimmed).ok_or_else(|| StudyError::Time(text.into())),
        }
    }
}

impl fmt::Display for UtcTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Timestamp::from_second(self.0 as i64).unwrap_or_default())
    }
}
