//! Times as agencies write them.

use jiff::{Timestamp, civil::DateTime, tz::Offset};
use meteorgram_protocol::cap::Minute;

/// The furthest that any clock is behind UTC.
const WESTERNMOST_S: i64 = 12 * 3600;

#[derive(Clone, Copy)]
pub(crate) struct Time {
    unix_s: i64,
    has_fraction: bool,
    /// Without one it is taken as UTC.
    pub has_zone: bool,
}

impl Time {
    pub fn parse(text: &str) -> Option<Self> {
        let zoned = text.parse::<Timestamp>().ok();
        let moment =
            zoned.or_else(|| Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok())?;
        let has_fraction = moment.subsec_nanosecond() != 0;
        Some(Self { unix_s: moment.as_second(), has_fraction, has_zone: zoned.is_some() })
    }

    pub fn rounded_down(self) -> Option<Minute> {
        Minute::at(self.unix_s)
    }

    /// Never earlier than it was meant, in whatever zone that was.
    pub fn rounded_up(self) -> Option<Minute> {
        let doubt_s = if self.has_zone { 0 } else { WESTERNMOST_S };
        Minute::at(self.unix_s + i64::from(self.has_fraction) + doubt_s + 59)
    }
}
