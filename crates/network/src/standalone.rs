//! What a network file says of a station that needs no host.

use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;
use toml::Spanned;

/// The tables `[clips]` and `[standalone]`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Standalone {
    /// The sound file of each voice number.
    pub clips: BTreeMap<u8, PathBuf>,
    /// The voice numbers that start the alarm.
    pub alarm: BTreeSet<u8>,
    /// Whether every message that is no clip starts it too.
    pub alarm_for_others: bool,
    /// How long the alarm pin is high, low, and at work in all.
    pub alarm_times: [Duration; 3],
    /// How often a clip is played.
    pub repeats: u8,
}

impl Default for Standalone {
    fn default() -> Self {
        let alarm_times = [2, 1, 180].map(Duration::from_secs);
        Self {
            clips: BTreeMap::new(),
            alarm: BTreeSet::new(),
            alarm_for_others: false,
            alarm_times,
            repeats: 3,
        }
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Keys {
    alarm: BTreeSet<u8>,
    alarm_for_others: bool,
    alarm_on_s: Option<Spanned<f64>>,
    alarm_off_s: Option<Spanned<f64>>,
    alarm_limit_s: Option<Spanned<f64>>,
    repeats: Option<std::num::NonZeroU8>,
}

impl Keys {
    /// A fault comes with its place in the file.
    pub(crate) fn with(&self, clips: BTreeMap<u8, PathBuf>) -> Result<Standalone, (usize, String)> {
        const LIMITS_S: [RangeInclusive<f64>; 3] = [0.1..=15.0, 0.0..=15.0, 0.1..=3600.0];
        let mut standalone = Standalone { clips, ..Standalone::default() };
        (standalone.alarm, standalone.alarm_for_others) =
            (self.alarm.clone(), self.alarm_for_others);
        standalone.repeats = self.repeats.map_or(standalone.repeats, u8::from);
        let given = [&self.alarm_on_s, &self.alarm_off_s, &self.alarm_limit_s];
        for ((given, limits), time) in
            given.into_iter().zip(LIMITS_S).zip(&mut standalone.alarm_times)
        {
            match given {
                Some(seconds) if limits.contains(seconds.get_ref()) => {
                    *time = Duration::from_secs_f64(seconds.get_ref().abs())
                }
                Some(seconds) => {
                    return Err((
                        seconds.span().start,
                        format!("give {} to {} seconds", limits.start(), limits.end()),
                    ));
                }
                None => {}
            }
        }
        Ok(standalone)
    }
}
