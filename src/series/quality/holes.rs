//! Finds weeks with no bar, across which one return holds the moves of many.

use super::finding::{Finding, RowMark};
use crate::data::{Batch, DAY, Run, Timestamp, date_of_day};
use crate::diagnostics::{DataIssue, Evidence};
use crate::series::symbols::state_of;
use crate::time::{HOLE_DAYS, SeriesDays};

/// A hole is also this many times the step before it, so that monthly bars have none.
const STEPS_IN_HOLE: i64 = 5;

/// The seconds of a series' last bar and of the one before it.
#[derive(Clone, Copy)]
struct LastTwo([i64; 2]);

/// Stands for a bar that there has not been. It is later than any, so no hole follows it.
const NO_BAR: i64 = i64::MAX / 2;

impl Default for LastTwo {
    fn default() -> Self {
        Self([NO_BAR; 2])
    }
}

/// Follows every series' times.
#[derive(Default)]
pub struct HoleWatch(Vec<LastTwo>);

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
            let LastTwo(state) = state_of(&mut self.0, *series);
            for (row, time) in rows.clone().zip(&batch.timestamps[rows.clone()]) {
                let [last, before] = *state;
                // A trading day may be a weekend away from its bar's date.
                if time.seconds - last >= (HOLE_DAYS - 3) * DAY && before != NO_BAR {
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
                *state = [time.seconds, last];
            }
        }
    }
}
