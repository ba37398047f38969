//! Finds a series whose prices change their currency, which is no return.

use super::finding::{Finding, RowMark};
use crate::data::{Batch, TextColumn, printable};
use crate::diagnostics::{DataIssue, Evidence};
use crate::input::cells::number::is_missing_cell;
use crate::series::symbols::state_of;

/// Follows the currency column.
pub struct CurrencyWatch {
    /// Its place among a batch's texts.
    column: usize,
    /// Each series' last cell that was not empty. Case counts: `GBp` is pence.
    series: Vec<Box<[u8]>>,
}

impl CurrencyWatch {
    /// For the text column at this place.
    pub fn new(column: usize) -> Self {
        Self { column, series: Vec::new() }
    }

    /// Takes the next rows.
    pub fn observe(&mut self, batch: &Batch, findings: &mut Vec<Finding>) {
        // Joined files carry the column even where none of them has it.
        if batch.texts.get(self.column).is_none_or(TextColumn::is_blank) {
            return;
        }
        for row in 0..batch.len() {
            let (series, cell) =
                (batch.series_of(row), batch.texts[self.column].get(row).trim_ascii());
            let last = state_of(&mut self.series, series);
            if **last == *cell || is_missing_cell(cell) {
                continue;
            }
            if !last.is_empty() {
                let mark = RowMark::at(batch, row);
                let evidence =
                    Evidence::Currency { time: mark.time, before: text(last), after: text(cell) };
                findings.push(Finding::new(series, mark, DataIssue::CurrencyChanges, evidence));
            }
            *last = cell.into();
        }
    }

    /// The currency of a series' latest price.
    pub fn latest(&self, series: usize) -> Option<String> {
        self.series.get(series).filter(|cell| !cell.is_empty()).map(|cell| text(cell))
    }
}

fn text(cell: &[u8]) -> String {
    printable(&String::from_utf8_lossy(cell)).into_owned()
}
