//! Looks over rows in file order, to find which way they run.

use std::cmp::Ordering;

use super::repeats::SeenRow;
use super::symbols::state_of;
use crate::data::{Batch, DAY, DateShape, Location, Timestamp};
use crate::diagnostics::{
    DataIssue, Evidence, InputError, IssueLog, SeriesError, Sighting, TimeStep,
};

/// The order of each symbol's rows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Direction {
    #[default]
    OldestFirst,
    NewestFirst,
    Mixed,
}

/// The steps from row to row that go one way in time.
#[derive(Default)]
struct Steps {
    count: u64,
    first: Option<(Location, TimeStep)>,
}

/// What the timestamps of an input's rows look like, in file order.
#[derive(Default)]
pub struct Survey {
    last_rows: Vec<Option<SeenRow>>,
    forward: Steps,
    backward: Steps,
    /// The rows that repeat the time of their symbol's row before.
    pub repeats: IssueLog,
    pub shape: DateShape,
    /// The earliest and the latest time of all.
    pub span: Option<(Timestamp, Timestamp)>,
}

impl Survey {
    /// Takes the next rows.
    pub fn observe(&mut self, batch: &Batch) {
        let rows = batch.timestamps.len();
        if rows <= 3 || !is_plainly_ascending(batch) {
            for row in 0..rows {
                self.observe_row(batch, row);
            }
            return;
        }
        // The first step and the last row tell all there is to know of the order.
        for row in [0, 1, rows - 1] {
            self.observe_row(batch, row);
        }
        self.forward.count += rows as u64 - 3;
        self.shape.clock =
            self.shape.clock || batch.timestamps.iter().any(|time| time.seconds % DAY != 0);
    }

    fn observe_row(&mut self, batch: &Batch, row: usize) {
        let seen = SeenRow::at(batch, row);
        let time = seen.time;
        self.shape = self.shape.fitting(time);
        let (earliest, latest) = self.span.get_or_insert((time, time));
        if time.instant() < earliest.instant() {
            *earliest = time;
        } else if time.instant() > latest.instant() {
            *latest = time;
        }
        let Some(before) = state_of(&mut self.last_rows, batch.series_of(row)).replace(seen) else {
            return;
        };
        let steps = match time.instant().cmp(&before.time.instant()) {
            Ordering::Greater => &mut self.forward,
            Ordering::Less => &mut self.backward,
            Ordering::Equal => return before.log_repeat(batch, row, &mut self.repeats),
        };
        steps.count += 1;
        steps.first.get_or_insert((seen.location, TimeStep { before: before.time, after: time }));
    }

    /// Which way the rows so far run.
    pub fn direction(&self) -> Direction {
        if self.backward.count == 0 {
            Direction::OldestFirst
        } else if self.forward.count == 0 {
            Direction::NewestFirst
        } else {
            Direction::Mixed
        }
    }

    /// Whether some symbol has had two times, so that the direction is known.
    pub fn has_direction(&self) -> bool {
        self.forward.count + self.backward.count > 0
    }

    /// The steps against the main direction.
    fn strays(&self) -> &Steps {
        if self.backward.count <= self.forward.count { &self.backward } else { &self.forward }
    }

    /// Fails unless the rows all run one way.
    pub fn refuse_disorder(&self) -> Result<(), InputError> {
        match self.strays().first {
            Some((location, step)) => Err(InputError::at(location, SeriesError::OutOfOrder(step))),
            None => Ok(()),
        }
    }

    /// Logs the steps that run against the others, for rows that will be sorted.
    pub fn log_disorder(&self, issues: &mut IssueLog) {
        let strays = self.strays();
        if let Some((location, step)) = strays.first {
            let sighting = Sighting { place: location.into(), symbol: b"", time: Some(step.after) };
            let evidence = || Evidence::Step(step);
            issues.record_several(DataIssue::Disorder, strays.count, sighting, evidence);
        }
    }
}

/// The common case, tested without a branch per row: one series in whole seconds of one offset.
fn is_plainly_ascending(batch: &Batch) -> bool {
    let times = &batch.timestamps;
    if !batch.series.is_empty() {
        return false;
    }
    let mut is_plain = true;
    for (before, after) in times.iter().zip(&times[1..]) {
        is_plain &= (before.seconds < after.seconds)
            & (after.offset == times[0].offset)
            & (after.nanos == 0);
    }
    is_plain
}
