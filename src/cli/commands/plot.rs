//! `rsvol plot`: the chosen columns over time.

use anyhow::{Result, bail};

use super::per_series::PerSeries;
use crate::analysis::track::{Reach, Track, Tracked};
use crate::analysis::{
    Column, ColumnOptions, ColumnRole, IntervalColumns, Panel, Supporting, VolatilityColumn,
};
use crate::cli::Status;
use crate::cli::args::{
    EstimationArgs, ExtraColumnArgs, NumberArgs, OutputArgs, ReadingArgs, ShapingArgs,
};
use crate::cli::charts::{Canvas, DateSpan, unit_in_title, value_format};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::diagnostics::{Message, RunError};
use crate::output::chart::terminal::MOST_LINES;
use crate::output::chart::{Chart, Plotted, Timeline};

/// Thirty years of daily bars are kept one by one.
const MOST_STRIPS: usize = 8192;

/// The flags of `rsvol plot`.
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

struct SymbolTrack {
    symbol: String,
    span: DateSpan,
    track: Track,
}

/// Draws a chart for each panel that the columns have.
pub fn run(args: &Args) -> Result<Status> {
    let columns = args.estimation.options(EstimationArgs::METHODS, EstimationArgs::PERIODS)?;
    let columns = ColumnOptions {
        units: args.numbers.units,
        supporting: vec![Supporting::Events],
        ..columns
    };
    let canvas = Canvas::for_output(&args.output)?;
    let options = RunOptions {
        columns: args.extra_columns.add_to(columns)?,
        annualization: args.estimation.annualization(),
        skips_warm_up: true,
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let out = context.open_output(&args.output)?;
    let options = &context.config().columns;
    let columns = options.columns();
    let lines_each = VolatilityColumn::all(&columns).len() + usize::from(options.quotes.is_some());
    refuse_crowding(lines_each)?;

    // One symbol too many is enough to refuse, so no more are kept.
    let most_tracks = MOST_LINES / lines_each + 1;
    let mut room = most_tracks;
    let empty = empty_track(&columns, args.tail);
    let gathered = context.gather(
        || PerSeries::at_most(most_tracks, &empty),
        |outcome, mut tracks| {
            tracks.truncate(room);
            room -= tracks.len();
            let tracks = tracks.into_iter().map(|kept| SymbolTrack {
                symbol: outcome.series[kept.series].symbol.clone(),
                span: DateSpan::of(&kept.summary, outcome.schema.dates),
                track: kept.summary,
            });
            tracks.map(Ok).collect()
        },
    )?;
    gathered.refuse_partial(&out)?;
    refuse_crowding(gathered.results.len() * lines_each)?;
    if gathered.results.is_empty() {
        return Ok(gathered.status());
    }
    let charts = charts(&gathered.results, options, args.numbers);
    gathered.status().once_written(out.write_whole(canvas.draw(charts).as_bytes()))
}

fn refuse_crowding(lines: usize) -> Result<()> {
    if lines > MOST_LINES {
        bail!(Message::error(RunError::TooManyLines { lines, most: MOST_LINES }));
    }
    Ok(())
}

fn empty_track(columns: &[Column], tail: Option<usize>) -> Track {
    let mut tracked: Vec<Tracked> = (0..columns.len()).map(Tracked::Column).collect();
    if columns.iter().any(|column| column.panel.shows_close) {
        tracked.push(Tracked::Close);
    }
    Track::new(&tracked, MOST_STRIPS, Reach { bars: tail.unwrap_or(usize::MAX), seconds: 0 })
}

fn charts(symbols: &[SymbolTrack], options: &ColumnOptions, numbers: NumberArgs) -> Vec<Chart> {
    let tracks: Vec<(&str, &Track)> =
        symbols.iter().map(|one| (&*one.symbol, &one.track)).collect();
    let span = symbols.iter().map(|one| one.span.clone()).reduce(DateSpan::join);
    let span = span.map_or(String::new(), |span| span.text());
    let columns = options.columns();
    let timeline = Timeline::new(&tracks, span, ColumnRole::Event.find(&columns));
    let subject = match symbols {
        [only] => only.symbol.clone(),
        _ => format!("{} symbols", symbols.len()),
    };
    let mut panels = Vec::new();
    let mut charts = Vec::new();
    for &Column { panel, unit, role, .. } in &columns {
        if role != ColumnRole::Event && !panels.contains(&panel) {
            panels.push(panel);
            let title = format!("{subject}: {}{}", panel.title, unit_in_title(unit));
            let plotted = plotted_in(panel, &columns, options.confidence, numbers);
            charts.push(timeline.chart(title, &plotted));
        }
    }
    charts
}

/// A panel's lines. The ends of an interval are no lines, but a band around their volatility's.
fn plotted_in(
    panel: Panel,
    columns: &[Column],
    confidence: Option<f64>,
    numbers: NumberArgs,
) -> Vec<Plotted> {
    let mut plotted = Vec::new();
    if panel.shows_close {
        plotted.push(Plotted::close());
    }
    for (index, column) in columns.iter().enumerate() {
        if column.panel != panel {
            continue;
        }
        let interval = match (column.role, confidence) {
            (ColumnRole::Bound { .. }, _) => continue,
            (ColumnRole::Volatility(of), Some(percent)) => {
                IntervalColumns::find(columns, of, percent)
            }
            _ => None,
        };
        plotted.push(Plotted {
            name: column.name.clone(),
            column: Tracked::Column(index),
            interval,
            format: value_format(column.unit, numbers),
        });
    }
    plotted
}
