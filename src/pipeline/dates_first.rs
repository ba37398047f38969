//! What must be known of each series' dates before its first column is computed.
//!
//! A long input is read twice for this, and only if a flag asks for it.

use super::config::RunConfig;
use crate::analysis::FromDates;
use crate::data::Batch;
use crate::diagnostics::{InputError, RunError, SeriesError};
use crate::series::{Annualization, Preview, SeriesProcessor, SeriesSummary, state_of};
use crate::time::{SeriesDays, UsualDays, Weekdays};

/// Bars that come less often than this a year are weekly or longer.
const FEWEST_DAYS_A_YEAR: f64 = 100.0;

/// Watches an input's bars for what [`FromDates`] holds.
pub struct DateSurvey<'a> {
    config: &'a RunConfig,
    /// Under `--until`, each series' days up to the last that is shown.
    series: Vec<Weekdays>,
}

impl<'a> DateSurvey<'a> {
    /// For an input that has had no bar.
    pub fn new(config: &'a RunConfig) -> Self {
        Self { config, series: Vec::new() }
    }

    /// Whether any flag asks for it, of an input of which `preview` is known.
    pub fn is_needed(config: &RunConfig, preview: &Preview) -> bool {
        let may_be_intraday =
            preview.shape.clock && config.series.resample.is_none() && !config.is_live();
        config.series.annualization == Annualization::Auto
            || config.columns.until.is_some()
            || (config.columns.quotes.is_some() && may_be_intraday)
    }

    /// Takes the next bars.
    pub fn observe(&mut self, bars: &Batch, days: &SeriesDays) {
        if self.config.columns.until.is_none() {
            return;
        }
        for (row, &time) in bars.timestamps.iter().enumerate() {
            let series = bars.series_of(row);
            let weekdays = state_of(&mut self.series, series);
            if self.config.filter.to.is_none_or(|to| to.compare(time, days.of(series)).is_le()) {
                weekdays.add(days.of(series).day_of(time));
            }
        }
    }

    /// What the bars came to, once `processor` has seen them all.
    pub fn finish(mut self, processor: &SeriesProcessor<'_>) -> Result<FromDates, InputError> {
        self.observe(&processor.left_out, &processor.bar_days);
        let config = self.config;
        let mut found = FromDates::default();
        if let Some(until) = config.columns.until {
            let count = |days: &Weekdays| {
                days.last_day().map_or(0, |last| UsualDays::of(days).count(last, until))
            };
            found.horizons = self.series.iter().map(count).collect();
        }
        let is_auto = config.series.annualization == Annualization::Auto;
        if !is_auto && config.columns.quotes.is_none() {
            return Ok(found);
        }
        let summaries = processor.summaries();
        found.are_intraday = summaries.iter().map(|summary| summary.is_intraday).collect();
        if is_auto {
            let least_bars = config.columns.warm_ups().first().map_or(u64::MAX, |first| first.bars);
            for summary in summaries {
                if summary.spacing.is_none() && summary.bars >= least_bars {
                    let symbol = summary.symbol;
                    return Err(InputError::new(SeriesError::NoRegularSpacing { symbol }));
                }
                found.years.push(summary.trading_periods);
            }
        }
        Ok(found)
    }
}

/// Fails if `flag`, which counts bars as trading days, meets a series of shorter or longer ones.
pub fn refuse_other_than_days(flag: &'static str, all: &[SeriesSummary]) -> Result<(), InputError> {
    for series in all {
        let is_longer =
            series.spacing.as_ref().is_some_and(|bars| bars.per_year < FEWEST_DAYS_A_YEAR);
        if series.is_intraday || is_longer {
            let (symbol, is_intraday) = (series.symbol.clone(), series.is_intraday);
            return Err(InputError::new(RunError::NotDaily { flag, symbol, is_intraday }));
        }
    }
    Ok(())
}
