//! Each day's realized variance: the sum of its squared intraday returns.
//!
//! Andersen, Bollerslev, Diebold and Labys (2003), "Modeling and Forecasting Realized Volatility",
//! Econometrica 71(2).

use super::symbols::state_of;
use crate::data::{Batch, Price};
use crate::estimator::moves::Returns;
use crate::time::SeriesDays;

/// One series' day so far.
#[derive(Clone, Copy, Default)]
struct RealizedDay {
    number: Option<i64>,
    /// The first time past the bucket at hand, and that bucket's offset from UTC.
    bucket_end: i64,
    offset: Option<i16>,
    /// The sum over the finished buckets, and the price that they ended at.
    finished: f64,
    start_price: f64,
    last_price: f64,
}

impl RealizedDay {
    fn variance(&self, returns: Returns) -> f64 {
        self.finished + returns.between(self.start_price, self.last_price).powi(2)
    }
}

/// Samples each day's prices at the end of every bucket.
pub struct RealizedVariance {
    bucket_seconds: i64,
    returns: Returns,
    series: Vec<RealizedDay>,
}

impl RealizedVariance {
    /// For buckets of this length, counted from each day's opening.
    pub fn new(bucket_seconds: i64, returns: Returns) -> Self {
        Self { bucket_seconds, returns, series: Vec::new() }
    }

    /// Gives each row its day's variance up to that row, so that a day's last row has the whole.
    /// A row that the next one plainly follows within its bucket gets NaN, to spare a logarithm.
    pub fn fill(&mut self, batch: &mut Batch, days: &SeriesDays) {
        let mut variances = std::mem::take(&mut batch.realized_variance);
        variances.clear();
        for (row, &time) in batch.timestamps.iter().enumerate() {
            let series = batch.series_of(row);
            let close = batch[Price::Close][row];
            let day = state_of(&mut self.series, series);
            if day.number.is_none() || time.seconds >= day.bucket_end || time.offset != day.offset {
                let number = Some(days.of(series).day_of(time));
                if day.number == number {
                    day.finished = day.variance(self.returns);
                    day.start_price = day.last_price;
                } else {
                    let open = batch[Price::Open].get(row).copied().unwrap_or(close);
                    *day = RealizedDay { number, start_price: open, ..RealizedDay::default() };
                }
                day.bucket_end = days.of(series).bucket_of(time, self.bucket_seconds).end;
                day.offset = time.offset;
            }
            day.last_price = close;
            let goes_on = batch.timestamps.get(row + 1).is_some_and(|next| {
                next.seconds < day.bucket_end && batch.series_of(row + 1) == series
            });
            variances.push(if goes_on { f64::NAN } else { day.variance(self.returns) });
        }
        batch.realized_variance = variances;
    }
}
