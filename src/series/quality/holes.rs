//! Finds weeks with no bar, across which one return holds the moves of many.

use super::finding::{Finding, RowMark};
use crate::data::{Batch, DAY, Run, Timestamp, date_of_day};
use crate::diagnostics::{DataIssue, Evidence};
use crate::series::symbols::state_of;
use crate::time::{HOLE_DAYS, SeriesDays};

/// A hole is also this many times the step before it, so that monthly bars have none.
const STEPS_IN_HOLE: i64 = 5;

/// The seconds of each series' last bar and of the one before it.
#[derive(Default)]
pub struct HoleWatch(Vec<[Option<i64>; 2]>);

impl HoleWatch {
    /// Takes the next rows, which have dates.
    pub fn observe(
        &mut self,
        batch: &Batch,
        runs: &[Run],
        days: &SeriesDays,
        findings: &mut Vec<Finding>,
    ) {
        for Run { series, rows } in runs {
            let state = state_of(&mut self.0, *series);
            for (row, time) in rows.clone().zip(&batch.timestamps[rows.clone()]) {
                // A trading day may be a weekend away from its bar's date.
                if let [Some(last), Some(before)] = *state
                    && time.seconds - last >= (HOLE_DAYS - 3) * DAY
                {
                    let day_of = |seconds| days.of(*series).day_of(Timestamp::at(seconds));
                    let [day, last, before] = [time.seconds, last, before].map(day_of);
                    if day - last >= HOLE_DAYS.max(STEPS_IN_HOLE * (last - before)) {
                        let evidence =
                            Evidence::Hole { before: date_of_day(last), after: date_of_day(day) };
                        findings.push(Finding::new(
                            *series,
                            RowMark::at(batch, row),
                            DataIssue::Hole,
                            evidence,
                        ));
                    }
                }
                *state = [Some(time.seconds), state[0]];
            }
        }
    }
}
