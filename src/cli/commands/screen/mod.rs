//! `rsvol screen`: each symbol's latest row.

mod latest_row;
mod query;

use anyhow::Result;

use crate::analysis::ColumnOptions;
use crate::analysis::screen::Condition;
use crate::cli::Status;
use crate::cli::args::{
    EstimationArgs, ExtraColumnArgs, FormatArgs, NumberArgs, ReadingArgs, ShapingArgs, Style,
};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::gap_remark::GapRemark;
use crate::cli::rows::{KeepArgs, NumberColumn, WithArgs, computed_columns};
use crate::pipeline::LastRows;
use crate::time::Interval;
use latest_row::{latest_rows, sheet};
use query::Query;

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
    with: WithArgs,
    #[command(flatten)]
    keep: KeepArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// Prints each symbol's latest row, or with `--alert` those that call for attention.
pub fn run(args: &Args) -> Result<Status> {
    let style = args.format.style(true)?;
    let context = CommandContext::new(&args.reading, &args.shaping, run_options(args, style)?)?;
    let prices = args.with.prices_and_close();
    let mut columns = Vec::new();
    for price in &prices {
        let (name, explanation) = (price.name().to_owned(), "the latest bar's price".to_owned());
        columns.push(NumberColumn { name, digits: style.price_digits(), explanation });
    }
    columns.extend(computed_columns(&context.config().columns, args.numbers, style));
    let names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
    let query = Query::new(args, &names)?;
    if args.numbers.in_fractions() {
        query.warn_of_percentages(&context, &names)?;
    }

    let out = context.open_output(&args.format.output)?;
    let mut remark = GapRemark::default();
    let gathered = context.gather(
        || LastRows::new(1),
        |outcome, kept| {
            remark.add(outcome);
            latest_rows(&context, outcome, &kept, &prices)
        },
    )?;
    let mut status = gathered.status();
    let mut rows = gathered.results;
    if rows.is_empty() && gathered.failures.len() >= context.input_count() {
        return Ok(status);
    }
    rows.retain(|row| query.keeps(row));
    if !args.alerts.is_empty() {
        if rows.is_empty() {
            return status
                .once_written(style.print_no_alert(&sheet(&rows, &columns, prices.len()), out));
        }
        if status == Status::Done {
            status = Status::Alert;
        }
    }
    query.sort(&mut rows, args.reverse);
    rows.truncate(args.top.unwrap_or(usize::MAX));
    let mut sheet = sheet(&rows, &columns, prices.len());
    sheet.legend.remark = remark.of(rows.iter().map(|row| &row.symbol), &context);
    status.once_written(style.print(&sheet, out))
}

fn run_options(args: &Args, style: Style) -> Result<RunOptions> {
    let columns = args.estimation.options(EstimationArgs::METHODS, EstimationArgs::PERIODS)?;
    let units = args.numbers.units;
    Ok(RunOptions {
        columns: args.extra_columns.add_to(ColumnOptions {
            units,
            tells_of_gaps: style.is_table_on_terminal(),
            ..columns
        })?,
        annualization: args.estimation.annualization(),
        with: args.with.clone(),
        keep: args.keep.columns(),
        close_shown_by: Some("screen"),
        max_age: args.max_age,
        shows_only_latest: true,
        is_alert: !args.alerts.is_empty(),
        ..RunOptions::default()
    })
}
