//! Times to the minute.

use crate::compression::{Decoder, Encoder};
use jiff::{Timestamp, civil::DateTime, tz::Offset};
use std::fmt;

/// 2000-01-01 00:00 UTC, in seconds since 1970.
const EPOCH_UNIX_S: i64 = 946_684_800;
const BITS: usize = 26;

/// The weights of a time on the usual side of the one that it counts from, and on the other.
const OTHER_SIDE: [u32; 2] = [31, 1];

/// A minute of UTC, from 2000 to 2127.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Minute(u32);

/// The weight of a span by its number of binary digits: half an hour to three days is usual.
fn digit_weights() -> [u32; BITS + 1] {
    std::array::from_fn(|digits| if (6..=12).contains(&digits) { 8 } else { 1 })
}

impl Minute {
    /// The minute that holds this second since 1970.
    pub fn at(unix_s: i64) -> Option<Self> {
        let minutes = unix_s.checked_sub(EPOCH_UNIX_S)?.div_euclid(60);
        u32::try_from(minutes).ok().filter(|&minutes| minutes < 1 << BITS).map(Self)
    }

    /// Its start, in seconds since 1970.
    pub fn unix_s(self) -> i64 {
        EPOCH_UNIX_S + 60 * i64::from(self.0)
    }

    /// As CAP writes a time in UTC.
    pub fn cap_text(self) -> String {
        format!("{}-00:00", self.civil())
    }

    fn civil(self) -> DateTime {
        // Every minute is in range.
        Offset::UTC.to_datetime(Timestamp::from_second(self.unix_s()).unwrap_or_default())
    }

    pub(crate) fn write(self, encoder: &mut Encoder) {
        encoder.number(self.0, 1 << BITS);
    }

    pub(crate) fn read(decoder: &mut Decoder) -> Option<Self> {
        decoder.number(1 << BITS).map(Self)
    }

    /// The span to `other`, which is usually on the side that `looks_back` says.
    pub(super) fn write_span(self, encoder: &mut Encoder, other: Self, looks_back: bool) {
        encoder.flag(if looks_back { other > self } else { other < self }, OTHER_SIDE);
        let span = self.0.abs_diff(other.0);
        encoder.choice(span.checked_ilog2().map_or(0, |top| top as usize + 1), &digit_weights());
        if let Some(top) = span.checked_ilog2() {
            encoder.number(span - (1 << top), 1 << top);
        }
    }

    pub(super) fn read_span(self, decoder: &mut Decoder, looks_back: bool) -> Option<Self> {
        let is_earlier = decoder.flag(OTHER_SIDE)? != looks_back;
        let span = match decoder.choice(&digit_weights())?.checked_sub(1) {
            Some(top) => i64::from((1 << top) + decoder.number(1 << top)?),
            None => 0,
        };
        Self::at(self.unix_s() + 60 * if is_earlier { -span } else { span })
    }
}

impl fmt::Display for Minute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = self.civil();
        write!(f, "{} {:02}:{:02} UTC", time.date(), time.hour(), time.minute())
    }
}
