//! Tells rows of data from rows of text, and splits a sample into runs of data.

use super::sample::SampleRow;
use crate::input::cells::date::is_written_date;
use crate::input::cells::names;
use crate::input::cells::number::{is_missing_cell, is_number};
use crate::input::cells::qualifiers::prices_named;
use crate::input::cells::vocabulary::Meaning;

/// A title, a note or a header.
pub struct TextRow {
    pub row: SampleRow,
    /// How many different prices it names.
    pub prices_named: usize,
}

/// A run of data rows and the text directly above it.
pub struct Section {
    pub above: Vec<TextRow>,
    pub rows: Vec<SampleRow>,
}

enum RowKind {
    Data,
    /// With the number of different prices that it names.
    Text(usize),
    /// Only dashes and the like: a rule, a row of units or a row of missing prices.
    Filler,
}

/// The runs of data among the rows, in order.
pub fn split(rows: Vec<SampleRow>) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    let mut text: Vec<TextRow> = Vec::new();
    for row in rows {
        let is_under_header = text.iter().any(|line| line.prices_named > 0);
        match classify(&row, is_under_header) {
            RowKind::Text(prices_named) => text.push(TextRow { row, prices_named }),
            RowKind::Filler => {}
            RowKind::Data => {
                let above = std::mem::take(&mut text);
                match sections.last_mut() {
                    Some(section) if section.continues_with(&above, &row) => section.rows.push(row),
                    _ => sections.push(Section { above, rows: vec![row] }),
                }
            }
        }
    }
    sections
}

pub fn first_date_column(row: &SampleRow) -> Option<usize> {
    row.cells.iter().position(is_written_date)
}

fn classify(row: &SampleRow, is_under_header: bool) -> RowKind {
    let first = row.cell(0);
    let is_remark = first.starts_with("# ") || first.starts_with("//");
    // Tickers can be numbers: `Ticker,7203,6758`.
    let lists_tickers = is_under_header && names::meaning(first) == Some(Meaning::Symbol);
    let half = row.filled().div_ceil(2);
    let numbers = row.cells.iter().rev().filter(is_number).take(half).count();
    let may_be_data = numbers > 0 && !is_remark && !lists_tickers;
    if may_be_data && numbers == half {
        return RowKind::Data;
    }
    if row.cells.iter().all(is_filler) {
        return RowKind::Filler;
    }
    let prices_named = prices_named(&row.cells);
    if (may_be_data && prices_named <= numbers) || (!is_remark && first_date_column(row).is_some())
    {
        return RowKind::Data;
    }
    RowKind::Text(prices_named)
}

fn is_filler(cell: &str) -> bool {
    is_missing_cell(cell) || is_rule(cell)
}

/// Whether a cell is empty, or part of a line that is drawn across a table.
pub fn is_rule(cell: &str) -> bool {
    cell.chars().all(|c| "-=:+_ ".contains(c))
}

impl Section {
    /// Whether `row` belongs to this section, given the text that stands `between` them.
    fn continues_with(&self, between: &[TextRow], row: &SampleRow) -> bool {
        let is_new = |line: &&TextRow| self.above.iter().all(|it| it.row.cells != line.row.cells);
        match between.iter().filter(is_new).map(|line| line.prices_named).max() {
            None => true,
            Some(0) => self.rows.last().is_some_and(|last| have_same_shape(last, row)),
            Some(_) => false,
        }
    }
}

fn have_same_shape(a: &SampleRow, b: &SampleRow) -> bool {
    a.cells.len() == b.cells.len()
        && first_date_column(a) == first_date_column(b)
        && is_number(a.cell(0)) == is_number(b.cell(0))
}
