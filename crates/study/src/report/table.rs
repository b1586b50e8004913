//! Rows of text under a header.

use meteorgram_protocol::terminal_safe;
use std::{fmt, iter};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    /// Names its CSV file and its element in a page.
    pub(super) name: &'static str,
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(name: &'static str, header: &[&str]) -> Self {
        Self { name, header: header.iter().map(|&cell| cell.into()).collect(), rows: Vec::new() }
    }

    pub fn row(&mut self, cells: &[&dyn fmt::Display]) {
        self.push(cells.iter().map(ToString::to_string));
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    /// Whether a column holds bare numbers, which are set to the right.
    pub(super) fn is_numeric(&self, column: usize) -> bool {
        let mut cells = self.rows.iter().filter_map(|row| row.get(column));
        cells.all(|cell| cell.is_empty() || cell.parse::<f64>().is_ok())
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        iter::once(&self.header).chain(&self.rows)
    }

    pub(super) fn csv(&self) -> String {
        let quote = |cell: &String| match cell.contains([',', '"', '\n']) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.clone(),
        };
        self.lines().map(|row| row.iter().map(quote).collect::<Vec<_>>().join(",") + "\n").collect()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let layout = |column: usize| {
            let cells = self.lines().filter_map(|row| row.get(column));
            let width = cells.map(|cell| terminal_safe(cell).chars().count()).max();
            (width.unwrap_or(0), self.is_numeric(column))
        };
        let columns: Vec<_> = (0..self.header.len()).map(layout).collect();
        self.lines().try_for_each(|row| {
            let cells = row.iter().zip(&columns).map(|(cell, &(width, numeric))| match numeric {
                true => format!("  {:>width$}", terminal_safe(cell)),
                false => format!("  {:<width$}", terminal_safe(cell)),
            });
            writeln!(f, "{}", cells.collect::<String>().trim_end())
        })
    }
}
