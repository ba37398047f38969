//! Holds rows back for a command that needs them all, or only each symbol's last.

use super::outcome::{Outcome, OutputSchema};
use super::sink::Collector;
use crate::data::{Batch, Price};
use crate::diagnostics::InputError;
use crate::series::{SeriesSummary, state_of};

/// Keeps up to so many of each series' last rows.
pub struct LastRows {
    per_series: usize,
    rows: Batch,
    /// The length after the last trim.
    trimmed: usize,
    /// Zeros, by series, to count in. They are kept, so that a batch costs no more than its rows.
    counts: Vec<usize>,
}

/// What [`LastRows`] kept.
pub struct KeptRows {
    /// In the order that they came.
    pub rows: Batch,
}

impl KeptRows {
    /// The rows of each series that has any.
    pub fn by_series<'a>(
        &self,
        outcome: &'a Outcome,
    ) -> impl Iterator<Item = (&'a SeriesSummary, Vec<usize>)> + use<'a> {
        let mut rows = vec![Vec::new(); outcome.series.len()];
        for row in 0..self.rows.len() {
            rows[self.rows.series_of(row)].push(row);
        }
        outcome.series.iter().zip(rows).filter(|(_, rows)| !rows.is_empty())
    }
}

impl Collector for LastRows {
    type Summary = KeptRows;

    fn collect(&mut self, batch: &mut Batch, schema: &OutputSchema) -> Result<(), InputError> {
        for price in [Price::Open, Price::High, Price::Low, Price::AdjClose] {
            if !schema.prices.contains(&price) {
                batch[price].clear();
            }
        }
        batch.previous_close.clear();
        match last_rows(batch, self.per_series, &mut self.counts) {
            Some(rows) => self.rows.extend_from(batch, &rows[..]),
            None => self.rows.append(batch),
        }
        if self.rows.len() > self.trimmed + self.trimmed / 4 + 1024 {
            self.trim();
        }
        Ok(())
    }

    fn finish(mut self, _: &Outcome) -> KeptRows {
        self.trim();
        KeptRows { rows: self.rows }
    }
}

impl LastRows {
    /// `usize::MAX` keeps every row.
    pub fn new(per_series: usize) -> Self {
        Self { per_series, rows: Batch::default(), trimmed: 0, counts: Vec::new() }
    }

    fn trim(&mut self) {
        if let Some(rows) = last_rows(&self.rows, self.per_series, &mut self.counts) {
            self.rows.select(&rows);
        }
        self.trimmed = self.rows.len();
    }
}

/// The last rows of each series, in order; `None` if that is plainly all of them.
fn last_rows(batch: &Batch, per_series: usize, counts: &mut Vec<usize>) -> Option<Vec<usize>> {
    let surplus = batch.len().checked_sub(per_series).filter(|&surplus| surplus > 0)?;
    if batch.series.is_empty() {
        return Some((surplus..batch.len()).collect());
    }
    let mut rows = Vec::new();
    for row in (0..batch.len()).rev() {
        let count = state_of(counts, batch.series_of(row));
        if *count < per_series {
            *count += 1;
            rows.push(row);
        }
    }
    for &row in &rows {
        counts[batch.series_of(row)] = 0;
    }
    rows.reverse();
    Some(rows)
}
