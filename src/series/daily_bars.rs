//! One symbol's whole series, with at most one bar for each trading day.

use std::ops::Range;

use super::summary::SeriesSummary;
use crate::data::{Batch, Price};
use crate::time::{Interval, TradingDays};

/// The prices of one trading day, or of several that are merged.
#[derive(Clone, Copy)]
pub struct DayBar {
    pub day: i64,
    pub open: f64,
    pub high: f64,
    pub low: f64,
    pub close: f64,
}

impl DayBar {
    /// This bar and the next as one. Closes alone stay so: a few of them make no true range.
    pub fn merged_with(self, next: Self) -> Self {
        if self.high == self.low && next.high == next.low {
            return next;
        }
        let (high, low) = (self.high.max(next.high), self.low.min(next.low));
        Self { open: self.open, high, low, ..next }
    }
}

/// A series that is kept to be set beside others.
///
/// Where a move is left out, as by `--exclude`, the later prices are scaled to join the earlier
/// ones. The ratio of any two closes then holds only the moves that count.
#[derive(Clone, Default)]
pub struct DailyBars {
    pub symbol: String,
    /// What the input says that its prices are in.
    pub currency: Option<String>,
    /// The input has several bars a day.
    pub is_intraday: bool,
    pub bars: Vec<DayBar>,
    /// Each day on which the scale changed, with the scale from then on.
    scales: Vec<(i64, f64)>,
    /// The last close, unscaled.
    last_close: f64,
}

impl DailyBars {
    /// Takes the series' next rows, which have dates and closes.
    pub fn extend(&mut self, batch: &Batch, rows: Range<usize>, days: TradingDays) {
        let mut scale = self.scales.last().map_or(1.0, |&(_, scale)| scale);
        self.bars.reserve(rows.len());
        for row in rows {
            let day = days.day_of(batch.timestamps[row]);
            let (close, previous) = (batch[Price::Close][row], batch.previous_close[row]);
            if previous != self.last_close && !self.bars.is_empty() {
                scale *= self.last_close / previous;
                self.scales.push((day, scale));
            }
            self.last_close = close;
            let (high, low) = match (batch[Price::High].get(row), batch[Price::Low].get(row)) {
                (Some(&high), Some(&low)) => (high, low),
                _ => (close, close),
            };
            let open = batch[Price::Open].get(row).copied();
            let open = open.unwrap_or_else(|| previous.max(low).min(high));
            let [open, high, low, close] = [open, high, low, close].map(|price| scale * price);
            let bar = DayBar { day, open, high, low, close };
            match self.bars.last_mut() {
                Some(last) if last.day >= day => *last = last.merged_with(bar),
                _ => self.bars.push(bar),
            }
        }
    }

    /// Takes what is known of the series once it has ended.
    pub fn name(&mut self, summary: &SeriesSummary) {
        self.symbol.clone_from(&summary.symbol);
        self.currency.clone_from(&summary.currency);
        self.is_intraday = summary.is_intraday;
        self.bars.shrink_to_fit();
    }

    /// The series of one over each price, as a rate of exchange is quoted the other way round.
    pub fn inverse(&self, symbol: String) -> Self {
        let mut inverse = Self { symbol, ..self.clone() };
        for bar in &mut inverse.bars {
            [bar.open, bar.high, bar.low, bar.close] =
                [bar.open, bar.low, bar.high, bar.close].map(f64::recip);
        }
        for (_, scale) in &mut inverse.scales {
            *scale = scale.recip();
        }
        inverse
    }

    /// How many bars are on or before `day`.
    pub fn count_until(&self, day: i64) -> usize {
        self.bars.partition_point(|bar| bar.day <= day)
    }

    /// Whether a move was left out just before the bar of `day`.
    pub fn skips_before(&self, day: i64) -> bool {
        self.scales.binary_search_by_key(&day, |&(from, _)| from).is_ok()
    }

    /// The latest true close on `day`, which is not before the first bar.
    pub fn price_on(&self, day: i64) -> f64 {
        let scale = self.scales.iter().rfind(|&&(from, _)| from <= day);
        self.bars[self.count_until(day) - 1].close / scale.map_or(1.0, |&(_, scale)| scale)
    }

    /// The first and the last day of a series that has a bar.
    pub fn span(&self) -> (i64, i64) {
        (self.bars[0].day, self.bars[self.bars.len() - 1].day)
    }

    /// What a bar stands for. It goes by the shorter of the latest gaps, so that a stock which
    /// seldom trades is still daily.
    pub fn interval(&self) -> Interval {
        const GAPS_JUDGED: usize = 100;
        let latest = self.bars.windows(2).rev().take(GAPS_JUDGED);
        let mut gaps: Vec<i64> = latest.map(|pair| pair[1].day - pair[0].day).collect();
        gaps.sort_unstable();
        match gaps.get(gaps.len() / 10 + 1) {
            Some(80..) => Interval::Months(3),
            Some(25..) => Interval::Months(1),
            Some(4..) => Interval::Weeks(1),
            _ => Interval::Days(1),
        }
    }
}
