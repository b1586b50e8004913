//! The log: an SQLite file. What cannot be written stays in memory, is read from there, and is tried again.

mod open;
mod rows;
mod table;

pub(crate) use rows::{Outcome, Received};
pub(crate) use table::Table;

use crate::entry::Entry;
use meteorgram_files::FileError;
use rows::Row;
use rusqlite::Connection;
use serde::{Serialize, de::DeserializeOwned};
use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

pub(crate) struct Log {
    pub connection: Connection,
    pub received: Table<Received>,
    pub sent: Table<Entry>,
    memory: BTreeMap<&'static str, String>,
    /// Why the last attempt to save failed.
    fault: Option<String>,
    _lock: File,
}

impl Log {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        if path.exists() && !path.is_file() {
            return Err(FileError::new(path, "the log must be a file"));
        }
        let (_lock, connection) = (open::lock(path)?, open::for_writing(path)?);
        let fault = |error| FileError::new(path, format!("the log is damaged: {error}"));
        let (received, sent) =
            (Table::open(&connection).map_err(fault)?, Table::open(&connection).map_err(fault)?);
        Ok(Self { connection, received, sent, memory: BTreeMap::new(), fault: None, _lock })
    }

    /// A connection for another thread.
    pub fn reader(path: &Path) -> rusqlite::Result<Connection> {
        open::for_reading(path)
    }

    /// What was saved under this name.
    pub fn recall<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        let text =
            self.connection.query_row("SELECT value FROM memory WHERE name = ?", [name], |row| {
                row.get::<_, String>(0)
            });
        serde_json::from_str(&text.ok()?).ok()
    }

    pub fn remember(&mut self, name: &'static str, value: &impl Serialize) {
        self.memory.extend(serde_json::to_string(value).ok().map(|text| (name, text)));
    }

    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }

    /// Writes all that has changed, or none of it, and waits for the disk.
    pub fn save(&mut self) {
        if self.received.unsaved().len() + self.sent.unsaved().len() + self.memory.len() == 0 {
            return;
        }
        // The second attempt reuses the write-ahead log's room, if its pages can be moved on.
        let written = self.write().or_else(|_| self.gather().and_then(|()| self.write()));
        self.fault = written.err().map(|error| error.to_string());
        if self.fault.is_none() {
            self.received.mark_saved();
            self.sent.mark_saved();
            self.memory.clear();
        }
    }

    /// Moves the write-ahead log's pages into the file itself.
    pub fn gather(&self) -> rusqlite::Result<()> {
        self.connection.execute_batch("PRAGMA wal_checkpoint(PASSIVE)")
    }

    fn write(&mut self) -> rusqlite::Result<()> {
        let transaction = self.connection.transaction()?;
        self.received.unsaved().try_for_each(|row| row.write(&transaction))?;
        self.sent.unsaved().try_for_each(|row| row.write(&transaction))?;
        for (name, value) in &self.memory {
            transaction.execute("REPLACE INTO memory VALUES (?, ?)", [*name, value])?;
        }
        transaction.commit()
    }
}
