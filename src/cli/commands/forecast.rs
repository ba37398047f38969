//! `rsvol forecast`: what each symbol's next bars are expected to bring.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;

use super::symbol_rows::{SymbolRows, SymbolSheet};
use crate::Method;
use crate::analysis::outlook::{self, expected_move};
use crate::analysis::{Column, ColumnOptions, ColumnRole, RiskHorizon, Unit};
use crate::cli::Status;
use crate::cli::args::{
    DerivedColumnArgs, FormatArgs, NumberArgs, ReadingArgs, ShapingArgs, SideTableArgs, Style,
    YearArgs, distinct_or, values,
};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::rows::WithArgs;
use crate::cli::stale::refuse_stale;
use crate::data::{Price, date_of_day};
use crate::diagnostics::{InputError, RunError};
use crate::output::sheet::Sheet;
use crate::pipeline::{KeptRows, LastRows, Outcome};
use crate::time::Interval;

/// A day, a week, a month and a quarter of daily bars.
const DEFAULT_PERIODS: [usize; 4] = [1, 5, 21, 63];
/// These come before `move`, and the columns that flags add come after it.
const USUAL_HEADINGS: [&str; 3] = ["forecast", "lo", "hi"];

/// What the help says of the columns.
pub const LEGEND: &str = "\
Columns:
  forecast   the volatility to expect of `period` bars, in percent a year
  lo, hi     the range that it falls in --ci percent of the time
  move       one standard deviation over the whole period, in price
  events     the number of --events within the period
  var, es, price_lo, price_hi, stop
             over the period with --horizon or --until, else for one bar";

/// The flags of `rsvol forecast`.
#[derive(clap::Args)]
#[group(id = "forecast")]
#[command(next_help_heading = "Volatility")]
#[command(mut_arg("ci", |arg| arg.help("How often lo and hi hold the volatility that comes [default: 80]")))]
#[command(mut_arg("ci_model", |arg| arg.hide(true)))]
pub struct Args {
    /// Bars to look ahead: a comma list [default: 1,5,21,63]
    #[arg(short, long, value_name = "LIST", value_delimiter = ',', value_parser = values::bars, allow_negative_numbers = true)]
    period: Vec<usize>,

    /// As --period, and --var, --es, --range and --stop look as far ahead
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = values::bars, conflicts_with = "period")]
    horizon: Vec<usize>,

    /// As --horizon, with each symbol's trading days up to and including this date
    #[arg(long, value_name = "DATE", value_parser = values::day, conflicts_with_all = ["period", "horizon"])]
    until: Option<i64>,

    #[command(flatten)]
    year: YearArgs,
    #[command(flatten)]
    side_tables: SideTableArgs,
    #[command(flatten)]
    derived_columns: DerivedColumnArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    numbers: NumberArgs,
    #[command(flatten)]
    with: WithArgs,

    /// Fail for a symbol whose last bar is older than this, as in 4d or 2h
    #[arg(long, value_name = "AGE", help_heading = "Output")]
    max_age: Option<Interval>,

    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// One symbol's last bar.
struct LastBar {
    date: String,
    /// In place of the date, in an input that has none.
    number: Option<u64>,
    /// Open, high, low and close; NaN if not read.
    prices: [f64; 4],
    trading_periods: f64,
    /// The computed columns of every period.
    values: Vec<f64>,
}

/// One printed row.
struct PeriodRow {
    bar: Arc<LastBar>,
    period: usize,
    /// The period that its columns were asked for with, which differs under `--until`.
    asked_period: usize,
}

/// A printed column, which stands for one computed column of each period, or one for them all.
struct PeriodColumn {
    name: String,
    unit: Unit,
    /// What the legend says of the longest period's column.
    about: String,
    /// Each period's place among the computed columns. One that serves all is under `None`.
    places: BTreeMap<Option<usize>, usize>,
}

impl PeriodColumn {
    fn value(&self, row: &PeriodRow) -> f64 {
        let own = self.places.get(&Some(row.asked_period));
        row.bar.values[*own.unwrap_or_else(|| &self.places[&None])]
    }
}

/// Prints a row for each symbol and period.
pub fn run(args: &Args) -> Result<Status> {
    // Under --until each symbol's own horizon takes the place of the one period.
    let usual = if args.until.is_some() { &DEFAULT_PERIODS[1..2] } else { &DEFAULT_PERIODS };
    let columns = ColumnOptions {
        methods: vec![Method::Forecast],
        periods: distinct_or([&args.period[..], &args.horizon].concat(), usual),
        horizon: (!args.horizon.is_empty() || args.until.is_some()).then_some(RiskHorizon::Period),
        until: args.until,
        counts_events: true,
        units: args.numbers.units,
        confidence: Some(outlook::DEFAULT_CONFIDENCE),
        ..args.side_tables.options()
    };
    let style = args.format.style(true)?;
    let options = RunOptions {
        columns: args.derived_columns.add_to(columns)?,
        annualization: args.year.annualization(),
        with: args.with.clone(),
        close_shown_by: Some("forecast"),
        max_age: args.max_age,
        shows_only_latest: true,
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let out = context.open_output(&args.format.output)?;
    let gathered = context
        .gather(|| LastRows::new(1), |outcome, kept| latest_rows(&context, outcome, &kept))?;
    if gathered.results.is_empty() {
        return Ok(gathered.status());
    }
    let sheet = sheet(&context, &gathered.results, args, style);
    gathered.status().once_written(style.print(&sheet, out))
}

fn latest_rows(
    context: &CommandContext,
    outcome: &Outcome,
    kept: &KeptRows,
) -> Vec<Result<SymbolRows<PeriodRow>>> {
    let batch = &kept.rows;
    let results = kept.by_series(outcome).map(|(series, rows)| {
        let row = rows[0];
        let last_time = batch.timestamps.get(row).copied();
        refuse_stale(context.config(), outcome, series, last_time)?;
        let date = outcome.schema.date_text(batch, row);
        let horizon = outcome.horizons.get(batch.series_of(row)).copied();
        if let (Some(0), Some(until)) = (horizon, context.config().columns.until) {
            let (symbol, until) = (series.symbol.clone(), date_of_day(until));
            let problem = RunError::NotAhead { symbol, date, until };
            return Err(outcome.origin.error(InputError::new(problem)));
        }
        let bar = Arc::new(LastBar {
            date,
            number: batch.bar_numbers.get(row).copied(),
            prices: Price::OHLC.map(|price| batch[price].get(row).copied().unwrap_or(f64::NAN)),
            trading_periods: series.trading_periods,
            values: batch.values.iter().map(|values| values[row]).collect(),
        });
        let periods = context.config().columns.periods.iter();
        let rows = periods.map(|&asked_period| PeriodRow {
            bar: Arc::clone(&bar),
            period: horizon.unwrap_or(asked_period),
            asked_period,
        });
        Ok(SymbolRows::new(outcome, &series.symbol, rows.collect()))
    });
    results.collect()
}

fn headings(columns: &[Column]) -> Vec<PeriodColumn> {
    let mut headings: Vec<PeriodColumn> = Vec::new();
    for (place, column) in columns.iter().enumerate() {
        let (name, period) = match column.role {
            ColumnRole::Volatility(of) => (of.method_name(), Some(of.period)),
            ColumnRole::Bound { of, side, .. } => (side.suffix(), Some(of.period)),
            ColumnRole::Derived { of, suffix } => (suffix, Some(of.period)),
            _ => (column.name.as_str(), None),
        };
        match headings.iter_mut().find(|heading| heading.name == name) {
            Some(heading) => {
                if heading.places.keys().all(|&other| other < period) {
                    heading.about.clone_from(&column.about);
                }
                heading.places.insert(period, place);
            }
            None => headings.push(PeriodColumn {
                name: name.to_owned(),
                unit: column.unit,
                about: column.about.clone(),
                places: [(period, place)].into(),
            }),
        }
    }
    headings
}

fn sheet<'a>(
    context: &CommandContext,
    symbols: &'a [SymbolRows<PeriodRow>],
    args: &Args,
    style: Style,
) -> Sheet<'a> {
    let (numbers, is_for_people) = (args.numbers, style.is_for_people());
    let mut table = SymbolSheet::new(context, symbols);
    if symbols.iter().flat_map(|symbol| &symbol.rows).all(|row| row.bar.number.is_some()) {
        table.counts("row", |row| row.bar.number.unwrap_or(0) as usize);
    } else {
        table.text("date", |row| &row.bar.date);
    }
    for price in args.with.prices_and_close() {
        table.numbers(price.name(), style.price_digits(), |row| row.bar.prices[price as usize]);
    }
    table.counts("period", |row| row.period);
    table.sheet.explain("the bars that the row looks ahead");

    let (usual, added): (Vec<_>, Vec<_>) = headings(&context.config().columns.columns())
        .into_iter()
        .partition(|heading| USUAL_HEADINGS.contains(&heading.name.as_str()));
    let add = |table: &mut SymbolSheet<'a, PeriodRow>, heading: &PeriodColumn| {
        let digits = numbers.digits(heading.unit, is_for_people);
        table.numbers(heading.name.clone(), digits, |row| heading.value(row));
        let is_forecast = heading.name == Method::Forecast.name();
        let about =
            if is_forecast { "yearly volatility to expect of those bars" } else { &heading.about };
        table.sheet.explain(&numbers.explanation(about, heading.unit));
    };
    for heading in &usual {
        add(&mut table, heading);
    }
    if let Some(forecast) = usual.iter().find(|heading| heading.name == Method::Forecast.name()) {
        let per_unit = if numbers.in_fractions() { 1.0 } else { 100.0 };
        table.numbers("move", numbers.digits(Unit::Price, is_for_people), |row| {
            let fraction = forecast.value(row) / per_unit;
            let years = row.period as f64 / row.bar.trading_periods;
            expected_move(
                context.config().columns.returns,
                row.bar.prices[Price::Close as usize],
                fraction,
                years,
            )
        });
        table.sheet.explain("one standard deviation of the close over the period, in price");
    }
    for heading in &added {
        add(&mut table, heading);
    }
    table.sheet
}
