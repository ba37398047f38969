//! Tells rows of data from rows of text, and splits a sample into runs of data.

use super::sample::SampleRow;
use crate::input::cells::date::is_written_date;
use crate::input::cells::names;
use crate::input::cells::number::{is_missing_cell, is_number};
use crate::input::cells::qualifiers::prices_named;
use crate::input::cells::vocabulary::Meaning;

/// A run of data rows, and the titles, notes and headers directly above it.
pub struct Section {
    pub above: Vec<SampleRow>,
    pub rows: Vec<SampleRow>,
}

/// The runs of data among the rows, in order. Rows of only dashes and the like are dropped.
pub fn split(rows: Vec<SampleRow>) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    let mut text = Vec::new();
    for row in rows {
        if is_data(&row, &text) {
            let above = std::mem::take(&mut text);
            match sections.last_mut() {
                Some(section) if section.continues_with(&above, &row) => section.rows.push(row),
                _ => sections.push(Section { above, rows: vec![row] }),
            }
        } else if !row.cells.iter().all(|cell| is_missing_cell(cell) || is_rule(cell)) {
            text.push(row);
        }
    }
    sections
}

pub fn first_date_column(row: &SampleRow) -> Option<usize> {
    row.cells.iter().position(is_written_date)
}

/// A row of data is half numbers, or has no fewer numbers than names of prices, or has a date.
pub fn is_data(row: &SampleRow, text_above: &[SampleRow]) -> bool {
    let first = row.cell(0);
    let is_remark = first.starts_with("# ") || first.starts_with("//");
    // Tickers can be numbers: `Ticker,7203,6758`.
    let lists_tickers = !text_above.is_empty()
        && names::meaning(first) == Some(Meaning::Symbol)
        && text_above.iter().any(|line| prices_named(&line.cells) > 0);
    let half = row.filled().div_ceil(2);
    let numbers = row.cells.iter().rev().filter(is_number).take(half).count();
    let has_numbers = numbers > 0 && (numbers == half || numbers >= prices_named(&row.cells));
    !is_remark && ((has_numbers && !lists_tickers) || first_date_column(row).is_some())
}

/// Whether a cell is empty, or part of a line that is drawn across a table.
pub fn is_rule(cell: &str) -> bool {
    cell.chars().all(|c| "-=:+_ ".contains(c))
}

impl Section {
    /// Whether `row` belongs to this section, given the text that stands `between` them.
    fn continues_with(&self, between: &[SampleRow], row: &SampleRow) -> bool {
        let is_new = |line: &&SampleRow| self.above.iter().all(|it| it.cells != line.cells);
        let shape = |it: &SampleRow| (it.cells.len(), first_date_column(it), is_number(it.cell(0)));
        match between.iter().filter(is_new).map(|line| prices_named(&line.cells)).max() {
            None => true,
            Some(0) => self.rows.last().map(shape) == Some(shape(row)),
            Some(_) => false,
        }
    }
}
