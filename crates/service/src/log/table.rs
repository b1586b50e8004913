//! A table of the log, with the rows that are not yet on the disk laid over it.

use super::rows::Row;
use rusqlite::{Connection, Params, Result};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Bounds the memory that a full disk can take. Beyond it the oldest rows are lost.
const MAX_UNSAVED: usize = 10_000;

/// A clone is cheap, and stays as it was.
#[derive(Clone)]
pub(crate) struct Table<R> {
    unsaved: Arc<BTreeMap<i64, R>>,
    last_id: i64,
}

impl<R: Row> Table<R> {
    pub(super) fn open(connection: &Connection) -> Result<Self> {
        let last = format!("SELECT coalesce(max(id), 0) FROM {}", R::TABLE);
        Ok(Self {
            unsaved: Arc::default(),
            last_id: connection.query_row(&last, [], |row| row.get(0))?,
        })
    }

    pub fn last_id(&self) -> i64 {
        self.last_id
    }

    /// Adds or changes a row. It reaches the disk when the log is saved.
    pub fn put(&mut self, row: R) {
        self.last_id = self.last_id.max(row.id());
        let unsaved = Arc::make_mut(&mut self.unsaved);
        unsaved.insert(row.id(), row);
        if unsaved.len() > MAX_UNSAVED {
            unsaved.pop_first();
        }
    }

    pub fn is_saved(&self, id: i64) -> bool {
        !self.unsaved.contains_key(&id)
    }

    pub fn unsaved(&self) -> impl ExactSizeIterator<Item = &R> {
        self.unsaved.values()
    }

    pub(super) fn mark_saved(&mut self) {
        self.unsaved = Arc::default();
    }

    /// The rows that the SQL `clauses` choose, and the unsaved ones that `is_wanted`, in the order of their numbers.
    pub fn select(
        &self,
        connection: &Connection,
        clauses: &str,
        values: impl Params,
        is_wanted: impl Fn(&R) -> bool,
    ) -> Result<Vec<R>> {
        let mut statement =
            connection.prepare(&format!("SELECT {} FROM {} {clauses}", R::COLUMNS, R::TABLE))?;
        let mut rows = statement.query_map(values, R::read)?.collect::<Result<Vec<R>>>()?;
        rows.retain(|row| self.is_saved(row.id()));
        rows.extend(self.unsaved().filter(|row| is_wanted(row)).cloned());
        rows.sort_by_key(R::id);
        Ok(rows)
    }

    /// Those with numbers from `first` to `last`.
    pub fn range(&self, connection: &Connection, first: i64, last: i64) -> Result<Vec<R>> {
        self.select(connection, "WHERE id BETWEEN ? AND ?", [first, last], |row| {
            (first..=last).contains(&row.id())
        })
    }

    pub fn get(&self, connection: &Connection, id: i64) -> Option<R> {
        let saved = || self.range(connection, id, id).ok()?.pop();
        self.unsaved.get(&id).cloned().or_else(saved)
    }
}
