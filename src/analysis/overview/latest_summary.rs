//! Where a series' latest volatility stands against its own past.

use super::ShownColumn;
use crate::Method;
use crate::analysis::Volatility;
use crate::analysis::rank::percentile_rank;

/// One volatility at the last bar. A figure that cannot be given is NaN.
#[derive(Clone, Debug)]
pub struct LatestSummary {
    pub volatility: Volatility,
    pub latest: f64,
    pub low: f64,
    pub high: f64,
    /// Among the past year's values, unless they are all alike.
    pub rank: f64,
    pub ranked_among: usize,
    pub has_full_year: bool,
    /// Since the bar before.
    pub change: f64,
    /// Since a period ago, if that is longer.
    pub change_over_period: f64,
}

impl LatestSummary {
    /// The first of `summaries` that measures what the forecast is of.
    pub fn close_to_close(summaries: &[Self]) -> Option<&Self> {
        summaries.iter().find(|summary| summary.volatility.method == Some(Method::CloseToClose))
    }

    /// `history` runs oldest first, up to the row of `last_values`. `None` if it is empty.
    pub(super) fn of(
        shown: ShownColumn,
        last_values: &[f64],
        history: &[f32],
        bars_a_year: usize,
    ) -> Option<Self> {
        let volatility = shown.column.volatility;
        let last = *history.last()?;
        let year = &history[history.len().saturating_sub(bars_a_year)..];
        let varies = year.iter().any(|&value| value != last);
        Some(Self {
            volatility,
            latest: last_values[shown.column.index],
            low: shown.interval.map_or(f64::NAN, |interval| last_values[interval.low]),
            high: shown.interval.map_or(f64::NAN, |interval| last_values[interval.high]),
            rank: if varies { percentile_rank(year, last.into()) } else { f64::NAN },
            ranked_among: year.len(),
            has_full_year: year.len() == bars_a_year,
            change: change(history, 1),
            change_over_period: match volatility.period {
                1 => f64::NAN,
                period => change(history, period),
            },
        })
    }
}

fn change(history: &[f32], bars: usize) -> f64 {
    let last = history.len() - 1;
    last.checked_sub(bars).map_or(f64::NAN, |earlier| f64::from(history[last] - history[earlier]))
}
