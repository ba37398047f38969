//! What a finder reports.

use crate::data::{Batch, Location, Timestamp};
use crate::diagnostics::{DataIssue, Evidence, IssueLog, Sighting};

/// A row, as it is remembered after its batch has gone.
#[derive(Clone, Copy, Default)]
pub struct RowMark {
    location: Location,
    pub time: Option<Timestamp>,
}

impl RowMark {
    /// A row of a batch.
    pub fn at(batch: &Batch, row: usize) -> Self {
        Self { location: batch.locations[row], time: batch.timestamps.get(row).copied() }
    }

    /// The run of bars from this one to `last`. Its line is the first and its time the last, so
    /// that it counts among the latest bars for as long as it reaches them.
    pub fn through(self, last: Self) -> Self {
        Self { time: last.time, ..self }
    }
}

/// A suspect bar, or a run of them.
pub struct Finding {
    pub series: usize,
    pub row: RowMark,
    /// The time of the next bar, if that takes a bad close from this one.
    pub spills_into: Option<Timestamp>,
    pub issue: DataIssue,
    evidence: Evidence,
}

impl Finding {
    /// One that the next bar takes nothing from.
    pub fn new(series: usize, row: RowMark, issue: DataIssue, evidence: Evidence) -> Self {
        Self { series, row, spills_into: None, issue, evidence }
    }

    /// Logs it against the symbol of its series. The message names that if `is_one_of_several`,
    /// and always for a run, which is news of the symbol more than of the file.
    pub fn log(self, symbol: &[u8], is_one_of_several: bool, issues: &mut IssueLog) {
        let sighting = Sighting { place: self.row.location.into(), symbol, time: self.row.time };
        issues.record(self.issue, sighting, || {
            if !is_one_of_several && !matches!(self.evidence, Evidence::Stretch { .. }) {
                return self.evidence;
            }
            let symbol = String::from_utf8_lossy(symbol).into_owned();
            Evidence::OfSymbol { symbol, evidence: Box::new(self.evidence) }
        });
    }
}
