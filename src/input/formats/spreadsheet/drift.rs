//! Rounds the times of a column that was filled down.
//!
//! A spreadsheet adds a rounded step to each row, so 23:45 creeps to 23:44:59.999, and the bar at
//! a session's opening would fall outside it. Times of trades jump about, and end times such as
//! 23:59:59.999 all miss the second by the same amount, so those are left as they are.

use jiff::civil::Time;

use super::cells::clock;
use crate::data::Timestamp;
use crate::diagnostics::InputError;
use crate::input::cells::date::parse_any_order;
use crate::input::formats::rewrite::rewritten;
use crate::input::typed::{CellKind, Grid, GridRow};

/// From one row to the next, drift grows by no more than this.
const MOST_MILLIS_A_ROW: i64 = 2;

/// Rounds to the second the times in each column that drifts.
pub fn round_drifted_times(grid: &mut Grid) -> Result<(), InputError> {
    let mut columns: Vec<Drift> = Vec::new();
    for row in grid.rows() {
        columns.resize(columns.len().max(row.width), Drift::default());
        for (column, drift) in columns[..row.width].iter_mut().enumerate() {
            if let Some(time) = millis_of(row, column) {
                drift.observe(time);
            }
        }
    }
    let drifted: Vec<bool> =
        columns.iter().map(|drift| drift.has_crept && !drift.has_jumped).collect();
    if drifted.contains(&true) {
        *grid = rewritten(grid, |row, column| {
            let millis = millis_of(row, column).filter(|_| drifted[column])?;
            let rounded = millis - miss(millis);
            Some(match row.kind(column) {
                CellKind::Date => (CellKind::Date, Timestamp::at(rounded / 1000).to_string()),
                kind => (kind, clock(rounded)),
            })
        })?;
    }
    Ok(())
}

/// How the times of one column have moved against the whole second.
#[derive(Clone, Default)]
struct Drift {
    previous: Option<i64>,
    has_crept: bool,
    has_jumped: bool,
}

impl Drift {
    fn observe(&mut self, time: i64) {
        let Some(previous) = self.previous.replace(time) else { return };
        let growth = (miss(time) - miss(previous)).abs();
        if growth == 0 {
            return;
        }
        let is_same_second = time - miss(time) == previous - miss(previous);
        // The filling may start again on the second, as it does for the next symbol.
        self.has_jumped |= is_same_second || (growth > MOST_MILLIS_A_ROW && miss(time) != 0);
        self.has_crept = true;
    }
}

/// The milliseconds from the nearest whole second.
fn miss(millis: i64) -> i64 {
    (millis + 500).rem_euclid(1000) - 500
}

/// A date cell's milliseconds since 1970, or a time of day's since midnight.
fn millis_of(row: GridRow<'_>, column: usize) -> Option<i64> {
    if row.kind(column) == CellKind::Number {
        return None;
    }
    let text = str::from_utf8(row.cell(column)).ok()?;
    match row.kind(column) {
        CellKind::Date => Some(parse_any_order(text)?.millis()),
        CellKind::Text if text.get(2..3) == Some(":") => {
            Some(text.parse::<Time>().ok()?.duration_since(Time::midnight()).as_millis() as i64)
        }
        _ => None,
    }
}
