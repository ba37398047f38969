//! The main command: one row per bar.

mod lines;
mod table;

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::analysis::ColumnOptions;
use crate::cli::args::{
    EstimationArgs, ExtraColumnArgs, FormatArgs, NumberArgs, ReadingArgs, ShapingArgs, Style,
};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::rows::{KeepArgs, RowLayout, WithArgs, computed_columns};
use crate::cli::{Status, usage};
use crate::diagnostics::{Message, RunError};
use crate::pipeline::{Dates, Outcome, OutputSchema};
use crate::series::Annualization;
use lines::print_lines;
use table::print_table;

/// The flags of the main command.
#[derive(clap::Args)]
#[group(id = "volatility")]
pub struct Args {
    #[command(flatten)]
    estimation: EstimationArgs,
    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    numbers: NumberArgs,
    #[command(flatten)]
    with: WithArgs,
    #[command(flatten)]
    keep: KeepArgs,

    /// Print only the last N rows of each symbol
    #[arg(long, value_name = "N", help_heading = "Output")]
    tail: Option<usize>,

    /// Drop the rows that have no value yet
    #[arg(long, help_heading = "Output", hide_short_help = true)]
    skip_warmup: bool,

    /// Print each row as it arrives, for tail -f
    #[arg(long, help_heading = "Output", conflicts_with_all = ["tail", "output", "sort_input", "concat"], hide_short_help = true)]
    live: bool,

    #[command(flatten)]
    extra_columns: ExtraColumnArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

impl Args {
    /// The files that were named.
    pub fn files(&self) -> &[PathBuf] {
        &self.reading.files
    }
}

/// Prints a row for each bar.
pub fn run(args: &Args) -> Result<Status> {
    let columns = args.estimation.options(EstimationArgs::METHODS, EstimationArgs::PERIODS)?;
    let units = args.numbers.units;
    let style = args.format.style(!args.live)?;
    let tells_of_gaps = style.is_table_on_terminal();
    let columns = args.extra_columns.add_to(ColumnOptions { units, tells_of_gaps, ..columns })?;
    if args.live {
        refuse_unfit_for_live(args, style)?;
    }
    let options = RunOptions {
        columns,
        annualization: args.estimation.annualization(),
        with: args.with.clone(),
        keep: args.keep.columns(),
        skips_warm_up: args.skip_warmup,
        is_live: args.live,
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let layout = RowLayout {
        computed: computed_columns(&context.config().columns, args.numbers, style),
        has_legend: style.is_table_on_terminal(),
        price_digits: style.price_digits(),
        always_has_symbol: context.always_shows_symbol(),
    };
    let out = context.open_output(&args.format.output)?;
    match style {
        Style::Rows(format) => print_lines(args, &context, &layout, format, out)?,
        Style::Table { look, was_asked_for, .. } => {
            let tail = args.tail.or(was_asked_for.then_some(usize::MAX));
            print_table(&context, &layout, tail, look, out)?;
        }
    }
    Ok(Status::Done)
}

fn refuse_unfit_for_live(args: &Args, style: Style) -> Result<()> {
    if args.estimation.annualization() == Annualization::Auto {
        return usage(
            "--live cannot wait for the dates that --trading-periods auto needs; give the number \
             of bars in a year",
        );
    }
    if !matches!(style, Style::Rows(format) if !format.needs_closing()) {
        return usage("--live prints a row at a time; choose --format csv, tsv, jsonl or markdown");
    }
    Ok(())
}

/// Tells inputs with too few bars from a run with no value at all, which is an error.
#[derive(Default)]
struct Shortfalls {
    any_value: bool,
    short_inputs: Vec<Message>,
}

impl Shortfalls {
    /// Prints an input's warnings, and keeps its shortfall for [`Self::report`].
    fn record(&mut self, context: &CommandContext, outcome: &Outcome) -> Result<()> {
        context.warn_about(outcome)?;
        match &outcome.shortfall {
            None => self.any_value = true,
            Some(_) if context.is_passed_over(outcome) => {}
            Some(shortfall) => {
                self.short_inputs.push(Message::of_input(&outcome.origin, shortfall.clone()));
            }
        }
        Ok(())
    }

    fn report(self, context: &CommandContext) -> Result<()> {
        if !self.any_value {
            let first = self.short_inputs.into_iter().next();
            bail!(first.map_or(Message::error(RunError::NoSymbolMatches), Message::into_error));
        }
        context.warn_of_all(&self.short_inputs)?;
        context.warn_of_unmatched()
    }
}

/// Row numbers and dates cannot share a column.
fn refuse_unlike(first: Dates, schema: &OutputSchema) -> Result<()> {
    let has_dates = schema.dates != Dates::Counted;
    if has_dates != (first != Dates::Counted) {
        bail!(Message::of_input(&schema.origin, RunError::UnlikeDates { has_dates }).into_error());
    }
    Ok(())
}
