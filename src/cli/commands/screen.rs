//! `rsvol screen`: each symbol's latest row.

use std::borrow::Cow;

use anyhow::Result;

use crate::analysis::ColumnOptions;
use crate::analysis::screen::{Condition, Test, compare, find_column};
use crate::cli::args::{
    EstimationArgs, ExtraColumnArgs, FormatArgs, NumberArgs, ReadingArgs, ShapingArgs,
};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::rows::{KeepArgs, RowLayout, distinct_names, kept_cells};
use crate::cli::{Status, usage};
use crate::data::Price;
use crate::diagnostics::{Diagnostic, RunWarning};
use crate::output::number::Digits;
use crate::output::sheet::{Cells, Sheet};
use crate::pipeline::{Dates, KeptRows, LastRows, Outcome};
use crate::time::Interval;

/// As a fraction this would be a volatility of 500%.
const LEAST_LIKE_PERCENT: f64 = 5.0;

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

struct Latest {
    symbol: String,
    date: String,
    is_counted: bool,
    /// The close, then the computed columns.
    figures: Vec<f64>,
    kept: Vec<(String, String)>,
}

enum SortKey {
    Symbol,
    Date,
    Figure(usize),
}

pub fn run(args: &Args) -> Result<Status> {
    let options = args
        .extra_columns
        .add_to(args.estimation.options(EstimationArgs::METHODS, EstimationArgs::PERIODS)?)?;
    let options = ColumnOptions { in_fractions: args.numbers.in_fractions(), ..options };
    let style = args.format.style(true)?;
    let mut columns = RowLayout::new(&options, args.numbers, style, true).values;
    columns.insert(
        0,
        ("close".to_owned(), if style.is_for_people() { Digits::Brief } else { Digits::Natural }),
    );
    let names: Vec<String> = columns.iter().map(|(name, _)| name.clone()).collect();
    let bind = |flag: &str, conditions: &[Condition]| -> Result<Vec<Test>> {
        conditions
            .iter()
            .map(|condition| {
                condition.bind(&names).or_else(|problem| usage(format!("{flag}: {problem}")))
            })
            .collect()
    };
    let (filters, alerts) = (bind("--where", &args.filters)?, bind("--alert", &args.alerts)?);
    let key = match args.sort.as_deref() {
        None => None,
        Some("symbol") => Some(SortKey::Symbol),
        Some("date") => Some(SortKey::Date),
        Some(name) => Some(SortKey::Figure(
            find_column(&names, name).or_else(|problem| usage(format!("--sort: {problem}")))?,
        )),
    };

    let options = RunOptions {
        columns: options,
        annualization: args.estimation.annualization(),
        keep: args.keep.required(),
        close_shown_by: Some("screen"),
        max_age: args.max_age,
        shows_only_latest: true,
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    if args.numbers.in_fractions() {
        warn_of_percentages(&context, &names, filters.iter().chain(&alerts));
    }
    let out = context.open_output(&args.format.output)?;
    let gathered = context
        .gather(|| LastRows::new(1), |outcome, kept| latest_rows(&context, outcome, &kept))?;
    let (mut rows, nothing_read) =
        (gathered.results, gathered.failures.len() >= context.input_count());
    let nothing_read = nothing_read && rows.is_empty();
    rows.retain(|row| filters.iter().all(|test| test.holds(&row.figures)));
    rows.retain(|row| alerts.is_empty() || alerts.iter().any(|test| test.holds(&row.figures)));
    let fired = !alerts.is_empty() && !rows.is_empty();
    sort(&mut rows, key, args.reverse);
    rows.truncate(args.top.unwrap_or(usize::MAX));

    match (nothing_read, alerts.is_empty() || fired) {
        (true, _) => {}
        (false, true) => style.print(&sheet(&rows, &columns), out)?,
        // An old file of alerts must not outlive them.
        (false, false) => out.commit()?,
    }
    Ok(match (gathered.failures.is_empty(), fired) {
        (false, _) => Status::Failed,
        (true, true) => Status::Alert,
        (true, false) => Status::Done,
    })
}

fn warn_of_percentages<'a>(
    context: &CommandContext,
    names: &[String],
    tests: impl Iterator<Item = &'a Test>,
) {
    let computed = context.config().columns.columns();
    for (column, number) in tests.filter_map(Test::threshold) {
        let name = &names[column];
        let is_fraction = computed
            .iter()
            .any(|known| known.name == *name && known.unit == crate::analysis::Unit::Volatility);
        if is_fraction && number >= LEAST_LIKE_PERCENT {
            let warning = RunWarning::TestIsFraction { column: name.clone(), number };
            context.warn(&Diagnostic::new("--units fraction", warning));
        }
    }
}

fn latest_rows(
    context: &CommandContext,
    outcome: &Outcome,
    kept: &KeptRows,
) -> Vec<Result<Latest>> {
    let (about, batch) = (&outcome.schema, &kept.rows);
    let latest = |symbol: &str, row: usize| {
        context.refuse_stale(outcome, symbol, batch.timestamps.get(row).copied())?;
        Ok(Latest {
            symbol: symbol.to_owned(),
            date: about.date_text(batch, row),
            is_counted: about.dates == Dates::Counted,
            figures: [&batch[Price::Close]]
                .into_iter()
                .chain(&batch.values)
                .map(|column| column[row])
                .collect(),
            kept: about
                .kept
                .iter()
                .map(|kept| (kept.name().to_owned(), kept_cells(kept, batch).text(row)))
                .collect(),
        })
    };
    kept.by_series(outcome).map(|(series, rows)| latest(&series.symbol, rows[0])).collect()
}

fn sort(rows: &mut [Latest], key: Option<SortKey>, reverse: bool) {
    match key {
        Some(SortKey::Figure(at)) => {
            return rows.sort_by(|a, b| compare(a.figures[at], b.figures[at], reverse));
        }
        Some(SortKey::Symbol) => rows.sort_by(|a, b| a.symbol.cmp(&b.symbol)),
        Some(SortKey::Date) => {
            rows.sort_by(|a, b| (b.date.len(), &b.date).cmp(&(a.date.len(), &a.date)))
        }
        None => {}
    }
    if reverse {
        rows.reverse();
    }
}

fn sheet<'a>(rows: &'a [Latest], columns: &'a [(String, Digits)]) -> Sheet<'a> {
    let mut sheet = Sheet::new(rows.len());
    sheet.push("symbol", Cells::of_text(rows.iter().map(|row| &row.symbol)));
    let dates = Cow::Owned(rows.iter().map(|row| &row.date).collect());
    match !rows.is_empty() && rows.iter().all(|row| row.is_counted) {
        true => sheet.push("row", Cells::Typed(dates)),
        false => sheet.push("date", Cells::Text(dates)),
    }
    for (index, (name, digits)) in columns.iter().enumerate() {
        sheet.push(name, Cells::of_numbers(rows.iter().map(|row| row.figures[index]), *digits));
    }
    let kept = rows.first().into_iter().flat_map(|row| row.kept.iter().enumerate());
    let kept: Vec<_> = kept.filter(|(_, (name, _))| name != "close").collect();
    let taken = sheet.columns.iter().map(|(name, _)| &**name);
    let names = distinct_names(kept.iter().map(|(_, (name, _))| name.as_str()), taken);
    let cells = |index: usize| rows.iter().map(|row| &row.kept[index].1).collect();
    let kept = names.into_iter().zip(&kept);
    let after_close = sheet.columns.len() + 1 - columns.len();
    sheet.columns.splice(
        after_close..after_close,
        kept.map(|(name, &(index, _))| (name.into(), Cells::Typed(Cow::Owned(cells(index))))),
    );
    sheet
}
