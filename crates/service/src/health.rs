//! The alarms, and the record of trails. It does no I/O, and is told the time.

use crate::moment::Moment;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::time::Duration;

/// How long an alarm stands that tells of an event, and not of a state.
const EVENT_LIFE: Duration = Duration::from_secs(3600);

/// The trails are counted by quarters of an hour, for a day.
const QUARTER_S: i64 = 900;
const QUARTERS: i64 = 96;

/// What an alarm is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Cause {
    Log,
    Files,
    Input,
    Clipping,
    Silence,
    Heartbeat,
    Lost,
    Pad,
    Hook,
    Transmitter,
    Stopped,
    Unsent,
    Refused,
}

impl Cause {
    pub const ALL: [Self; 13] = [
        Self::Log,
        Self::Files,
        Self::Input,
        Self::Clipping,
        Self::Silence,
        Self::Heartbeat,
        Self::Lost,
        Self::Pad,
        Self::Hook,
        Self::Transmitter,
        Self::Stopped,
        Self::Unsent,
        Self::Refused,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    fn is_event(self) -> bool {
        matches!(self, Self::Lost | Self::Pad | Self::Hook | Self::Unsent)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Alarm {
    pub cause: Cause,
    pub text: String,
    pub since_utc: Moment,
}

/// What outlasts a restart.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LinkRecord {
    /// When the last heartbeat or new message came.
    pub heard_utc: Option<Moment>,
    pub level_dbfs: Option<f64>,
    /// By the number of the quarter since 1970. A quarter without listening has none.
    trails: BTreeMap<i64, u32>,
}

impl LinkRecord {
    /// Counts trails, or with none just that the receiver was listening.
    pub fn count_trails(&mut self, count: u32, now: Moment) {
        let quarter = now.unix_s() / QUARTER_S;
        let sum = self.trails.entry(quarter).or_default();
        *sum = sum.saturating_add(count);
        self.trails.retain(|&kept, _| (0..QUARTERS).contains(&(quarter - kept)));
    }

    /// The start of each quarter of the last day, and its trails.
    pub fn day(&self, now: Moment) -> impl Iterator<Item = (Moment, Option<u32>)> {
        let quarters = (1 - QUARTERS..=0).map(move |back| now.unix_s() / QUARTER_S + back);
        quarters.map(|quarter| {
            (Moment::at_unix_s(quarter * QUARTER_S), self.trails.get(&quarter).copied())
        })
    }
}

#[derive(Default)]
pub(crate) struct Alarms {
    active: BTreeMap<Cause, Alarm>,
    /// Each with whether it began.
    changed: Vec<(Alarm, bool)>,
}

impl Alarms {
    pub fn active(&self) -> impl Iterator<Item = &Alarm> {
        self.active.values()
    }

    pub fn take_changed(&mut self) -> Vec<(Alarm, bool)> {
        std::mem::take(&mut self.changed)
    }

    /// Raises the alarm with these words, or with none ends it. A state is told once, and an event each time that it differs.
    pub fn set(&mut self, cause: Cause, text: Option<String>, now: Moment) {
        match (text, self.active.get_mut(&cause)) {
            (None, _) => {
                self.changed.extend(self.active.remove(&cause).map(|alarm| (alarm, false)))
            }
            (Some(text), Some(alarm)) if !cause.is_event() => alarm.text = text,
            (Some(text), Some(alarm)) if alarm.text == text => alarm.since_utc = now,
            (Some(text), _) => {
                let alarm = Alarm { cause, text, since_utc: now };
                self.changed.push((alarm.clone(), true));
                self.active.insert(cause, alarm);
            }
        }
    }

    pub fn end_old_events(&mut self, now: Moment) {
        let is_old =
            |alarm: &&Alarm| alarm.cause.is_event() && now.apart(alarm.since_utc) >= EVENT_LIFE;
        for cause in Vec::from_iter(self.active().filter(is_old).map(|alarm| alarm.cause)) {
            self.set(cause, None, now);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_state_is_told_once_and_an_event_ends_after_an_hour() {
        let mut alarms = Alarms::default();
        for second in [0, 10, 3609, 3610] {
            let now = Moment::at_unix_s(second);
            alarms.set(Cause::Input, Some(format!("stalled at {second}")), now);
            if second <= 10 {
                alarms.set(Cause::Hook, Some("failed".into()), now);
            }
            alarms.end_old_events(now);
            assert_eq!(alarms.active().count(), if second < 3610 { 2 } else { 1 });
        }
        let told = Vec::from_iter(
            alarms.take_changed().iter().map(|(alarm, began)| (alarm.cause, *began)),
        );
        assert_eq!(told, [(Cause::Input, true), (Cause::Hook, true), (Cause::Hook, false)]);
    }

    #[test]
    fn a_week_of_trails_leaves_a_day_with_its_gaps() {
        let (mut record, minutes) = (LinkRecord::default(), 7 * 24 * 60);
        for minute in (0..minutes).filter(|minute| !(minutes - 30..minutes - 15).contains(minute)) {
            record.count_trails(2, Moment::at_unix_s(60 * minute));
        }
        let day = Vec::from_iter(record.day(Moment::at_unix_s(60 * minutes - 1)).map(|it| it.1));
        assert_eq!(
            (day.len(), &day[93..], record.trails.len()),
            (96, &[Some(30), None, Some(30)][..], 95)
        );
    }
}
