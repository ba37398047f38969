//! Checks that each symbol's rows ascend, and keeps the last of each repeated timestamp.

use std::cmp::Ordering;

use super::config::SeriesConfig;
use super::symbols::state_of;
use crate::data::{Batch, Location, Timestamp};
use crate::diagnostics::{
    DataIssue, Evidence, InputError, IssueLog, SeriesError, Sighting, TimeStep,
};

/// More symbols than any market has. If more rows share a time, only the last is held back.
const MOST_HELD_BACK: usize = 1 << 15;

/// A row, as later rows of its symbol are compared with it.
#[derive(Clone, Copy, Default)]
pub(super) struct SeenRow {
    pub time: Timestamp,
    pub location: Location,
    bar: [f64; 4],
}

impl SeenRow {
    /// A row of a dated batch.
    pub fn at(batch: &Batch, row: usize) -> Self {
        Self { time: batch.timestamps[row], location: batch.locations[row], bar: batch.bar(row) }
    }

    /// The same in place, which is much quicker than copying a new one in.
    fn set(&mut self, batch: &Batch, row: usize) {
        self.time = batch.timestamps[row];
        self.location = batch.locations[row];
        self.bar = batch.bar(row);
    }

    /// Logs that a row has this one's time, against whichever stands later in the file.
    pub fn log_repeat(&self, batch: &Batch, row: usize, issues: &mut IssueLog) {
        issues.conflicts += u64::from(self.bar != batch.bar(row));
        let place = self.location.max(batch.locations[row]).into();
        let sighting = Sighting { place, ..Sighting::of_row(batch, row) };
        issues.record(DataIssue::Repeated, sighting, || Evidence::Time(self.time));
    }
}

/// What is done with rows of one symbol that share a time.
#[derive(Clone, Copy, PartialEq)]
enum RepeatRule {
    /// The last in the file stays.
    KeepLast,
    /// The first stays, since `--live` has printed it.
    KeepFirst,
    /// `--strict`.
    Refuse,
    /// They are trades, and all count.
    KeepAll,
}

impl RepeatRule {
    /// Whether a row is out of step, given how its time compares with that of the row before.
    fn is_broken_by(self, order: Ordering) -> bool {
        order.is_lt() || (order.is_eq() && self != Self::KeepAll)
    }
}

/// The one place where repeats are dropped. It holds back the rows of the newest time, since the
/// next batch may repeat them.
pub struct RepeatFilter {
    rule: RepeatRule,
    is_live: bool,
    held_back: Batch,
    /// How many of those still have the index that `last_rows` gives them.
    in_place: usize,
    /// Each series' last row, and its index if it is in the batch at hand.
    last_rows: Vec<Option<(SeenRow, usize)>>,
}

impl RepeatFilter {
    /// A filter for one input. A live one holds nothing back.
    pub fn new(&SeriesConfig { is_strict, is_live, .. }: &SeriesConfig, is_trades: bool) -> Self {
        let rule = match (is_trades, is_strict, is_live) {
            (true, ..) => RepeatRule::KeepAll,
            (_, true, _) => RepeatRule::Refuse,
            (.., true) => RepeatRule::KeepFirst,
            _ => RepeatRule::KeepLast,
        };
        Self { rule, is_live, held_back: Batch::default(), in_place: 0, last_rows: Vec::new() }
    }

    /// Leaves in `batch` the rows that are final, which after an error are those before it.
    pub fn advance(
        &mut self,
        batch: &mut Batch,
        is_last: bool,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        let resumed = self.held_back.len();
        // The shorter of the two is copied, since many symbols make many rows of one time.
        if resumed > batch.len() {
            self.held_back.append(batch);
            std::mem::swap(batch, &mut self.held_back);
        } else if resumed > 0 {
            batch.prepend(&self.held_back);
        }
        self.held_back.clear();
        if batch.timestamps.is_empty() {
            return Ok(());
        }
        let rows = batch.len();
        let mut result = Ok(());
        if self.is_plainly_ascending(batch, resumed) {
            let last = SeenRow::at(batch, batch.len() - 1);
            *state_of(&mut self.last_rows, 0) = Some((last, rows - 1));
        } else {
            result = self.check_rows(batch, resumed, issues);
        }
        if is_last {
            self.last_rows = Vec::new();
        } else if !self.is_live && self.rule != RepeatRule::KeepAll {
            self.hold_back_newest(batch);
            self.in_place = if self.held_back.len() == rows { rows } else { 0 };
        }
        result
    }

    /// The common case, tested without a branch per row: one series with no row to drop.
    fn is_plainly_ascending(&self, batch: &Batch, resumed: usize) -> bool {
        let times = &batch.timestamps;
        let follows_last = match self.last_rows.first() {
            Some(Some((last, _))) if resumed == 0 => last.time.instant() < times[0].instant(),
            _ => true,
        };
        if !batch.series.is_empty() || !follows_last {
            return false;
        }
        let mut ascends = true;
        if self.rule == RepeatRule::KeepAll {
            for (before, after) in times.iter().zip(&times[1..]) {
                let (seconds, nanos) = before.instant();
                let (later_seconds, later_nanos) = after.instant();
                ascends &= seconds + i64::from(later_nanos < nanos) <= later_seconds;
            }
        } else {
            for (before, after) in times.iter().zip(&times[1..]) {
                ascends &= before.instant().0 < after.instant().0;
            }
        }
        ascends
    }

    fn hold_back_newest(&mut self, batch: &mut Batch) {
        let Some(newest) = batch.timestamps.last().map(|time| time.instant()) else { return };
        let older = batch.timestamps.iter().rposition(|time| time.instant() != newest);
        let mut start = older.map_or(0, |row| row + 1);
        if batch.len() - start > MOST_HELD_BACK {
            start = batch.len() - 1;
        }
        if start == 0 {
            return std::mem::swap(batch, &mut self.held_back);
        }
        self.held_back.extend_from(batch, &(start..batch.len()));
        batch.truncate(start);
    }

    /// The first `resumed` rows were checked with the batch before.
    fn check_rows(
        &mut self,
        batch: &mut Batch,
        resumed: usize,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        let mut dropped = Vec::new();
        let mut result = Ok(());
        // The rows from here on share one time. Earlier ones may already have been printed.
        let mut run_start = 0;
        for row in self.in_place..batch.len() {
            let (series, instant) = (batch.series_of(row), batch.timestamps[row].instant());
            let is_in_run = instant == batch.timestamps[run_start].instant();
            if let Some((before, index)) = state_of(&mut self.last_rows, series)
                && row >= resumed
                && self.rule.is_broken_by(instant.cmp(&before.time.instant()))
            {
                let (before, index, seen) = (*before, *index, SeenRow::at(batch, row));
                let is_replaceable = is_in_run
                    && (run_start..row).contains(&index)
                    && batch.series_of(index) == series;
                if let Err(error) = self.check_repeat(&before, &seen, is_replaceable) {
                    batch.truncate(row);
                    result = Err(error);
                    break;
                }
                before.log_repeat(batch, row, issues);
                let is_later_in_file = seen.location > before.location;
                if self.rule == RepeatRule::KeepFirst || !is_replaceable || !is_later_in_file {
                    dropped.push(row);
                    continue;
                }
                dropped.push(index);
            }
            if !is_in_run {
                run_start = row;
            }
            let (last, index) = self.last_rows[series].get_or_insert_default();
            last.set(batch, row);
            *index = row;
        }
        if !dropped.is_empty() {
            dropped.sort_unstable();
            batch.retain(|_, row| dropped.binary_search(&row).is_err());
        }
        result
    }

    /// Fails unless `seen` is a repeat that dropping one of the two rows settles.
    fn check_repeat(
        &self,
        before: &SeenRow,
        seen: &SeenRow,
        is_replaceable: bool,
    ) -> Result<(), InputError> {
        let location = seen.location.max(before.location);
        let may_be_dropped =
            self.is_live || before.bar == seen.bar || seen.location < before.location;
        if seen.time.instant() != before.time.instant() || !(is_replaceable || may_be_dropped) {
            // A reversed input meets its rows in the opposite order to the one the user sees.
            let step = if before.location <= seen.location {
                TimeStep { before: before.time, after: seen.time }
            } else {
                TimeStep { before: seen.time, after: before.time }
            };
            let problem = if self.is_live {
                SeriesError::OutOfOrderLive(step)
            } else {
                SeriesError::OutOfOrder(step)
            };
            return Err(InputError::at(location, problem));
        }
        if self.rule == RepeatRule::Refuse {
            let evidence = Evidence::Time(before.time);
            let problem = SeriesError::Strict { issue: DataIssue::Repeated, evidence };
            return Err(InputError::at(location, problem));
        }
        Ok(())
    }
}
