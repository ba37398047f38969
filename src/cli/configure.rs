//! Builds the pipeline's configuration from a command's flags.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Result;

use super::args::{ReadingArgs, ShapingArgs, within_limit};
use super::rows::WithArgs;
use super::{side_tables, usage};
use crate::Method;
use crate::analysis::{ColumnOptions, Implied};
use crate::data::{DAY, Price};
use crate::estimator::moves::Returns;
use crate::input::kept_columns::Keep;
use crate::input::plan::{RequiredColumns, SymbolFilter};
use crate::input::{HeadSize, ReadOptions};
use crate::pipeline::{Input, RowFilter, RunConfig};
use crate::series::{Annualization, Sensitivity, SeriesConfig};
use crate::time::Interval;

/// What a command asks of the pipeline, beyond the flags for reading and shaping.
#[derive(Default)]
pub struct RunOptions {
    pub columns: ColumnOptions,
    pub annualization: Annualization,
    pub with: WithArgs,
    pub keep: Keep,
    /// The name of a command that prints the close, whatever the methods read.
    pub close_shown_by: Option<&'static str>,
    /// For a command that will call [`super::stale::refuse_stale`].
    pub max_age: Option<Interval>,
    pub skips_warm_up: bool,
    /// The command applies `--from` itself, since it needs the rows before.
    pub applies_from_itself: bool,
    /// Periods too long for a series are expected, and worth no warning.
    pub periods_may_not_fit: bool,
    /// Only each symbol's last row is shown, so only the bars behind it are worth a warning.
    pub shows_only_latest: bool,
    /// The same for a command that computes its own figures, from so many of the last bars.
    pub bars_used: Option<usize>,
    /// The name of a command that aligns the symbols by their days.
    pub aligned_by: Option<&'static str>,
    /// Symbols to read, besides those of `--symbol`. No others are read.
    pub symbols: Vec<String>,
    /// The symbols of a book. If each has a file of its name, the other files are never opened.
    pub held: Vec<String>,
    /// A file that the command has read, which its output must not replace.
    pub side_file: Option<PathBuf>,
    pub is_live: bool,
    /// Inputs that have only closes may get other methods than the rest.
    pub mixes_methods: bool,
    /// `--alert` is given, so a day with no news must print nothing, not even a note.
    pub is_alert: bool,
    /// For `check`, which computes nothing: the methods whose prices it judges, or none for all.
    pub checks: Option<ColumnOptions>,
}

/// The configuration that these flags and options come to.
pub fn run_config(
    inputs: &[Input],
    reading: &ReadingArgs,
    shaping: &ShapingArgs,
    mut options: RunOptions,
) -> Result<RunConfig> {
    shaping.validate()?;
    options.columns.realized = shaping.realized.is_some();
    options.columns.shows_only_latest = options.shows_only_latest && shaping.to.is_none();
    if reading.returns() == Returns::Diff {
        take_differences(&mut options.columns, reading)?;
    }
    side_tables::read(&mut options.columns, shaping)?;
    options.columns = within_limit(options.columns)?;
    let series = series_config(reading, shaping, &options)?;
    let usual = ReadOptions::default();
    // A chunk's computed cells should stay near the cache too, so many columns make it shorter.
    let column_groups = options.columns.columns().len().div_ceil(16).clamp(1, 64);
    let mut overrides = reading.overrides();
    overrides.symbols.extend_from_slice(&options.symbols);
    let read = ReadOptions {
        overrides,
        head: if options.is_live { HeadSize::FirstRows } else { usual.head },
        chunk_bytes: usual.chunk_bytes / column_groups,
        ..usual
    };
    let filter = RowFilter {
        from: if options.applies_from_itself { None } else { shaping.from },
        to: shaping.to,
        skips_warm_up: options.skips_warm_up,
    };
    let mut config = RunConfig {
        read,
        required: required_columns(inputs, reading, shaping, &series, &options),
        series,
        columns: options.columns.clone(),
        shown_prices: options.with.prices(),
        filter,
        concat: reading.concat,
        sort_input: reading.sort_input,
        max_age: options.max_age,
        periods_may_not_fit: options.periods_may_not_fit,
        threads: reading.threads(),
        ..RunConfig::default()
    };
    if matches!(options.keep, Keep::All) && inputs.len() > 1 {
        let mut names = Vec::new();
        for input in inputs {
            input.add_column_names(&config, &mut names);
        }
        config.read.progress = Arc::default();
        options.keep = Keep::Like(names);
        config.required.keep = options.keep.clone();
    }
    let Some(columns) = options.columns.for_closes() else { return Ok(config) };
    options.columns = columns;
    let mut for_closes = RunConfig { is_for_closes: true, ..config.clone() };
    for_closes.series.sensitivity = sensitivity(shaping, &options);
    for_closes.required = required_columns(inputs, reading, shaping, &for_closes.series, &options);
    for_closes.columns = options.columns;
    if inputs.len() == 1 || reading.concat || options.mixes_methods {
        config.for_closes = Some(Box::new(for_closes));
    }
    Ok(config)
}

/// Refuses what rests on ratios of prices. Of all the methods, those that do are left out.
fn take_differences(columns: &mut ColumnOptions, reading: &ReadingArgs) -> Result<()> {
    const OF_RATIOS: [Method; 2] = [Method::Tulip, Method::RiskNeutral];
    columns.returns = Returns::Diff;
    if Method::ESTIMATORS.iter().all(|method| columns.methods.contains(method)) {
        columns.methods.retain(|method| !OF_RATIOS.contains(method));
    }
    let flag = match columns.methods.iter().find(|method| OF_RATIOS.contains(method)) {
        Some(method) => &format!("--method {method}"),
        None if reading.adjust => "--adjust",
        None if columns.units.is_some() => "--units",
        None => return Ok(()),
    };
    usage(format!("{flag} rests on ratios of prices, which --returns diff does not take; drop one"))
}

fn series_config(
    reading: &ReadingArgs,
    shaping: &ShapingArgs,
    options: &RunOptions,
) -> Result<SeriesConfig> {
    Ok(SeriesConfig {
        annualization: options.annualization,
        returns: reading.returns(),
        is_adjusted: reading.adjust,
        is_strict: reading.strict && options.checks.is_none(),
        is_live: options.is_live,
        timezone: shaping.timezone.clone(),
        input_timezone: shaping.input_timezone.clone(),
        session: shaping.session,
        bar_time: shaping.bar_time.unwrap_or_default(),
        resample: shaping.resample,
        realized: shaping.realized.map(Interval::seconds),
        drops_unfinished: shaping.drop_unfinished,
        skips_gaps: shaping.skip_gaps,
        exclusions: shaping.exclusions()?.map(Arc::new),
        sensitivity: sensitivity(shaping, options),
    })
}

/// `check` looks for every fault.
fn sensitivity(shaping: &ShapingArgs, options: &RunOptions) -> Sensitivity {
    let is_check = options.checks.is_some();
    let columns = &options.columns;
    let needs_highs = columns.prices().iter().any(|(price, _)| *price == Price::High);
    Sensitivity {
        to_gaps: is_check || columns.uses().previous_close(),
        to_ranges: is_check || needs_highs,
        to_past_prices: columns.atr.is_some(),
        to_days: is_check || shaping.depends_on_days() || options.aligned_by.is_some(),
        shortest_period: columns.periods.iter().copied().min().unwrap_or(0),
        latest_bars: options
            .bars_used
            .or(options.shows_only_latest.then_some(columns.look_back() as usize)),
        last_shown: shaping.to,
        to_latest_close: options.close_shown_by.is_some() && options.aligned_by.is_none(),
    }
}

fn required_columns(
    inputs: &[Input],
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
    let asked_for = options.with.prices();
    prices.extend(asked_for.iter().map(|&price| (price, "--with".to_owned())));
    let needs_all_present = prices.is_empty();
    let implied = match &columns.implied {
        Some(Implied::Column(name)) => Some(name.clone()),
        _ => None,
    };
    let mut optional_prices = columns.optional_prices();
    let counts_gaps = series.sensitivity.to_gaps && options.checks.is_none();
    if shaping.skip_gaps && counts_gaps {
        prices.push((Price::Open, "--skip-gaps".to_owned()));
    }
    if shaping.realized.is_some() {
        prices.push((Price::Close, "--realized".to_owned()));
        optional_prices.push(Price::Open);
    }
    // An adjusted close that goes unused still shows where a dividend or a split fell.
    if series.sensitivity.to_gaps
        || shaping.resample.is_some_and(|interval| interval.seconds() > DAY)
    {
        optional_prices.push(Price::AdjClose);
    }
    optional_prices.retain(|price| !asked_for.contains(price));
    optional_prices.sort();
    optional_prices.dedup();
    let needing_dates = [
        ("--exclude", series.exclusions.is_some()),
        ("--trading-periods auto", options.annualization == Annualization::Auto),
        ("--until", options.columns.until.is_some()),
        ("--events", options.columns.events.is_some()),
        ("--implied-file", options.columns.quotes.is_some()),
        ("--max-age", options.max_age.is_some()),
    ];
    let other_flag =
        needing_dates.into_iter().find(|&(_, is_given)| is_given).map(|(flag, _)| flag);
    let mut symbols = SymbolFilter::new(&[&reading.symbol[..], &options.symbols].concat());
    symbols.prefer_exact(inputs.iter().map(|input| input.symbol.as_str()));
    RequiredColumns {
        prices,
        needs_all_present,
        optional_prices,
        trades_into: shaping.resample.filter(|interval| interval.seconds() <= DAY),
        dates_needed_by: shaping.flag_needing_dates().or(other_flag).or(options.aligned_by),
        prices_shown_by: options
            .close_shown_by
            .or(columns.flag_showing_prices())
            .or(asked_for.first().map(|_| "--with")),
        is_joined: reading.concat && inputs.len() > 1,
        adjust: reading.adjust,
        keep: options.keep.clone(),
        merging: shaping.resample.is_some(),
        implied,
        symbols,
        has_input_zone: shaping.input_timezone.is_some() || shaping.timezone.is_some(),
    }
}
