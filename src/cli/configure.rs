//! Builds the pipeline's configuration from a command's flags.

use anyhow::Result;

use super::args::{ReadingArgs, ShapingArgs};
use crate::analysis::{ColumnOptions, Implied};
use crate::data::{DAY, Price};
use crate::input::kept_columns::Keep;
use crate::input::plan::{RequiredColumns, SymbolFilter};
use crate::input::{Head, ReadOptions};
use crate::pipeline::{RowFilter, RunConfig};
use crate::series::{Annualization, SeriesConfig};
use crate::time::Interval;

/// What a command asks of the pipeline, beyond the flags for reading and shaping.
#[derive(Default)]
pub struct RunOptions {
    pub columns: ColumnOptions,
    pub annualization: Annualization,
    pub keep: Keep,
    /// The name of a command that prints the close, whatever the methods read.
    pub close_shown_by: Option<&'static str>,
    /// For a command that will call [`super::context::CommandContext::refuse_stale`].
    pub max_age: Option<Interval>,
    pub skips_warm_up: bool,
    /// The command applies `--from` itself, since it needs the rows before.
    pub applies_from_itself: bool,
    /// Periods too long for a series are expected, and worth no warning.
    pub periods_may_not_fit: bool,
    /// Only each symbol's last row is shown, so only the bars behind it are worth a warning.
    pub shows_only_latest: bool,
    pub is_live: bool,
    /// For `check`, which computes nothing: the methods whose prices it judges, or none for all.
    pub checks: Option<ColumnOptions>,
}

/// The configuration that these flags and options come to.
pub fn run_config(
    reading: &ReadingArgs,
    shaping: &ShapingArgs,
    options: RunOptions,
) -> Result<RunConfig> {
    let series = series_config(reading, shaping, &options)?;
    let read = ReadOptions {
        overrides: reading.overrides(),
        head: if options.is_live { Head::FirstRows } else { ReadOptions::default().head },
        ..ReadOptions::default()
    };
    let filter = RowFilter {
        from: if options.applies_from_itself { None } else { shaping.from },
        to: shaping.to,
        skips_warm_up: options.skips_warm_up,
    };
    Ok(RunConfig {
        read,
        required: required_columns(reading, shaping, &series, &options),
        series,
        columns: options.columns,
        filter,
        concat: reading.concat,
        sort_input: reading.sort_input,
        max_age: options.max_age,
        periods_may_not_fit: options.periods_may_not_fit,
        threads: reading.threads(),
    })
}

fn series_config(
    reading: &ReadingArgs,
    shaping: &ShapingArgs,
    options: &RunOptions,
) -> Result<SeriesConfig> {
    shaping.validate()?;
    let is_check = options.checks.is_some();
    let merges_days = shaping.resample.is_some_and(|interval| interval.seconds() > DAY);
    Ok(SeriesConfig {
        annualization: options.annualization,
        is_strict: reading.strict && !is_check,
        is_live: options.is_live,
        resample: shaping.resample,
        exclusions: shaping.exclusions()?,
        watch_jumps: is_check || merges_days || options.columns.uses().previous_close(),
    })
}

fn required_columns(
    reading: &ReadingArgs,
    shaping: &ShapingArgs,
    series: &SeriesConfig,
    options: &RunOptions,
) -> RequiredColumns {
    let columns = options.checks.as_ref().unwrap_or(&options.columns);
    let mut prices = columns.prices();
    if let Some(command) = options.close_shown_by {
        prices.push((Price::Close, command.to_owned()));
    }
    let implied = match &columns.implied {
        Some(Implied::Column(name)) => Some(name.clone()),
        _ => None,
    };
    let needing_dates = [
        ("--from", shaping.from.is_some()),
        ("--to", shaping.to.is_some()),
        ("--resample", shaping.resample.is_some()),
        ("--exclude", series.exclusions.is_some()),
        ("--trading-periods auto", options.annualization == Annualization::Auto),
        ("--max-age", options.max_age.is_some()),
    ];
    RequiredColumns {
        prices,
        optional_prices: columns.optional_prices(),
        trades_into: None,
        dates_needed_by: needing_dates
            .into_iter()
            .find(|&(_, is_given)| is_given)
            .map(|(flag, _)| flag),
        prices_shown_by: options.close_shown_by.or(columns.stop.map(|_| "--stop")),
        is_joined: reading.concat && reading.files.len() > 1,
        adjust: reading.adjust,
        keep: options.keep.clone(),
        merging: shaping.resample.is_some(),
        implied,
        symbols: SymbolFilter::new(&reading.symbol),
        ..RequiredColumns::default()
    }
}
