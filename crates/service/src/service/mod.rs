//! The state that all threads share. Every change goes through [`Service::change`], which saves it before anyone sees it.

mod chores;
mod inbox;
mod receive;
mod send;
mod status;
mod submit;

pub(crate) use inbox::Inbox;
pub(crate) use receive::LONGEST_LIFE;
pub(crate) use submit::{Posting, Refusal};

use crate::entry::Standing;
use crate::health::{Alarm, Alarms, Cause, LinkRecord};
use crate::{Config, Report, ServiceError, log::Log, moment::Moment, queue::Queue, turns::Turns};
use meteorgram_network::{HeldStore, Hook, Task};
use serde_json::json;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

// The names in the log's table `memory`.
const ACKNOWLEDGED_THROUGH: &str = "acknowledged_through";
const LINK: &str = "link";
const IS_STOPPED: &str = "is_stopped";
const HEARTBEAT_SENT: &str = "heartbeat_sent";
const TURNS: &str = "turns";

pub(crate) struct Service {
    pub config: Config,
    stop: &'static AtomicBool,
    started: Moment,
    held: HeldStore,
    state: Mutex<State>,
    changed: Condvar,
    /// Held from checking that an alert may be queued until it is.
    submitting: Mutex<()>,
    on_alert: Mutex<Option<Hook>>,
    on_alarm: Mutex<Option<Hook>>,
}

/// Counts that rise with each change to what a page shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Versions {
    pub alerts: u64,
    pub status: u64,
}

/// Since the start.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub heartbeats: u64,
    pub rejected: u64,
    pub trails: u64,
    pub turns: u64,
}

struct State {
    log: Log,
    queue: Queue,
    alarms: Alarms,
    link: LinkRecord,
    turns: Option<Turns>,
    /// Whether anyone has needed the plan's figures.
    wants_plan: bool,
    is_stopped: bool,
    heartbeat_sent: Option<Moment>,
    /// Every alert up to this number counts as acknowledged.
    acknowledged_through: i64,
    /// When the receiver began with no memory of messages, and the last alert before that.
    receiver_began: (Instant, i64),
    /// When a stream last gave samples, while one should.
    samples_came: Option<Instant>,
    totals: Totals,
    versions: Versions,
}

/// A thread that panics ends the service, and until then the others must still unkey and save.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Service {
    /// Opens the log, and takes up what the last run left unfinished.
    pub fn start(config: Config, stop: &'static AtomicBool) -> Result<Arc<Self>, ServiceError> {
        let log = Log::open(&config.log)?;
        let state = State {
            queue: Queue::default(),
            alarms: Alarms::default(),
            link: log.recall(LINK).unwrap_or_default(),
            turns: config
                .sending
                .as_ref()
                .map(|sending| Turns::new(&sending.link, log.recall(TURNS))),
            wants_plan: config.sending.as_ref().is_some_and(|sending| sending.turn.is_none()),
            is_stopped: log.recall(IS_STOPPED).unwrap_or_default(),
            heartbeat_sent: log.recall(HEARTBEAT_SENT),
            acknowledged_through: log.recall(ACKNOWLEDGED_THROUGH).unwrap_or_default(),
            receiver_began: (Instant::now(), log.received.last_id()),
            samples_came: None,
            totals: Totals::default(),
            versions: Versions { alerts: 1, status: 1 },
            log,
        };
        let hook = |command: &Option<_>| {
            let hook = |command: std::ffi::OsString| {
                Hook::limited(command, config.time_limit, stop, |_, _| ())
            };
            command.clone().map(hook).transpose().map(Mutex::new)
        };
        let service = Arc::new(Self {
            on_alert: hook(&config.on_alert)?,
            on_alarm: hook(&config.on_alarm)?,
            held: HeldStore::in_folder(config.log.with_added_extension("held")),
            started: Moment::now(),
            state: Mutex::new(state),
            changed: Condvar::new(),
            submitting: Mutex::default(),
            stop,
            config,
        });
        service.restore_queue()?;
        service.rerun_hooks()?;
        Ok(service)
    }

    /// Stops the commands that still run, and saves for the last time.
    pub fn finish(&self) -> Result<(), ServiceError> {
        for hook in [&self.on_alert, &self.on_alarm] {
            let hook = locked(hook).take();
            drop(hook);
        }
        let State { log, link, .. } = &mut *locked(&self.state);
        log.remember(LINK, link);
        log.save();
        // The write-ahead log is as durable. This only lets the one file be copied.
        let _ = log.gather();
        let unsaved = log.received.unsaved().len() + log.sent.unsaved().len();
        let fault = log
            .fault()
            .map(|fault| format!("the log lacks {unsaved} of its rows or their changes: {fault}"));
        fault.map_or(Ok(()), |fault| Err(ServiceError::Failed(fault)))
    }

    pub fn is_stopping(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub fn stop_flag(&self) -> &'static AtomicBool {
        self.stop
    }

    pub fn note(&self, words: impl Into<String>) {
        (self.config.report)(Report::Note(words.into()));
    }

    pub fn warn(&self, words: impl Into<String>) {
        (self.config.report)(Report::Warning(words.into()));
    }

    /// Raises an alarm with these words, or with none ends it.
    pub fn alarm(&self, cause: Cause, text: Option<String>) {
        self.change(|state| state.alarms.set(cause, text, Moment::now()));
    }

    /// Waits until something has changed since `seen`, or for `patience`.
    pub fn wait(&self, seen: Versions, patience: Duration) -> Versions {
        let waited = self
            .changed
            .wait_timeout_while(locked(&self.state), patience, |state| state.versions == seen);
        waited.unwrap_or_else(PoisonError::into_inner).0.versions
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let state = &mut *locked(&self.state);
        let (before, outcome, now) = (state.versions, change(state), Moment::now());
        for entry in state.queue.take_changed() {
            if entry.state == Standing::Expired && entry.turns == 0 {
                let text = format!(
                    "alert {} expired before it had a whole turn: {}",
                    entry.id, entry.display
                );
                state.alarms.set(Cause::Unsent, Some(text), now);
            } else if entry.state != Standing::Queued {
                self.note(format!(
                    "alert {} leaves the queue: {}",
                    entry.id,
                    json!(entry.state).as_str().unwrap_or_default()
                ));
            }
            state.log.sent.put(entry);
            state.versions.status += 1;
        }
        // A log that fails is tried again by the chores, and for each new alert.
        if state.log.fault().is_none() {
            state.log.save();
        }
        let words = |fault| {
            format!(
                "the log cannot be written ({fault}); new alerts are only in memory until it can"
            )
        };
        state.alarms.set(Cause::Log, state.log.fault().map(words), now);
        for (alarm, began) in state.alarms.take_changed() {
            self.tell(&alarm, began);
            state.versions.status += 1;
        }
        if state.versions != before {
            self.changed.notify_all();
        }
        outcome
    }

    fn tell(&self, alarm: &Alarm, began: bool) {
        let name = alarm.cause.name();
        if began {
            self.warn(format!("ALARM ({name}): {}", alarm.text));
        } else {
            self.note(format!("the {name} alarm has ended"));
        }
        let Some(hook) = &*locked(&self.on_alarm) else { return };
        let input = json!({"cause": name, "text": alarm.text, "active": began}).to_string() + "\n";
        let variables = vec![
            ("METEORGRAM_ALARM", name),
            ("METEORGRAM_TEXT", meteorgram_protocol::terminal_safe(&alarm.text)),
            ("METEORGRAM_ACTIVE", u8::from(began).to_string()),
        ];
        let report = self.config.report.clone();
        let done = move |outcome: Result<(), _>| {
            outcome.unwrap_or_else(|error| report(Report::Warning(format!("--on-alarm: {error}"))));
        };
        hook.start(Task { variables, input, can_wait: true, done: Box::new(done) });
    }
}
