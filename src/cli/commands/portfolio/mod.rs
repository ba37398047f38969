//! `rsvol portfolio`: the risk of a book, and each position's share of it.

mod tables;

use anyhow::Result;

use crate::Method;
use crate::analysis::ColumnOptions;
use crate::analysis::portfolio::Levels;
use crate::analysis::screen::Condition;
use crate::cli::args::{distinct_or, tail_percent, values};
use crate::cli::book::{BookArgs, DEFAULT_HORIZONS, MOST_IN_HISTORY, Terms};
use crate::cli::configure::RunOptions;
use crate::cli::together::{BARS_BEHIND_FORECAST, TogetherArgs, gather_series};
use crate::cli::{Status, usage};
use tables::RiskTable;

/// Each horizon of a history keeps a figure for every symbol and day.
const MOST_HORIZONS: usize = 16;

/// What the help says of the columns.
pub const LEGEND: &str = "\
Columns:
  weight      as a fraction of the capital
  volatility  the forecast, in percent a year; the book's is of its capital
  share       the percent of the book's variance; a hedge's is negative
  var, es     losses over the horizon, in percent of the capital; a position's
              are as if it were held alone";

/// The flags of `rsvol portfolio`.
#[derive(clap::Args)]
#[group(id = "portfolio")]
#[command(next_help_heading = "Risk")]
pub struct Args {
    /// Days to look ahead: a comma list [default: 1,10]
    #[arg(long, short_alias = 'p', alias = "period", value_name = "LIST", value_delimiter = ',', value_parser = values::bars)]
    horizon: Vec<usize>,

    /// Look ahead to this date
    #[arg(long, value_name = "DATE", value_parser = values::day, conflicts_with = "horizon")]
    until: Option<i64>,

    /// The value at risk is the loss exceeded PCT% of the time; 99 means 1 [default: 1]
    #[arg(long, value_name = "PCT", value_parser = tail_percent)]
    var: Option<f64>,

    /// The expected shortfall is the mean loss in the worst PCT% of outcomes [default: 2.5]
    #[arg(long, value_name = "PCT", value_parser = tail_percent)]
    es: Option<f64>,

    /// Print the risk that today's weights had on each past day
    #[arg(long)]
    history: bool,

    /// Print only if this is true of the whole book, as in 'var>3', and exit 3
    ///
    /// It tests the (portfolio) row of every horizon, and no position. For a one-day limit, add
    /// --horizon 1. Of several alerts, any may fire.
    #[arg(long = "alert", value_name = "TEST")]
    alerts: Vec<Condition>,

    #[command(flatten)]
    common: TogetherArgs,
    #[command(flatten)]
    book: BookArgs,
}

/// Prints the book's figures, or nothing if any part of it fails.
pub fn run(args: &Args) -> Result<Status> {
    let common = &args.common;
    let style = common.format.style(true)?;
    let horizons = distinct_or(args.horizon.clone(), &DEFAULT_HORIZONS);
    if horizons.len() > MOST_HORIZONS {
        return usage(format!("--horizon takes at most {MOST_HORIZONS} values"));
    }
    let most = if args.history { MOST_IN_HISTORY } else { usize::MAX };
    let (plan, levels) = (args.book.plan(most)?, Levels::new(args.var, args.es));
    // The levels are there to be warned of, if they look like fractions.
    let columns = ColumnOptions {
        methods: vec![Method::Forecast],
        value_at_risk: Some(levels.value_at_risk),
        shortfall: Some(levels.shortfall),
        ..ColumnOptions::default()
    };
    let bars_used = (!args.history).then_some(BARS_BEHIND_FORECAST);
    let options = RunOptions {
        columns,
        bars_used,
        is_alert: !args.alerts.is_empty(),
        ..RunOptions::default()
    };
    let context = common.context("portfolio", plan.add_to(options))?;
    let out = context.open_output(&common.format.output)?;

    let (told_days, year) =
        (if args.history { usize::MAX } else { 1 }, common.year.annualization());
    let terms = Terms { horizons: &horizons, until: args.until, told_days, levels, year };
    let portfolio = plan.assess(&context, gather_series(&context, most)?, &terms)?;
    let table = if args.history {
        RiskTable::history(&portfolio, common.numbers, common.shaping.from)
    } else {
        RiskTable::latest(&portfolio, common.numbers)
    };
    let status = if args.alerts.is_empty() { Status::Done } else { Status::Alert };
    if status == Status::Alert && !table.fires(&args.alerts)? {
        return Status::Done.once_written(style.print_no_alert(&table.emptied().sheet(style), out));
    }
    status.once_written(table.print(style, out))
}
