//! `rsvol report`: one HTML page.

use anyhow::Result;

use super::per_series::{PerSeries, Summarized};
use crate::Method;
use crate::analysis::overview::{Overview, OverviewBuilder, OverviewColumns};
use crate::analysis::{ColumnOptions, outlook, screen};
use crate::cli::args::{ConfidenceArgs, EstimationArgs, OutputArgs, ReadingArgs, ShapingArgs};
use crate::cli::charts::DateSpan;
use crate::cli::configure::RunOptions;
use crate::cli::context::CommandContext;
use crate::cli::stale::refuse_stale;
use crate::cli::{Status, usage};
use crate::diagnostics::year_text;
use crate::output::report::{Entry, Report};
use crate::pipeline::Outcome;
use crate::time::Interval;

const METHODS: [Method; 3] = [Method::RogersSatchell, Method::YangZhang, Method::CloseToClose];
const DEFAULT_CONFIDENCE: f64 = 95.0;
/// A file with one of these names would be taken for something that it is not.
const OTHER_EXTENSIONS: [&str; 4] = ["pdf", "svg", "csv", "xlsx"];

/// The flags of `rsvol report`.
#[derive(clap::Args)]
#[group(id = "report")]
#[command(mut_arg("method", |arg| arg.help("Methods, the headline first: a comma list, or all [default: rs,yz,ctc]")))]
#[command(mut_arg("ci", |arg| arg.help("The level of the intervals [default: 95, and 80 for the forecast]")))]
pub struct Args {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    confidence: ConfidenceArgs,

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

/// Writes the page, which also lists the inputs that failed.
pub fn run(args: &Args) -> Result<Status> {
    let extension = args.output.extension().unwrap_or_default();
    if args.output.reaches_terminal() || OTHER_EXTENSIONS.contains(&extension.as_str()) {
        return usage("the report is an HTML page; name its file with -o report.html");
    }
    let confidence = args.confidence.ci.unwrap_or(DEFAULT_CONFIDENCE);
    let forecast_confidence = args.confidence.ci.unwrap_or(outlook::DEFAULT_CONFIDENCE);
    let annualization = args.estimation.annualization();
    let columns = args.estimation.options(&METHODS, EstimationArgs::PERIODS)?;
    let columns = ColumnOptions {
        confidence: Some(confidence),
        tells_of_gaps: true,
        supporting: OverviewColumns::supporting(
            columns.methods[0],
            annualization,
            forecast_confidence,
        ),
        ..columns
    };
    let options = RunOptions {
        columns: args.confidence.add_to(columns)?,
        annualization,
        close_shown_by: Some("report"),
        max_age: args.max_age,
        // Ranks and cones need the bars before --from, so it is applied to the charts alone.
        applies_from_itself: true,
        mixes_methods: true,
        ..RunOptions::default()
    };
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let out = context.open_output(&args.output)?;

    let columns = OverviewColumns::find(&context.config().columns, forecast_confidence);
    let for_closes =
        OverviewColumns::find(context.config().columns_for_closes(), forecast_confidence);
    let [empty, empty_for_closes] = [&columns, &for_closes].map(|columns| {
        OverviewBuilder::new(columns, args.shaping.from, annualization.trading_periods(None))
    });
    let mut entries = Entries {
        context: &context,
        columns: &columns,
        for_closes: &for_closes,
        file_notes: Vec::new(),
    };
    let mut gathered = context.gather(
        || PerSeries::new(&empty).or_for_closes(&empty_for_closes),
        |outcome, overviews| entries.of(outcome, overviews),
    )?;

    let status = gathered.status();
    let volatilities: Vec<_> = columns.shown.iter().map(|shown| shown.column.volatility).collect();
    gathered
        .results
        .sort_by(|a, b| screen::compare(a.latest(&a.headline), b.latest(&b.headline), false));
    let report = Report {
        volatilities,
        confidence,
        forecast_confidence,
        confidence_model: context.config().columns.confidence_model,
        entries: gathered.results,
        failures: gathered.failures,
        notes: entries.file_notes,
    };
    status.once_written(out.write_whole(report.into_html()?.as_bytes()))
}

/// Turns each input's overviews into entries of the page.
struct Entries<'a> {
    context: &'a CommandContext,
    columns: &'a OverviewColumns,
    /// The same of an input that has only closes.
    for_closes: &'a OverviewColumns,
    /// The notes on files that hold several symbols, which go at the end of the page.
    file_notes: Vec<String>,
}

impl Entries<'_> {
    fn of(
        &mut self,
        outcome: &Outcome,
        overviews: Vec<Summarized<Option<Overview>>>,
    ) -> Vec<Result<Entry>> {
        let notes = self.notes_for_each_symbol(outcome);
        let mut entries = Vec::new();
        for Summarized { series, summary } in overviews {
            if let Some(overview) = summary {
                entries.push(self.entry(outcome, series, overview, &notes));
            }
        }
        entries
    }

    fn notes_for_each_symbol(&mut self, outcome: &Outcome) -> Vec<String> {
        if outcome.series.len() == 1 || outcome.diagnostics.is_empty() {
            return outcome.diagnostics.iter().map(|note| note.warning.to_string()).collect();
        }
        for note in &outcome.diagnostics {
            self.file_notes.push(format!("{}: {}", note.origin, note.warning));
        }
        vec![format!("see the notes on {} at the end of the page", outcome.origin)]
    }

    fn entry(
        &self,
        outcome: &Outcome,
        series: usize,
        overview: Overview,
        notes: &[String],
    ) -> Result<Entry> {
        let gap_shortfall = outcome.gap_shortfalls.get(series).copied().flatten();
        let (series, days) = (&outcome.series[series], outcome.schema.days.of(series));
        let last_time = overview.track.last_date.time();
        refuse_stale(self.context.config(), outcome, &series.symbol, last_time)?;
        let span = DateSpan::of(&overview.track, outcome.schema.dates);
        let columns = if outcome.schema.has_closes_only { self.for_closes } else { self.columns };
        Ok(Entry {
            charts: Entry::charts(&overview, columns, span.text()),
            headline: columns.shown[0].column.volatility,
            symbol: series.symbol.clone(),
            date: span.last,
            last_day: last_time.map(|time| days.day_of(time)),
            close: overview.close,
            trading_periods: year_text(series.trading_periods),
            is_intraday: series.spacing.as_ref().is_some_and(|spacing| spacing.is_intraday),
            summaries: overview.summaries,
            outlook: overview.outlook,
            gap_shortfall: gap_shortfall
                .filter(|gaps| gaps.volatility == columns.shown[0].column.volatility)
                .map(|gaps| gaps.percent),
            notes: notes.to_vec(),
        })
    }
}
