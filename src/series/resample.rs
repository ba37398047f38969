//! Merges bars into longer ones.

use super::symbols::state_of;
use crate::data::{Aggregate, Batch, DAY, Price, Timestamp};
use crate::time::Interval;

/// Each row absorbs the one before it in its bucket, so a bucket's last row is its bar.
pub struct Resampler {
    interval: Interval,
    folds: Vec<Aggregate>,
    /// The bars so far of buckets that the next batch may add to.
    unfinished: Batch,
}

fn fold(fold: Aggregate, earlier: f64, later: f64) -> f64 {
    match fold {
        _ if later.is_nan() => earlier,
        _ if earlier.is_nan() => later,
        Aggregate::First => earlier,
        Aggregate::Last => later,
        Aggregate::Max => earlier.max(later),
        Aggregate::Min => earlier.min(later),
        Aggregate::Sum => (earlier + later).min(f64::MAX),
    }
}

impl Resampler {
    pub fn new(interval: Interval, folds: &[Aggregate]) -> Self {
        Self { interval, folds: folds.to_vec(), unfinished: Batch::default() }
    }

    pub fn advance(&mut self, batch: &mut Batch, is_last: bool) {
        if !self.unfinished.is_empty() {
            self.unfinished.append(batch);
            std::mem::swap(&mut self.unfinished, batch);
        }
        // When clocks go back an hour comes twice, told apart by its offset.
        let within_hour = self.interval.seconds() <= 3600;
        let (mut open, mut finished) = (Vec::new(), Vec::new());
        for row in 0..batch.len() {
            let stamp = batch.timestamps[row];
            let bucket = (self.interval.bucket(stamp), stamp.offset.filter(|_| within_hour));
            match state_of::<Option<_>>(&mut open, batch.series_of(row)).replace((bucket, row)) {
                Some((same, earlier)) if same == bucket => self.merge(batch, earlier, row),
                Some((_, earlier)) => finished.push(earlier),
                None => {}
            }
        }
        let mut open: Vec<usize> = open.into_iter().flatten().map(|(_, row)| row).collect();
        if is_last {
            finished.append(&mut open);
            finished.sort_unstable();
        }
        self.unfinished = batch.selection(&open);
        batch.select(&finished);
        for stamp in &mut batch.timestamps {
            *stamp = match self.interval.is_intraday() {
                true => Timestamp { seconds: self.interval.bucket(*stamp), nanos: 0, ..*stamp },
                false => Timestamp::at(stamp.day() * DAY),
            };
        }
    }

    fn merge(&self, batch: &mut Batch, earlier: usize, row: usize) {
        // The bucket's start is on the clock of its first bar.
        batch.timestamps[row].offset = batch.timestamps[earlier].offset;
        let prices = batch.prices[..Price::Close as usize].iter_mut().zip([
            Aggregate::First,
            Aggregate::Max,
            Aggregate::Min,
        ]);
        for (column, how) in prices.chain(batch.numbers.iter_mut().zip(self.folds.iter().copied()))
        {
            if !column.is_empty() {
                column[row] = fold(how, column[earlier], column[row]);
            }
        }
    }
}
