//! Puts each message from a station somewhere safe, since the station then forgets it.

use crate::alerts::Alerts;
use crate::console::counted;
use anyhow::Context;
use meteorgram_modem::station::arrival;
use meteorgram_network::{Arrival, Held, HeldStore};
use meteorgram_protocol::serial::{Build, Waiting};
use meteorgram_protocol::{Body, hex};
use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

/// How often the held messages are tried again, in case a pad has been mended.
const RETRY: Duration = Duration::from_secs(60);

pub struct Inbox {
    pub alerts: Alerts,
    held: HeldStore,
    /// It says what the details of a message mean.
    pub build: Build,
    /// How many alerts are wanted.
    count: Option<u64>,
    started: Instant,
    last_retry: Option<Instant>,
}

impl Inbox {
    pub fn new(alerts: Alerts, build: Build, count: Option<u64>) -> Self {
        let (held, started) = (HeldStore::of_user(), Instant::now());
        Self { alerts, held, build, count, started, last_retry: None }
    }

    pub fn is_done(&self) -> bool {
        self.count.is_some_and(|count| self.alerts.shown >= count)
    }

    /// Shows the message, or holds it for a pad. After an error it must stay in the station.
    pub fn take(&mut self, Waiting { flag, body, details, .. }: &Waiting) -> anyhow::Result<()> {
        let arrival = self.arrival(body, *details);
        let rejection = match self.alerts.network().examine(*flag, body) {
            Ok(examined) => return self.alerts.keep(examined, arrival),
            Err(rejection) => rejection,
        };
        self.alerts.reject(*flag, arrival, &rejection);
        if rejection.awaits_pad() {
            let file = self.held.hold(*flag, body, *details);
            let file = file.context("the message stays in the station, since it cannot be held")?;
            note!("it is held in {}; listen with its pad to see it", file.display());
            self.make_room()?;
        }
        Ok(())
    }

    /// Shows the held messages that a pad now opens, at the first call and then now and again.
    pub fn retry_held(&mut self) -> anyhow::Result<()> {
        if self.last_retry.is_some_and(|last| last.elapsed() < RETRY) {
            return Ok(());
        }
        let is_first = self.last_retry.replace(Instant::now()).is_none();
        let (mut faults, mut left) = (Vec::new(), 0);
        for file in self.held.files().map_err(|fault| faults.push(fault)).unwrap_or_default() {
            match Held::read(&file) {
                Ok(held) if !self.is_done() && self.open(&held)? => remove(&file),
                Ok(_) => left += 1,
                Err(fault) => faults.push(fault),
            }
        }
        if is_first {
            faults.iter().for_each(|fault| warning!("{fault}"));
            if left > 0 {
                warning!("still held for a pad: {}", counted(left, "message"));
            }
        }
        Ok(())
    }

    /// Whether the message need be held no longer.
    fn open(&mut self, held: &Held) -> anyhow::Result<bool> {
        match self.alerts.network().examine(held.flag, &held.body) {
            Ok(examined) => {
                let age = counted(held.age.as_secs() / 60, "minute");
                note!("the next alert arrived {age} ago, and was held for its pad");
                self.alerts.keep(examined, self.arrival(&held.body, held.details)).map(|()| true)
            }
            Err(rejection) => Ok(!rejection.awaits_pad()),
        }
    }

    fn make_room(&self) -> anyhow::Result<()> {
        let files = self.held.files()?;
        for file in &files[..files.len().saturating_sub(HeldStore::CAPACITY)] {
            if let Ok(Held { flag, body, .. }) = Held::read(file) {
                let bytes = hex(body.as_bytes());
                warning!("too many messages are held, so the oldest goes: to {flag}, {bytes}");
                remove(file);
            }
        }
        Ok(())
    }

    fn arrival(&self, body: &Body, details: u32) -> Arrival {
        arrival(self.build, body, details, self.started.elapsed().as_secs_f64())
    }
}

/// A file that stays does no harm, since the pad's record refuses its message from now on.
fn remove(file: &Path) {
    let _ = fs::remove_file(file);
}
