//! Joins each bar to the one before it in its series, which may have come in an earlier batch.

use super::symbols::state_of;
use crate::data::{Batch, Price, Run};
use crate::time::SeriesDays;

/// What one series has come to.
pub struct History {
    /// The bars that entered the windows.
    pub bars: u64,
    /// NaN before the first bar.
    close: f64,
    /// Kept only under `--skip-gaps`.
    day: i64,
}

impl Default for History {
    fn default() -> Self {
        Self { bars: 0, close: f64::NAN, day: i64::MIN }
    }
}

/// Gives each bar its previous close and, with no dates, its number.
pub fn link(histories: &mut Vec<History>, batch: &mut Batch, runs: &[Run]) {
    let closes = &batch.prices[Price::Close as usize];
    batch.previous_close.clear();
    if let Some((_, earlier)) = closes.split_last() {
        batch.previous_close.push(f64::NAN);
        batch.previous_close.extend(earlier);
    }
    for Run { series, rows } in runs {
        let history = state_of(histories, *series);
        if let Some(&last) = closes.get(rows.end - 1) {
            batch.previous_close[rows.start] = std::mem::replace(&mut history.close, last);
        }
        if batch.timestamps.is_empty() {
            batch.bar_numbers.extend(history.bars + 1..=history.bars + rows.len() as u64);
        }
        history.bars += rows.len() as u64;
    }
}

/// Gives the first bar of each day its own open as the previous close.
pub fn skip_gaps(histories: &mut [History], batch: &mut Batch, days: &SeriesDays) {
    if batch.previous_close.is_empty() || batch[Price::Open].is_empty() {
        return;
    }
    for row in 0..batch.timestamps.len() {
        let series = batch.series_of(row);
        let day = days.of(series).day_of(batch.timestamps[row]);
        if std::mem::replace(&mut histories[series].day, day) != day {
            batch.previous_close[row] = batch[Price::Open][row];
        }
    }
}
