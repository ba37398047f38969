//! The figures of a latest bar that `--exclude` leaves out, as on the morning after earnings.
//!
//! That bar enters no window, so it has the figures of the last one that did. But its date and its
//! close are the ones to act on.

use crate::data::{Batch, Price, Timestamp};
use crate::series::state_of;

struct Figures {
    time: Timestamp,
    close: f64,
    values: Vec<f64>,
}

/// Each series' last computed bar.
#[derive(Default)]
pub struct LatestFigures(Vec<Option<Figures>>);

impl LatestFigures {
    /// Takes the next computed bars, which have dates and closes.
    pub fn observe(&mut self, bars: &Batch) {
        for row in 0..bars.len() {
            let series = bars.series_of(row);
            if row + 1 == bars.len() || bars.series_of(row + 1) != series {
                let values = bars.values.iter().map(|column| column[row]).collect();
                let (time, close) = (bars.timestamps[row], bars[Price::Close][row]);
                *state_of(&mut self.0, series) = Some(Figures { time, close, values });
            }
        }
    }

    /// Keeps each series' last `left_out` bar if that is later than its last computed one, and gives
    /// it that one's values, and its close as the previous close.
    pub fn lend_to(mut self, left_out: &mut Batch) {
        let mut rows = Vec::new();
        let mut lenders = Vec::new();
        for (row, time) in left_out.timestamps.iter().enumerate().rev() {
            if let Some(figures) = self.0.get_mut(left_out.series_of(row)).and_then(Option::take)
                && figures.time.instant() < time.instant()
            {
                rows.push(row);
                lenders.push(figures);
            }
        }
        left_out.select(&rows);
        left_out.previous_close = lenders.iter().map(|figures| figures.close).collect();
        for column in 0..lenders.first().map_or(0, |figures| figures.values.len()) {
            left_out.values.push(lenders.iter().map(|figures| figures.values[column]).collect());
        }
    }
}
