//! Holds rows back for a command that needs them all, or only each symbol's last.

use crate::data::{Batch, Price};
use crate::series::state_of;

pub struct Retainer {
    per_series: usize,
    rows: Batch,
    /// The length after the last trim.
    trimmed: usize,
}

impl Retainer {
    pub fn new(per_series: usize) -> Self {
        Self { per_series, rows: Batch::default(), trimmed: 0 }
    }

    /// Takes what it needs of `batch`, leaving it empty.
    pub fn take(&mut self, batch: &mut Batch) {
        [Price::Open, Price::High, Price::Low].into_iter().for_each(|price| batch[price].clear());
        batch.previous_close.clear();
        match self.last_rows(batch) {
            Some(rows) => self.rows.extend_from(batch, &rows[..]),
            None => self.rows.append(batch),
        }
        batch.clear();
        if self.rows.len() > self.trimmed + self.trimmed / 4 + 1024 {
            self.trim();
        }
    }

    pub fn finish(mut self) -> Batch {
        self.trim();
        self.rows
    }

    fn trim(&mut self) {
        if let Some(rows) = self.last_rows(&self.rows) {
            self.rows = self.rows.selection(&rows);
        }
        self.trimmed = self.rows.len();
    }

    /// The last rows of each series, in order; `None` if that is plainly all of them.
    fn last_rows(&self, batch: &Batch) -> Option<Vec<usize>> {
        let surplus = batch.len().checked_sub(self.per_series).filter(|&surplus| surplus > 0)?;
        if batch.series.is_empty() {
            return Some((surplus..batch.len()).collect());
        }
        let mut counts: Vec<usize> = Vec::new();
        let is_recent = |&row: &usize| {
            let count = state_of(&mut counts, batch.series_of(row));
            *count += 1;
            *count <= self.per_series
        };
        let mut rows: Vec<usize> = (0..batch.len()).rev().filter(is_recent).collect();
        rows.reverse();
        Some(rows)
    }
}
