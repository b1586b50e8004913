//! Reading the log on a connection of its own, so that no reader delays an alert.

use super::{Service, locked};
use crate::entry::Entry;
use crate::log::{Log, Received, Table};
use rusqlite::{Connection, Result};
use std::cmp::Reverse;

/// The most alerts that the page lists as new, and as earlier.
const SHOWN: usize = 50;

/// The most entries of the feed, and of the list of what was sent.
const LISTED: usize = 100;

/// The log as it stood at one moment.
pub(crate) struct Inbox {
    connection: Connection,
    received: Table<Received>,
    sent: Table<Entry>,
    acknowledged_through: i64,
}

impl Service {
    pub fn inbox(&self) -> Result<Inbox> {
        let (connection, state) = (Log::reader(&self.config.log)?, locked(&self.state));
        let (received, sent) = (state.log.received.clone(), state.log.sent.clone());
        Ok(Inbox { connection, received, sent, acknowledged_through: state.acknowledged_through })
    }
}

impl Inbox {
    pub fn last_id(&self) -> i64 {
        self.received.last_id()
    }

    /// The objects of the alerts numbered from `first` to `last`, with commas between them.
    pub fn alerts(&self, first: i64, last: i64) -> Result<String> {
        Ok(self.joined(&self.received.range(&self.connection, first, last)?))
    }

    /// What the page shows: the alerts that wait to be acknowledged, the most urgent first, and the latest.
    pub fn page(&self) -> Result<String> {
        let waits = |row: &Received| !self.is_acknowledged(row) && row.replaced_by.is_none();
        let clauses = "INDEXED BY received_unseen WHERE acknowledged_utc IS NULL AND replaced_by IS NULL AND id > ?
            ORDER BY priority DESC, id DESC LIMIT ?";
        let most = (SHOWN + 1 + self.received.unsaved().len()) as i64;
        let mut waiting = self.received.select(
            &self.connection,
            clauses,
            [self.acknowledged_through, most],
            waits,
        )?;
        waiting.sort_by_key(|row| Reverse((row.priority, row.id)));
        let (has_more, last_id) = (waiting.len() > SHOWN, self.last_id());
        waiting.truncate(SHOWN);
        let latest = self.alerts(last_id - SHOWN as i64 + 1, last_id)?;
        Ok(format!(
            r#"{{"waiting":[{}],"more":{has_more},"latest":[{latest}],"last_id":{last_id}}}"#,
            self.joined(&waiting)
        ))
    }

    /// The latest CAP alerts, the oldest first.
    pub fn cap_alerts(&self) -> Result<Vec<Received>> {
        let clauses = "WHERE cap_xml IS NOT NULL ORDER BY id DESC LIMIT ?";
        let mut rows = self
            .received
            .select(&self.connection, clauses, [LISTED as i64], |row| row.cap_xml.is_some())?;
        Ok(rows.split_off(rows.len().saturating_sub(LISTED)))
    }

    /// The latest entries of the send queue, past and present.
    pub fn sent(&self) -> Result<Vec<Entry>> {
        self.sent.range(
            &self.connection,
            self.sent.last_id() - LISTED as i64 + 1,
            self.sent.last_id(),
        )
    }

    fn is_acknowledged(&self, row: &Received) -> bool {
        row.acknowledged_utc.is_some() || row.id <= self.acknowledged_through
    }

    fn joined(&self, rows: &[Received]) -> String {
        let object =
            |row: &Received| row.json(self.is_acknowledged(row), self.received.is_saved(row.id));
        Vec::from_iter(rows.iter().map(object)).join(",")
    }
}
