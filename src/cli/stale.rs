//! `--max-age`: refuses a symbol whose last bar is too old.

use anyhow::Result;

use crate::data::Timestamp;
use crate::diagnostics::{InputError, RunError};
use crate::pipeline::{Dates, Outcome, RunConfig};
use crate::series::{SeriesConfig, SeriesSummary};
use crate::time::{BareTime, TradingDays, ZoneClock};

/// Fails if a symbol's last bar, at `last_time`, is older than `--max-age`.
pub fn refuse_stale(
    config: &RunConfig,
    outcome: &Outcome,
    series: &SeriesSummary,
    last_time: Option<Timestamp>,
) -> Result<()> {
    let (Some(max_age), Some(time), Dates::Stamps(shape)) =
        (config.max_age, last_time, outcome.schema.dates)
    else {
        return Ok(());
    };
    let now = Timestamp::now().seconds;
    let end = if series.has_clock { time } else { end_of_day(&config.series, time.day()) };
    if now - end.instant().0 <= max_age.seconds() {
        return Ok(());
    }
    let (symbol, date) = (series.symbol.clone(), shape.text(time));
    let stale = RunError::Stale { symbol, date, age_seconds: now - time.instant().0, max_age };
    Err(outcome.origin.error(InputError::new(stale)))
}

/// When a bar with a date alone ends: with its trading day, in UTC unless a zone is given.
fn end_of_day(series: &SeriesConfig, day: i64) -> Timestamp {
    let end = Timestamp::at(TradingDays::new(series.session).closing(day));
    let Some(zone) = series.timezone.as_ref().or(series.input_timezone.as_ref()) else {
        return end;
    };
    match ZoneClock::new(zone.clone()).interpret(end) {
        BareTime::Once(end) | BareTime::Twice { second: end, .. } => end,
        BareTime::Skipped => end,
    }
}
