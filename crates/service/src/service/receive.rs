//! From a delivered frame to the log, the page and the user's command.

use super::{LINK, Service, State, locked};
use crate::entry::cap_in;
use crate::health::Cause;
use crate::log::{Outcome, Received};
use crate::{Report, ServiceError, moment::Moment, priority::Priority};
use meteorgram_files::FileError;
use meteorgram_network::{
    Alert, Arrival, Held, HeldStore, HookError, Rejection, RepeatFilter, Task,
};
use meteorgram_protocol::{Body, CapAlert, Flag, hex};
use std::fs;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The longest that an alert stays in a send queue, and so the oldest that may still be on the air.
pub(crate) const LONGEST_LIFE: Duration = Duration::from_secs(7 * 24 * 3600);

/// An Update or a Cancel that came before its alert is looked for among so many.
const LOOK_BACK: i64 = 1000;

const UNFINISHED: &str = "WHERE hook = 'pending' OR NOT is_settled";

impl State {
    /// The row of `alert`, if it is no new one. A log that cannot be read loses no alert.
    fn earlier(&self, alert: &Alert, now: Moment) -> Option<Received> {
        let is_same = |row: &Received| row.body == alert.body && row.flag == alert.flag;
        let (clauses, values) = (
            "WHERE body = ? AND flag = ? ORDER BY id DESC LIMIT 1",
            (alert.body.as_bytes(), alert.flag.word()),
        );
        let row =
            self.log.received.select(&self.log.connection, clauses, values, is_same).ok()?.pop()?;
        // The same words may be a new alert. The receiver knows, except just after its start.
        let (began, last_before) = self.receiver_began;
        let was_on_air = row.id <= last_before
            && began.elapsed() < RepeatFilter::LIFE
            && now.apart(row.heard_utc) < LONGEST_LIFE;
        (was_on_air || alert.is_protected() || alert.cap().is_some()).then_some(row)
    }

    /// Marks the alerts that `new` replaces, and `new` itself if its replacement came first.
    fn link_replacements(&mut self, new: &mut Received, cap: &CapAlert) {
        let (log, is_cap) = (&self.log, |row: &Received| row.cap_xml.is_some());
        let select = |clauses, value: String| {
            log.received.select(&log.connection, clauses, [value], is_cap).unwrap_or_default()
        };
        let named = cap.references.iter().flat_map(|id| {
            select("WHERE cap_identifier = ? ORDER BY id DESC LIMIT 20", id.tag.to_string())
        });
        let recent = format!(
            "WHERE id > {} AND cap_xml IS NOT NULL AND instr(cap_references, ?)",
            new.id - LOOK_BACK
        );
        // Anyone can send an unprotected Cancel, so it ends no protected alert.
        let may_end =
            |later: &Received, earlier: &Received| later.pad.is_some() || earlier.pad.is_none();
        for mut other in Vec::from_iter(named.chain(select(&recent, cap.id.tag.to_string()))) {
            let Some(other_cap) = cap_in(&other.plain) else { continue };
            if other_cap.replaces(cap) && may_end(&other, new) {
                new.replaced_by = Some(other.id);
            } else if cap.replaces(&other_cap) && may_end(new, &other) {
                other.replaced_by = Some(new.id);
                self.log.received.put(other);
            }
        }
    }

    fn amend(&mut self, id: i64, amend: impl FnOnce(&mut Received)) -> bool {
        let Some(mut row) = self.log.received.get(&self.log.connection, id) else { return false };
        amend(&mut row);
        self.log.received.put(row);
        self.versions.alerts += 1;
        true
    }

    fn heard(&mut self, arrival: Arrival) {
        (self.link.heard_utc, self.link.level_dbfs) = (Some(Moment::now()), arrival.level_dbfs);
        self.log.remember(LINK, &self.link);
        self.versions.status += 1;
    }
}

impl Service {
    /// Deals with what the receiver delivered. When this returns it is on the disk, if the disk takes it.
    pub fn take(self: &Arc<Self>, flag: Flag, body: &Body, arrival: Arrival) {
        match self.config.network.examine_anyway(flag, body).map(|examined| examined.alert) {
            Ok(alert) => _ = self.keep(&alert, arrival, true),
            Err(Rejection::Heartbeat) => self.change(|state| {
                state.totals.heartbeats += 1;
                state.heard(arrival);
            }),
            Err(rejection) => self.reject(flag, body, &rejection),
        }
    }

    /// The receiver has lost its memory of messages, and will deliver those on the air again.
    pub fn receiver_began(&self) {
        self.change(|state| state.receiver_began = (Instant::now(), state.log.received.last_id()));
    }

    /// False if there is no such alert.
    pub fn acknowledge(&self, id: i64) -> bool {
        self.change(|state| {
            state.amend(id, |row| _ = row.acknowledged_utc.get_or_insert(Moment::now()))
        })
    }

    /// Acknowledges every alert up to `id`.
    pub fn acknowledge_through(&self, id: i64) {
        self.change(|state| {
            state.acknowledged_through =
                id.min(state.log.received.last_id()).max(state.acknowledged_through);
            state.log.remember(super::ACKNOWLEDGED_THROUGH, &state.acknowledged_through);
            state.versions.alerts += 1;
        });
    }

    /// Returns whether the alert is on the disk.
    fn keep(self: &Arc<Self>, alert: &Alert, arrival: Arrival, is_from_air: bool) -> bool {
        let now = Moment::now();
        let (row, is_new, is_saved) = self.change(|state| {
            let earlier = state.earlier(alert, now).map(|row| Received { heard_utc: now, ..row });
            let is_new = earlier.is_none();
            let row = earlier.unwrap_or_else(|| self.new_row(state, alert, arrival, now));
            if is_from_air {
                state.heard(arrival);
            }
            state.log.received.put(row.clone());
            state.log.save();
            state.versions.alerts += 1;
            (row, is_new, state.log.fault().is_none())
        });
        if is_new {
            self.run_hook(row.id, alert);
        }
        if !row.is_settled {
            self.settle(&row, is_saved);
        }
        if is_new {
            (self.config.report)(Report::Alert(alert.clone().into(), arrival));
        }
        is_saved
    }

    fn new_row(&self, state: &mut State, alert: &Alert, arrival: Arrival, now: Moment) -> Received {
        let has_file = alert.cap().is_some() && self.config.cap_folder.is_some();
        let mut row = Received {
            id: state.log.received.last_id() + 1,
            received_utc: now,
            heard_utc: now,
            flag: alert.flag,
            body: alert.body.clone(),
            plain: alert.plain.clone(),
            pad: alert.pad.clone(),
            priority: Priority::on_arrival(alert),
            // An alert has only text for keys, so it always serializes.
            fields: arrival.json_line(alert).unwrap_or_default(),
            cap_xml: alert.cap().map(meteorgram_cap::xml_element),
            hook: if self.config.on_alert.is_some() { Outcome::Pending } else { Outcome::NoHook },
            is_settled: !(has_file || alert.is_protected()),
            acknowledged_utc: None,
            replaced_by: None,
        };
        alert.cap().inspect(|cap| state.link_replacements(&mut row, cap));
        row
    }

    fn alert_of(&self, row: &Received) -> Alert {
        let Received { flag, body, plain, pad, .. } = row.clone();
        self.config.network.alert(flag, body, plain, pad, Moment::now().unix_s())
    }

    fn run_hook(self: &Arc<Self>, id: i64, alert: &Alert) {
        let service = self.clone();
        let done = move |outcome: Result<(), HookError>| match outcome {
            // It was cut short, so it stays pending.
            Err(_) if service.is_stopping() => {}
            outcome => service.change(|state| {
                let failure = outcome.err().map(|error| error.to_string());
                if let Some(failure) = &failure {
                    state.alarms.set(
                        Cause::Hook,
                        Some(format!("{failure}, for alert {id}")),
                        Moment::now(),
                    );
                }
                state.amend(id, |row| row.hook = failure.map_or(Outcome::Done, Outcome::Failed));
            }),
        };
        if let Some(hook) = &*locked(&self.on_alert) {
            hook.start(Task { can_wait: true, ..Task::of(alert, done) });
        }
    }

    fn unfinished(&self) -> rusqlite::Result<Vec<Received>> {
        let log = &locked(&self.state).log;
        log.received.select(&log.connection, UNFINISHED, [], |row| !row.is_settled)
    }

    pub(super) fn rerun_hooks(self: &Arc<Self>) -> Result<(), ServiceError> {
        let rows = self.unfinished().map_err(|error| FileError::new(&self.config.log, error))?;
        for row in
            rows.iter().filter(|row| row.hook == Outcome::Pending && self.config.on_alert.is_some())
        {
            self.note(format!("the command for alert {} had not finished, and runs again", row.id));
            self.run_hook(row.id, &self.alert_of(row));
        }
        Ok(())
    }

    /// Writes the alert's CAP file and spends its pad's page. The page comes only after the log, so
    /// that a kill in between loses nothing; until then the log refuses the replay.
    fn settle(&self, row: &Received, is_saved: bool) -> bool {
        let written = self
            .config
            .cap_folder
            .as_ref()
            .map_or(Ok(()), |folder| folder.write(&self.alert_of(row)));
        let spent = match (is_saved && row.pad.is_some())
            .then(|| self.config.network.receive(row.flag, &row.body))
        {
            Some(Err(Rejection::Pad(error))) => Err(error.to_string()),
            _ => Ok(()),
        };
        match written.map_err(|error| error.to_string()).and(spent) {
            Ok(()) => {
                is_saved && self.change(|state| state.amend(row.id, |row| row.is_settled = true))
            }
            Err(fault) => {
                self.alarm(Cause::Files, Some(fault));
                false
            }
        }
    }

    /// Tries again what a kill or a full disk left undone.
    pub(super) fn settle_all(&self) {
        let rows = self.unfinished().unwrap_or_default();
        let is_saved = |row: &Received| locked(&self.state).log.received.is_saved(row.id);
        if rows.iter().filter(|row| !row.is_settled && !self.settle(row, is_saved(row))).count()
            == 0
        {
            self.alarm(Cause::Files, None);
        }
    }

    fn reject(&self, flag: Flag, body: &Body, rejection: &Rejection) {
        self.change(|state| state.totals.rejected += 1);
        self.warn(format!("a message to {flag} is rejected: {rejection}"));
        if !rejection.awaits_pad() {
            return;
        }
        let fate = match self.held.hold(flag, body, 0) {
            Ok(_) => "is held until a pad opens it".into(),
            Err(error) => {
                format!("cannot be held ({error}); its T and INF were {}", hex(body.as_bytes()))
            }
        };
        self.alarm(Cause::Pad, Some(format!("a protected message {fate}: {rejection}")));
        let files = self.held.files().unwrap_or_default();
        for file in &files[..files.len().saturating_sub(HeldStore::CAPACITY)] {
            self.warn(format!("too many messages are held, so {} goes", file.display()));
            let _ = fs::remove_file(file);
        }
    }

    /// Raises the held messages that a pad now opens.
    pub(super) fn retry_held(self: &Arc<Self>) {
        for file in self.held.files().unwrap_or_default() {
            let Ok(held) = Held::read(&file) else { continue };
            let is_done = match self
                .config
                .network
                .examine_anyway(held.flag, &held.body)
                .map(|it| it.alert)
            {
                Ok(alert) => {
                    self.note(format!(
                        "a message that was held for {} min is opened",
                        held.age.as_secs() / 60
                    ));
                    self.keep(&alert, Arrival::default(), false)
                }
                Err(rejection) => !rejection.awaits_pad(),
            };
            if is_done {
                // One that stays does no harm, since the log has its alert.
                let _ = fs::remove_file(file);
            }
        }
    }
}
