//! `rsvol screen`: each symbol's latest row.

use std::borrow::Cow;

use anyhow::Result;

use crate::analysis::screen::{Condition, Test, compare, find_column};
use crate::analysis::{ColumnOptions, Unit};
use crate::cli::args::{
    EstimationArgs, ExtraColumnArgs, FormatArgs, NumberArgs, ReadingArgs, ShapingArgs,
};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::rows::{KeepArgs, NumberColumn, computed_columns, kept_cells, kept_names};
use crate::cli::{Status, usage};
use crate::data::{Price, Timestamp};
use crate::diagnostics::{Diagnostic, RunWarning};
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};
use crate::pipeline::{Dates, KeptRows, LastRows, Outcome};
use crate::time::Interval;

/// As a fraction this would be a volatility of 500%.
const LEAST_LIKE_PERCENT: f64 = 5.0;

/// The flags of `rsvol screen`.
#[derive(clap::Args)]
#[group(id = "screen")]
#[command(next_help_heading = "Screening")]
pub struct Args {
    /// Sort by this column, highest first (symbols from A)
    #[arg(long, value_name = "COL")]
    sort: Option<String>,

    /// Turn the order round
    #[arg(long)]
    reverse: bool,

    /// Print only the first N rows
    #[arg(long, value_name = "N")]
    top: Option<usize>,

    /// Keep rows for which this holds, as in 'ratio_20>1.5'; repeat it and all must hold
    #[arg(long = "where", value_name = "TEST")]
    filters: Vec<Condition>,

    /// Print only rows for which this holds and exit 3, else nothing; repeat it and any may hold
    #[arg(long = "alert", value_name = "TEST")]
    alerts: Vec<Condition>,

    /// Fail for a symbol whose last bar is older than this, as in 4d or 2h
    #[arg(long, value_name = "AGE")]
    max_age: Option<Interval>,

    #[command(flatten)]
    estimation: EstimationArgs,
    #[command(flatten)]
    extra_columns: ExtraColumnArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    numbers: NumberArgs,
    #[command(flatten)]
    keep: KeepArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// One symbol's last row.
struct LatestRow {
    symbol: String,
    date: String,
    /// Where the date stands among others: its instant, or the bar's number.
    moment: Option<(i64, u32)>,
    /// The date is a bar's number.
    is_counted: bool,
    /// The close, then the computed columns.
    figures: Vec<f64>,
    kept: Vec<KeptCell>,
}

struct KeptCell {
    column: String,
    text: String,
    /// The input's whole column holds numbers.
    is_numeric: bool,
}

enum SortKey {
    Symbol,
    Date,
    Figure(usize),
}

/// The flags that pick and order rows, with their columns found.
struct Query {
    filters: Vec<Test>,
    alerts: Vec<Test>,
    sort_key: Option<SortKey>,
}

/// Prints each symbol's latest row, or with `--alert` those that call for attention.
pub fn run(args: &Args) -> Result<Status> {
    let style = args.format.style(true)?;
    let context = CommandContext::new(&args.reading, &args.shaping, run_options(args)?)?;
    let close_digits = if style.is_for_people() { Digits::Brief } else { Digits::Natural };
    let mut columns = vec![NumberColumn { name: "close".to_owned(), digits: close_digits }];
    columns.extend(computed_columns(&context.config().columns, args.numbers, style));
    let names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
    let query = Query::new(args, &names)?;
    if args.numbers.in_fractions() {
        query.warn_of_percentages(&context, &names);
    }

    let out = context.open_output(&args.format.output)?;
    let gathered = context
        .gather(|| LastRows::new(1), |outcome, kept| latest_rows(&context, outcome, &kept))?;
    let mut status = gathered.status();
    let mut rows = gathered.results;
    if rows.is_empty() && gathered.failures.len() >= context.input_count() {
        return Ok(status);
    }
    rows.retain(|row| query.keeps(row));
    if !query.alerts.is_empty() {
        if rows.is_empty() {
            // An old file of alerts must not outlive them.
            return status.after(out.commit());
        }
        if status == Status::Done {
            status = Status::Alert;
        }
    }
    query.sort(&mut rows, args.reverse);
    rows.truncate(args.top.unwrap_or(usize::MAX));
    status.after(style.print(&sheet(&rows, &columns), out))
}

fn run_options(args: &Args) -> Result<RunOptions> {
    let columns = args.estimation.options(EstimationArgs::METHODS, EstimationArgs::PERIODS)?;
    let in_fractions = args.numbers.in_fractions();
    Ok(RunOptions {
        columns: args.extra_columns.add_to(ColumnOptions { in_fractions, ..columns })?,
        annualization: args.estimation.annualization(),
        keep: args.keep.columns(),
        close_shown_by: Some("screen"),
        max_age: args.max_age,
        shows_only_latest: true,
        ..RunOptions::default()
    })
}

impl Query {
    fn new(args: &Args, names: &[String]) -> Result<Self> {
        let filters = bind("--where", &args.filters, names)?;
        let alerts = bind("--alert", &args.alerts, names)?;
        let sort_key = match args.sort.as_deref().map(str::to_lowercase).as_deref() {
            None => None,
            Some("symbol") => Some(SortKey::Symbol),
            Some("date") => Some(SortKey::Date),
            Some(name) => match find_column(names, name) {
                Ok(column) => Some(SortKey::Figure(column)),
                Err(problem) => return usage(format!("--sort: {problem}")),
            },
        };
        Ok(Self { filters, alerts, sort_key })
    }

    /// Under `--units fraction`, a test against 40 was probably meant as one against 0.4.
    fn warn_of_percentages(&self, context: &CommandContext, names: &[String]) {
        let computed = context.config().columns.columns();
        for (column, number) in self.filters.iter().chain(&self.alerts).filter_map(Test::threshold)
        {
            let name = &names[column];
            let is_fraction =
                computed.iter().any(|known| known.name == *name && known.unit == Unit::Volatility);
            if is_fraction && number >= LEAST_LIKE_PERCENT {
                let warning = RunWarning::TestIsFraction { column: name.clone(), number };
                context.warn(&Diagnostic::new("--units fraction", warning));
            }
        }
    }

    fn keeps(&self, row: &LatestRow) -> bool {
        self.filters.iter().all(|test| test.holds(&row.figures))
            && (self.alerts.is_empty() || self.alerts.iter().any(|test| test.holds(&row.figures)))
    }

    fn sort(&self, rows: &mut [LatestRow], reverse: bool) {
        match self.sort_key {
            Some(SortKey::Figure(column)) => {
                return rows.sort_by(|a, b| compare(a.figures[column], b.figures[column], reverse));
            }
            Some(SortKey::Symbol) => rows.sort_by(|a, b| a.symbol.cmp(&b.symbol)),
            Some(SortKey::Date) => {
                rows.sort_by(|a, b| (b.moment, &b.date).cmp(&(a.moment, &a.date)));
            }
            None => {}
        }
        if reverse {
            rows.reverse();
        }
    }
}

fn bind(flag: &str, conditions: &[Condition], names: &[String]) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    for condition in conditions {
        match condition.bind(names) {
            Ok(test) => tests.push(test),
            Err(problem) => return usage(format!("{flag}: {problem}")),
        }
    }
    Ok(tests)
}

fn latest_rows(
    context: &CommandContext,
    outcome: &Outcome,
    kept: &KeptRows,
) -> Vec<Result<LatestRow>> {
    let (schema, batch) = (&outcome.schema, &kept.rows);
    let mut results = Vec::new();
    for (series, rows) in kept.by_series(outcome) {
        let row = rows[0];
        let last_time = batch.timestamps.get(row).copied();
        if let Err(stale) = context.refuse_stale(outcome, &series.symbol, last_time) {
            results.push(Err(stale));
            continue;
        }
        let mut figures = vec![batch[Price::Close][row]];
        figures.extend(batch.values.iter().map(|column| column[row]));
        let mut kept = Vec::new();
        for column in &schema.kept {
            let cells = kept_cells(column, schema, batch);
            let is_numeric = !matches!(cells, Cells::Kept { is_numeric: false, .. });
            kept.push(KeptCell {
                column: column.name().to_owned(),
                text: cells.text(row),
                is_numeric,
            });
        }
        let moment = match schema.dates {
            Dates::Counted => Some((batch.bar_numbers[row] as i64, 0)),
            _ => last_time.map(Timestamp::instant),
        };
        results.push(Ok(LatestRow {
            moment,
            symbol: series.symbol.clone(),
            date: schema.date_text(batch, row),
            is_counted: schema.dates == Dates::Counted,
            figures,
            kept,
        }));
    }
    results
}

/// Symbol, date, close, the kept columns and the computed ones.
fn sheet<'a>(rows: &'a [LatestRow], columns: &'a [NumberColumn]) -> Sheet<'a> {
    let mut sheet = Sheet::new(rows.len());
    sheet.push("symbol", Cells::of_text(rows.iter().map(|row| &row.symbol)));
    let dates = Cow::Owned(rows.iter().map(|row| &row.date).collect());
    if !rows.is_empty() && rows.iter().all(|row| row.is_counted) {
        sheet.push("row", Cells::Kept { cells: dates, is_numeric: true });
    } else {
        sheet.push("date", Cells::Text(dates));
    }
    for (index, column) in columns.iter().enumerate() {
        let figures = rows.iter().map(|row| row.figures[index]);
        sheet.push(&column.name, Cells::of_numbers(figures, column.digits));
        if index == 0 {
            add_kept(&mut sheet, rows, columns);
        }
    }
    sheet
}

fn add_kept(sheet: &mut Sheet<'_>, rows: &[LatestRow], columns: &[NumberColumn]) {
    let Some(first) = rows.first() else { return };
    // The close has a column of its own here.
    let mut shown: Vec<usize> = (0..first.kept.len()).collect();
    shown.retain(|&index| first.kept[index].column != "close");
    let own_names = shown.iter().map(|&index| first.kept[index].column.as_str());
    for (name, index) in kept_names(own_names, sheet, columns).into_iter().zip(shown) {
        let cells = Cow::Owned(rows.iter().map(|row| &row.kept[index].text).collect());
        let is_numeric = rows.iter().all(|row| row.kept[index].is_numeric);
        sheet.push(name, Cells::Kept { cells, is_numeric });
    }
}
