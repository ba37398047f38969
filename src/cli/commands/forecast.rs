//! `rsvol forecast`: what each symbol's next bars are expected to bring.

use anyhow::Result;

use super::symbol_rows::{SymbolRows, SymbolSheet};
use crate::Method;
use crate::analysis::outlook::{self, expected_move};
use crate::analysis::{Column, ColumnOptions, Role, Unit};
use crate::cli::Status;
use crate::cli::args::estimation::{DerivedColumnArgs, YearArgs, distinct_or};
use crate::cli::args::{FormatArgs, NumberArgs, ReadingArgs, ShapingArgs, values};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::data::Price;
use crate::output::number::Digits;
use crate::output::sheet::Sheet;
use crate::pipeline::{Dates, KeptRows, LastRows, Outcome};
use crate::time::Interval;

/// A day, a week, a month and a quarter of daily bars.
const DEFAULT_PERIODS: [usize; 4] = [1, 5, 21, 63];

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

    #[command(flatten)]
    year: YearArgs,
    #[command(flatten)]
    derived_columns: DerivedColumnArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    numbers: NumberArgs,

    /// Fail for a symbol whose last bar is older than this, as in 4d or 2h
    #[arg(long, value_name = "AGE", help_heading = "Output")]
    max_age: Option<Interval>,

    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// One symbol's figures for one period.
struct PeriodRow {
    date: String,
    /// The input has no dates, so `date` is the bar's number.
    is_counted: bool,
    close: f64,
    period: usize,
    expected_move: f64,
    /// One for each heading.
    figures: Vec<f64>,
}

/// A printed column, which stands for one computed column of each period.
struct Heading {
    name: &'static str,
    unit: Unit,
    /// It comes after `move`, since a flag added it.
    is_added: bool,
    /// The place of each period's column among a batch's `values`.
    places: Vec<usize>,
}

/// Prints a row for each symbol and period.
pub fn run(args: &Args) -> Result<Status> {
    let columns = ColumnOptions {
        methods: vec![Method::Forecast],
        periods: distinct_or(args.period.clone(), &DEFAULT_PERIODS),
        in_fractions: args.numbers.in_fractions(),
        confidence: Some(outlook::DEFAULT_CONFIDENCE),
        ..ColumnOptions::default()
    };
    let style = args.format.style(true)?;
    let options = RunOptions {
        columns: args.derived_columns.add_to(columns)?,
        annualization: args.year.annualization(),
        close_shown_by: Some("forecast"),
        max_age: args.max_age,
        shows_only_latest: true,
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let out = context.open_output(&args.format.output)?;
    let headings = headings(&context.config().columns.columns());
    let gathered = context.gather(
        || LastRows::new(1),
        |outcome, kept| latest_rows(&context, &headings, outcome, &kept),
    )?;
    if gathered.results.is_empty() {
        return Ok(gathered.status());
    }
    let sheet = sheet(&context, &gathered.results, &headings, args.numbers, style.is_for_people());
    gathered.status().after(style.print(&sheet, out))
}

fn headings(columns: &[Column]) -> Vec<Heading> {
    let mut headings: Vec<Heading> = Vec::new();
    for (place, column) in columns.iter().enumerate() {
        let (name, is_added) = match column.role {
            Role::Volatility(of) => (of.method_name(), of.method.is_none()),
            Role::Bound { side, .. } => (side.suffix(), false),
            Role::Derived { suffix, .. } => (suffix, true),
            Role::Return | Role::Other => continue,
        };
        match headings.iter_mut().find(|heading| heading.name == name) {
            Some(heading) => heading.places.push(place),
            None => {
                headings.push(Heading { name, unit: column.unit, is_added, places: vec![place] })
            }
        }
    }
    headings
}

fn latest_rows(
    context: &CommandContext,
    headings: &[Heading],
    outcome: &Outcome,
    kept: &KeptRows,
) -> Vec<Result<SymbolRows<PeriodRow>>> {
    let options = &context.config().columns;
    let batch = &kept.rows;
    let whole = if options.in_fractions { 1.0 } else { 100.0 };
    let results = kept.by_series(outcome).map(|(series, rows)| {
        let row = rows[0];
        context.refuse_stale(outcome, &series.symbol, batch.timestamps.get(row).copied())?;
        let close = batch[Price::Close][row];
        let mut period_rows = Vec::new();
        for (index, &period) in options.periods.iter().enumerate() {
            let places = headings.iter().map(|heading| heading.places[index]);
            let figures: Vec<f64> = places.map(|place| batch.values[place][row]).collect();
            let forecast = figures[0] / whole;
            period_rows.push(PeriodRow {
                date: outcome.schema.date_text(batch, row),
                is_counted: outcome.schema.dates == Dates::Counted,
                close,
                period,
                expected_move: expected_move(close, forecast, period, series.trading_periods),
                figures,
            });
        }
        Ok(SymbolRows::new(outcome, &series.symbol, period_rows))
    });
    results.collect()
}

fn sheet<'a>(
    context: &CommandContext,
    symbols: &'a [SymbolRows<PeriodRow>],
    headings: &[Heading],
    numbers: NumberArgs,
    is_for_people: bool,
) -> Sheet<'a> {
    let mut table = SymbolSheet::new(context, symbols);
    if symbols.iter().flat_map(|symbol| &symbol.rows).all(|row| row.is_counted) {
        table.counts("row", |row| row.date.parse().unwrap_or(0));
    } else {
        table.text("date", |row| &row.date);
    }
    let close_digits = if is_for_people { Digits::Brief } else { Digits::Natural };
    table.numbers("close", close_digits, |row| row.close);
    table.counts("period", |row| row.period);
    for is_added in [false, true] {
        if is_added {
            let digits = numbers.digits(Unit::Price, is_for_people);
            table.numbers("move", digits, |row| row.expected_move);
        }
        for (index, heading) in headings.iter().enumerate() {
            if heading.is_added == is_added {
                let digits = numbers.digits(heading.unit, is_for_people);
                table.numbers(heading.name, digits, |row| row.figures[index]);
            }
        }
    }
    table.sheet
}
