//! The parts of a report.

use super::{Plot, Table};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Block {
    Heading(String),
    Paragraph(String),
    Table(Table),
    Plot(Plot),
}
