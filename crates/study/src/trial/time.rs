//! Dates and times of a trial.

use crate::StudyError;
use meteorgram_protocol::Trial;
use std::time::{SystemTime, UNIX_EPOCH};
use std::{fmt, str::FromStr};
use toml::value::{Datetime, Offset};

const DAY_S: u32 = 86_400;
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
        let Datetime { date, time, offset } = text.parse().ok()?;
        let (date, time) = (date?, time?);
        let wanted = (date.year.into(), date.month.into(), date.day.into());
        let midnights: Vec<u32> = (0..LATEST_S as u32).step_by(DAY_S as usize).collect();
        let day = midnights.binary_search_by_key(&wanted, |&it| Self(it.into()).date()).ok()?;
        let east_minutes = if let Offset::Custom { minutes } = offset? { minutes } else { 0 };
        let minutes = i16::from(time.hour) * 60 + i16::from(time.minute) - east_minutes;
        let seconds = f64::from(time.second) + f64::from(time.nanosecond) / 1e9;
        let unix_s = f64::from(midnights[day]) + 60.0 * f64::from(minutes) + seconds;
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
        let ((year, month, day), time) = (self.date(), self.0 as u32 % DAY_S);
        let (hour, minute, second) = (time / 3600, time / 60 % 60, time % 60);
        write!(f, "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
    }
}
