//! What is remembered of each series from one batch to the next: its last close and its dates.

use super::config::Annualization;
use super::summary::SeriesSummary;
use super::symbols::state_of;
use crate::data::{Batch, Price, Run, Timestamp};
use crate::time::{SpacingWatch, TradingDays};

#[derive(Default)]
struct History {
    /// The bars that entered the windows.
    bars: u64,
    span: Option<(Timestamp, Timestamp)>,
    close: Option<f64>,
    dates: SpacingWatch,
}

/// The history of each series of an input.
pub struct Histories {
    days: TradingDays,
    /// False where day and month may have been swapped, so that only the clock can be trusted.
    has_whole_dates: bool,
    skips_gaps: bool,
    series: Vec<History>,
}

impl Histories {
    /// For bars whose times `days` cuts into trading days.
    pub fn new(days: TradingDays, has_whole_dates: bool, skips_gaps: bool) -> Self {
        Self { days, has_whole_dates, skips_gaps, series: Vec::new() }
    }

    /// The number of series so far.
    pub fn len(&self) -> usize {
        self.series.len()
    }

    /// Gives each bar its previous close and, with no dates, its number.
    pub fn link(&mut self, batch: &mut Batch, runs: &[Run]) {
        batch.previous_close.clear();
        for Run { series, rows } in runs {
            let history = state_of(&mut self.series, *series);
            let closes = batch.prices[Price::Close as usize].get(rows.clone());
            if let Some((&last, earlier)) = closes.and_then(<[f64]>::split_last) {
                batch.previous_close.push(history.close.replace(last).unwrap_or(f64::NAN));
                if !earlier.is_empty() {
                    batch.previous_close.extend(earlier);
                }
            }
            if batch.timestamps.is_empty() {
                batch.bar_numbers.extend(history.bars + 1..=history.bars + rows.len() as u64);
            } else {
                if self.skips_gaps {
                    let day_before = history.span.map(|(_, last)| self.days.day_of(last));
                    skip_gaps(batch, rows.clone(), day_before, self.days);
                }
                let times = &batch.timestamps[rows.clone()];
                history.dates.observe(times, self.days);
                let (_, last) = history.span.get_or_insert_with(|| (times[0], times[0]));
                *last = times[times.len() - 1];
            }
            history.bars += rows.len() as u64;
        }
    }

    /// Takes an excluded bar off its series' count.
    pub fn leave_out_bar(&mut self, series: usize) {
        self.series[series].bars -= 1;
    }

    /// Lets go of all but the first `count` series.
    pub fn truncate(&mut self, count: usize) {
        self.series.truncate(count);
        self.series.shrink_to_fit();
    }

    /// One series so far.
    pub fn summary(
        &self,
        series: usize,
        symbol: String,
        annualization: Annualization,
    ) -> SeriesSummary {
        let History { bars, span, dates, .. } = &self.series[series];
        let is_intraday = dates.is_intraday();
        let (mut spacing, mut irregularities) = (None, Vec::new());
        if self.has_whole_dates || is_intraday {
            spacing = dates.spacing();
            irregularities = dates.irregularities(spacing.as_ref());
        }
        let trading_periods = annualization.trading_periods(spacing.as_ref());
        SeriesSummary {
            symbol,
            bars: *bars,
            span: *span,
            spacing,
            is_intraday,
            weekdays: dates.weekdays.clone(),
            bar_length: dates.usual_gap().map(|millis| millis / 1000),
            irregularities,
            trading_periods,
        }
    }
}

/// Gives the first bar of each day its own open as the previous close.
fn skip_gaps(
    batch: &mut Batch,
    rows: std::ops::Range<usize>,
    mut day_before: Option<i64>,
    days: TradingDays,
) {
    if batch.previous_close.is_empty() || batch[Price::Open].is_empty() {
        return;
    }
    for row in rows {
        let day = Some(days.day_of(batch.timestamps[row]));
        if day != day_before {
            batch.previous_close[row] = batch[Price::Open][row];
            day_before = day;
        }
    }
}
