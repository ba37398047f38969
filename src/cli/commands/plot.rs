//! `rsvol plot`: the chosen columns over time.

use anyhow::{Result, bail};

use crate::analysis::{ColumnOptions, Measure};
use crate::cli::Status;
use crate::cli::args::{
    EstimationArgs, ExtraColumnArgs, NumberArgs, OutputArgs, ReadingArgs, ShapingArgs,
};
use crate::cli::charts::{Canvas, Timeline, Track};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::output::chart::terminal::MOST_LINES;
use crate::pipeline::LastRows;

/// Columns of different units get charts of their own.
const PANELS: [(Measure, &str); 7] = [
    (Measure::Volatility, "annualized volatility"),
    (Measure::Ratio, "close-to-close over Rogers-Satchell"),
    (Measure::Overnight, "overnight share of the movement"),
    (Measure::Rank, "rank"),
    (Measure::Stop, "close and stop"),
    (Measure::Size, "position weight"),
    (Measure::Spread, "implied less realized"),
];

#[derive(clap::Args)]
#[group(id = "plot")]
#[command(mut_arg("output", |arg| arg.help("Write to this file; a name that ends in .svg gets SVG")))]
pub struct Args {
    #[command(flatten)]
    estimation: EstimationArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    numbers: NumberArgs,

    /// Draw only the last N rows of each symbol
    #[arg(long, value_name = "N", help_heading = "Output")]
    tail: Option<usize>,

    #[command(flatten)]
    extra_columns: ExtraColumnArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

pub fn run(args: &Args) -> Result<Status> {
    let options = args
        .extra_columns
        .add_to(args.estimation.options(EstimationArgs::METHODS, EstimationArgs::PERIODS)?)?;
    let options = ColumnOptions { in_fractions: args.numbers.in_fractions(), ..options };
    let canvas = Canvas::for_output(&args.output)?;
    let options = RunOptions {
        columns: options,
        annualization: args.estimation.annualization(),
        skips_warm_up: true,
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let out = context.open_output(&args.output)?;
    let gathered = context.gather(
        || LastRows::new(args.tail.unwrap_or(usize::MAX)),
        |outcome, kept| {
            kept.by_series(outcome)
                .map(|(series, rows)| Ok(Track::new(&series.symbol, outcome, &kept.rows, &rows)))
                .collect()
        },
    )?;
    gathered.refuse_partial(&out)?;
    let (tracks, options) = (&gathered.results, &context.config().columns);
    let lines = tracks.len() * options.volatilities().count();
    if lines > MOST_LINES {
        bail!(
            "that is {lines} lines, and a chart tells at most {MOST_LINES} apart; pick fewer with --symbol, --method or --period, or use `rsvol report`"
        );
    }
    if let [first, others @ ..] = &tracks[..] {
        let (timeline, columns) = (Timeline::new(tracks), options.columns());
        let subject = if others.is_empty() {
            first.symbol.clone()
        } else {
            format!("{} symbols", tracks.len())
        };
        let panels = PANELS
            .into_iter()
            .filter(|(measure, _)| columns.iter().any(|column| column.measure == *measure));
        let charts = panels.map(|(measure, what)| {
            timeline.measure(format!("{subject}: {what}"), measure, options, args.numbers)
        });
        out.write_whole(canvas.draw(charts.collect()).as_bytes())?;
    }
    Ok(gathered.status())
}
