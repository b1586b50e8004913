//! What the service does by the clock, and what it learns of its input.

use super::{LINK, Service};
use crate::{health::Cause, moment::Moment};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Far longer than any radio's buffer.
const STALL: Duration = Duration::from_secs(5);

impl Service {
    /// The receiver is at work, and has met this many more trails.
    pub fn listened(&self, trails: u32) {
        self.change(|state| {
            state.link.count_trails(trails, Moment::now());
            state.totals.trails += u64::from(trails);
        });
    }

    /// Samples have come from a stream, and more should. With `false`, no more are expected.
    pub fn expect_samples(&self, is_expected: bool) {
        self.change(|state| state.samples_came = is_expected.then(Instant::now));
    }

    /// Several times a second.
    pub fn watch(&self) {
        let now = Moment::now();
        self.change(|state| {
            state.queue.expire(now);
            state.alarms.end_old_events(now);
            if let Some(came) = state.samples_came {
                let text = "the input has stalled, and no alert can arrive until it gives samples";
                state.alarms.set(Cause::Input, (came.elapsed() > STALL).then(|| text.into()), now);
            }
            let last = state.link.heard_utc.unwrap_or(self.started);
            let is_overdue =
                self.config.expect_heartbeat.is_some_and(|limit| now.apart(last) > limit);
            let text = || format!("no heartbeat or other message has come since {last}");
            state.alarms.set(Cause::Heartbeat, is_overdue.then(text), now);
        });
    }

    /// Every second or two.
    pub fn retry_log(&self) {
        let is_mended = self.change(|state| {
            let was_failing = state.log.fault().is_some();
            state.log.save();
            state.versions.alerts += u64::from(was_failing && state.log.fault().is_none());
            was_failing && state.log.fault().is_none()
        });
        if is_mended {
            self.settle_all();
        }
    }

    /// At the start, and about once a minute. Its write finds a full disk before an alert does.
    pub fn tidy(self: &Arc<Self>) {
        self.change(|state| state.log.remember(LINK, &state.link));
        self.settle_all();
        self.retry_held();
    }
}
