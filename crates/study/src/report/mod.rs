//! Results as words, tables and plots, for a terminal, a browser or a spreadsheet.

mod axis;
mod block;
mod html;
mod plot;
mod table;
pub(crate) mod words;

pub(crate) use axis::Axis;
pub(crate) use plot::{Plot, Series, Stroke};
pub(crate) use table::Table;

use crate::StudyError;
use block::Block;
use meteorgram_protocol::terminal_safe;
use std::fmt;

const LINE_CHARACTERS: usize = 100;

/// A finished report. It displays as text that is safe for a terminal, without its plots.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    title: String,
    blocks: Vec<Block>,
}

impl Report {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), blocks: Vec::new() }
    }

    pub(crate) fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    pub(crate) fn paragraph(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    pub(crate) fn table(&mut self, table: Table) {
        self.blocks.push(Block::Table(table));
    }

    pub(crate) fn plot(&mut self, plot: Plot) {
        self.blocks.push(Block::Plot(plot));
    }

    /// One page that loads nothing else and runs no script.
    pub fn html(&self) -> Result<String, StudyError> {
        html::page(&self.title, &self.blocks)
    }

    /// Every plot, one above the other, as an SVG file.
    pub fn svg(&self) -> Result<String, StudyError> {
        let plots = self.blocks.iter().filter_map(|block| match block {
            Block::Plot(plot) => Some(plot),
            _ => None,
        });
        plot::svg(&plots.collect::<Vec<_>>())
    }

    /// Each table's name, fit for a file, and its CSV.
    pub fn csv(&self) -> impl Iterator<Item = (&str, String)> {
        self.blocks.iter().filter_map(|block| match block {
            Block::Table(table) => Some((table.name, table.csv())),
            _ => None,
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", terminal_safe(&self.title))?;
        self.blocks.iter().try_for_each(|block| match block {
            Block::Heading(text) => write!(f, "\n== {} ==\n", terminal_safe(text)),
            Block::Paragraph(text) => write!(f, "\n{}\n", wrap(&terminal_safe(text))),
            Block::Table(table) => write!(f, "\n{table}"),
            Block::Plot(_) => Ok(()),
        })
    }
}

fn wrap(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < LINE_CHARACTERS => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
