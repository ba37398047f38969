//! `rsvol report`: one HTML page.

use anyhow::Result;

use crate::Method;
use crate::analysis::cone::{DEFAULT_PERIODS, Slice};
use crate::analysis::latest_summary::LatestSummary;
use crate::analysis::screen::compare;
use crate::analysis::{ColumnOptions, Measure};
use crate::cli::args::{EstimationArgs, NumberArgs, OutputArgs, ReadingArgs, ShapingArgs, values};
use crate::cli::charts::{Timeline, Track};
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::{Status, usage};
use crate::data::{Batch, Price};
use crate::diagnostics::{Diagnostic, year_text};
use crate::output::chart::{self, Chart};
use crate::output::number::Digits;
use crate::output::report::{Entry, Report};
use crate::pipeline::{Dates, KeptRows, LastRows, Outcome};
use crate::series::SeriesSummary;
use crate::time::Interval;

const METHODS: [Method; 3] = [Method::RogersSatchell, Method::YangZhang, Method::CloseToClose];
/// Charts show a year, or this many bars if that is more.
const LEAST_BARS_CHARTED: usize = 120;

#[derive(clap::Args)]
#[group(id = "report")]
#[command(mut_arg("method", |arg| arg.help("Estimators, the headline first: a comma list, or all [default: rs,yz,ctc]")))]
pub struct Args {
    #[command(flatten)]
    output: OutputArgs,

    /// The confidence level of the intervals
    #[arg(long, value_name = "PCT", value_parser = values::confidence, default_value_t = 95.0, help_heading = "Output")]
    ci: f64,

    /// Fail for a symbol whose last bar is older than this, as in 4d or 2h
    #[arg(long, value_name = "AGE", help_heading = "Output")]
    max_age: Option<Interval>,

    #[command(flatten)]
    estimation: EstimationArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

/// An entry, with what is needed to place it among the others.
struct Placed {
    entry: Entry,
    last_day: Option<i64>,
    /// The notes of a file with several symbols, carried by the first of them.
    file_notes: Vec<String>,
}

pub fn run(args: &Args) -> Result<Status> {
    if args.output.reaches_terminal()
        || args
            .output
            .extension()
            .is_some_and(|extension| ["pdf", "svg", "csv", "xlsx"].contains(&&*extension))
    {
        return usage("the report is an HTML page; name its file with -o report.html");
    }
    let options = args.estimation.options(&METHODS, EstimationArgs::PERIODS)?;
    let options = ColumnOptions {
        confidence: Some(args.ci),
        cone_periods: DEFAULT_PERIODS.to_vec(),
        ..options
    };
    let options = RunOptions {
        columns: options,
        annualization: args.estimation.annualization(),
        close_shown_by: Some("report"),
        max_age: args.max_age,
        // Ranks and cones need the bars before --from, so it is applied to the charts alone.
        applies_from_itself: true,
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let (out, options) = (context.open_output(&args.output)?, &context.config().columns);
    let mut gathered = context.gather(
        || LastRows::new(usize::MAX),
        |outcome, kept| place_all(args, &context, outcome, &kept),
    )?;

    let (status, placed) = (gathered.status(), &mut gathered.results);
    let notes =
        placed.iter_mut().flat_map(|placed| std::mem::take(&mut placed.file_notes)).collect();
    let newest = placed.iter().max_by_key(|placed| (placed.last_day, &placed.entry.date));
    let (last_day, last_date) =
        newest.map_or((None, None), |newest| (newest.last_day, Some(newest.entry.date.clone())));
    let behind = |placed: Placed| Entry {
        is_behind: placed.last_day.is_some() && placed.last_day < last_day,
        ..placed.entry
    };
    let mut entries: Vec<Entry> = gathered.results.into_iter().map(behind).collect();
    let headline = |entry: &Entry| entry.headline().map_or(f64::NAN, |standing| standing.latest);
    entries.sort_by(|a, b| compare(headline(a), headline(b), false));
    let describe = |(method, period): (Method, usize)| {
        (ColumnOptions::name(method, period), format!("{} over {period} bars", method.spec().title))
    };
    let report = Report {
        columns: options.volatilities().map(describe).collect(),
        period: options.periods[0],
        confidence: args.ci,
        last_date,
        entries,
        failures: gathered.failures,
        notes,
    };
    out.write_whole(report.into_html().as_bytes())?;
    Ok(status)
}

fn place_all(
    args: &Args,
    context: &CommandContext,
    outcome: &Outcome,
    kept: &KeptRows,
) -> Vec<Result<Placed>> {
    let (options, batch) = (&context.config().columns, &kept.rows);
    let is_alone = outcome.series.len() == 1;
    let word = |note: &Diagnostic| {
        if is_alone {
            note.warning.to_string()
        } else {
            format!("{}: {}", note.origin, note.warning)
        }
    };
    let mut notes: Vec<String> = outcome.diagnostics.iter().map(word).collect();
    let place = |(series, rows): (&SeriesSummary, Vec<usize>)| {
        let last = rows[rows.len() - 1];
        context.refuse_stale(outcome, &series.symbol, batch.timestamps.get(last).copied())?;
        let (mut own, mut file_notes) = (Vec::new(), Vec::new());
        if is_alone { &mut own } else { &mut file_notes }.append(&mut notes);
        if !is_alone && !outcome.diagnostics.is_empty() {
            own.push(format!("see the notes on {} at the end of the page", outcome.origin));
        }
        let entry = Entry {
            symbol: series.symbol.clone(),
            date: outcome.schema.date_text(batch, last),
            is_behind: false,
            close: batch[Price::Close][last],
            standings: standings(options, batch, series, &rows),
            trading_periods: year_text(series.trading_periods),
            charts: charts(args, options, outcome, batch, series, &rows),
            notes: own,
        };
        let last_day =
            matches!(outcome.schema.dates, Dates::Stamps(_)).then(|| batch.timestamps[last].day());
        Ok(Placed { entry, last_day, file_notes })
    };
    let is_shown =
        |(_, rows): &(&SeriesSummary, Vec<usize>)| rows_since_from(args, batch, rows) != Some(0);
    kept.by_series(outcome).filter(is_shown).map(place).collect()
}

fn rows_since_from(args: &Args, batch: &Batch, rows: &[usize]) -> Option<usize> {
    let from = args.shaping.from?;
    Some(rows.iter().filter(|&&row| batch.timestamps[row].seconds_after(from) >= 0).count())
}

/// By the dates where they tell, since a rank "against the past year" must mean that.
fn bars_a_year(series: &SeriesSummary) -> usize {
    series
        .spacing
        .as_ref()
        .map_or(series.trading_periods, |spacing| spacing.per_year)
        .round()
        .max(1.0) as usize
}

fn values_of<'a>(
    options: &ColumnOptions,
    batch: &'a Batch,
    measure: Measure,
) -> impl Iterator<Item = &'a Vec<f64>> {
    batch
        .values
        .iter()
        .zip(options.columns())
        .filter(move |(_, column)| column.measure == measure)
        .map(|(values, _)| values)
}

fn standings(
    options: &ColumnOptions,
    batch: &Batch,
    series: &SeriesSummary,
    rows: &[usize],
) -> Vec<Option<LatestSummary>> {
    let [values, lows, highs]: [Vec<_>; 3] = [Measure::Volatility, Measure::Low, Measure::High]
        .map(|measure| values_of(options, batch, measure).collect());
    let last = rows[rows.len() - 1];
    let standing = |(column, (_, period)): (usize, (Method, usize))| {
        let values: Vec<f64> = rows.iter().map(|&row| values[column][row]).collect();
        let bounds = (lows[column][last], highs[column][last]);
        LatestSummary::of(&values, bounds, period, bars_a_year(series))
    };
    options.volatilities().enumerate().map(standing).collect()
}

fn charts(
    args: &Args,
    options: &ColumnOptions,
    outcome: &Outcome,
    batch: &Batch,
    series: &SeriesSummary,
    rows: &[usize],
) -> Vec<Chart> {
    let shown = rows_since_from(args, batch, rows)
        .unwrap_or_else(|| bars_a_year(series).max(LEAST_BARS_CHARTED));
    let track =
        [Track::new(&series.symbol, outcome, batch, &rows[rows.len().saturating_sub(shown)..])];
    let timeline = Timeline::new(&track);
    let mut volatility =
        timeline.measure("Volatility".into(), Measure::Volatility, options, NumberArgs::default());
    // More than the headline's band would hide the lines.
    volatility.bands.retain(|band| band.of == 0);
    let columns = options.cone().zip(values_of(options, batch, Measure::Cone));
    let slices = columns.filter_map(|((method, period), values)| {
        Slice::of(method, period, rows.iter().map(|&row| values[row]))
    });
    let slices: Vec<Slice> = slices.collect();
    let mut charts = vec![volatility, timeline.prices("Price".into())];
    charts.extend(slices.first().map(|first| {
        chart::cone(format!("Cone of {}", first.method), &slices, "%", Digits::Fixed(2))
    }));
    charts.retain(|chart| chart.lines.iter().any(|line| !line.points.is_empty()));
    charts.iter_mut().for_each(|chart| chart.thin(400));
    charts
}
