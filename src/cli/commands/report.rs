//! `rsvol report`: one HTML page.

use anyhow::Result;
use foldhash::HashMap;

use super::per_series::{PerSeries, Summarized};
use crate::Method;
use crate::analysis::outlook::{self, OutlookLevels};
use crate::analysis::overview::{Overview, OverviewBuilder, OverviewColumns};
use crate::analysis::portfolio::Levels;
use crate::analysis::{ColumnOptions, RiskHorizon, screen};
use crate::cli::args::{
    ConfidenceArgs, EstimationArgs, OutputArgs, ReadingArgs, ShapingArgs, Treatment, tail_percent,
    values,
};
use crate::cli::book::{BookArgs, MOST_IN_HISTORY};
use crate::cli::charts::DateSpan;
use crate::cli::configure::RunOptions;
use crate::cli::context::{CommandContext, Gathered};
use crate::cli::stale::refuse_stale;
use crate::cli::together::{self, WholeSeries};
use crate::cli::{Status, usage};
use crate::diagnostics::{Message, year_text};
use crate::output::report::{Charts, Entry, Report};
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
#[command(mut_arg("capital", |arg| arg.requires("holdings")))]
pub struct Args {
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    confidence: ConfidenceArgs,

    /// Bars that the forecast and the risk look ahead [default: a month, and 1 for --var and --es]
    #[arg(long, value_name = "N", value_parser = values::bars, help_heading = "Risk")]
    horizon: Option<usize>,

    /// Show the loss that is exceeded PCT% of the time, such as 1
    #[arg(long, value_name = "PCT", value_parser = tail_percent, help_heading = "Risk")]
    var: Option<f64>,

    /// Show the mean loss over the worst PCT% of outcomes, such as 2.5
    #[arg(long, value_name = "PCT", value_parser = tail_percent, help_heading = "Risk")]
    es: Option<f64>,

    /// How often the range of prices holds [default: as the forecast's range]
    #[arg(long, value_name = "PCT", value_parser = values::confidence, help_heading = "Risk")]
    range: Option<f64>,

    /// Fail for a symbol whose last bar is older than this, as in 4d or 2h
    #[arg(long, value_name = "AGE", help_heading = "Output")]
    max_age: Option<Interval>,

    #[command(flatten)]
    book: BookArgs,
    #[command(flatten)]
    estimation: EstimationArgs,
    #[command(flatten)]
    shaping: ShapingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
}

impl Args {
    /// A book's levels may be given as confidences, and the whole page then takes them so.
    fn tail(&self, percent: f64) -> f64 {
        if self.book.holdings.is_some() { Levels::tail(percent) } else { percent }
    }

    fn levels(&self) -> OutlookLevels {
        let forecast_confidence = self.confidence.ci.unwrap_or(outlook::DEFAULT_CONFIDENCE);
        OutlookLevels {
            horizon: self.horizon,
            forecast_confidence,
            price_range: self.range.unwrap_or(forecast_confidence),
            value_at_risk: self.var.map(|percent| self.tail(percent)),
            shortfall: self.es.map(|percent| self.tail(percent)),
        }
    }

    /// The bars behind the latest figures and a year's chart. A fault of long ago moves only the
    /// cone's extremes, and would mark nearly every symbol. With `--from`, all are checked.
    fn bars_checked(&self, columns: &ColumnOptions) -> Option<usize> {
        let year = self.estimation.annualization().trading_periods(None).ceil() as usize;
        let charted = year.saturating_add(columns.periods.iter().copied().max().unwrap_or(0));
        self.shaping.from.is_none().then_some(charted.max(columns.look_back() as usize))
    }

    fn columns(&self) -> Result<ColumnOptions> {
        let mut columns = self.estimation.options(&METHODS, EstimationArgs::PERIODS)?;
        // The forecast is set against close-to-close volatility, which takes two returns.
        if !columns.methods.contains(&Method::CloseToClose) && !columns.periods.contains(&1) {
            columns.methods.push(Method::CloseToClose);
        }
        let (headline, annualization) = (columns.methods[0], self.estimation.annualization());
        self.confidence.add_to(ColumnOptions {
            confidence: Some(DEFAULT_CONFIDENCE),
            tells_of_gaps: true,
            forecast_period: self.horizon.filter(|_| columns.has_default_periods),
            horizon: Some(RiskHorizon::Period),
            value_at_risk: self.levels().value_at_risk,
            shortfall: self.levels().shortfall,
            supporting: OverviewColumns::supporting(headline, annualization, self.levels()),
            ..columns
        })
    }
}

/// Writes the page, which also lists the inputs that failed.
pub fn run(args: &Args) -> Result<Status> {
    let extension = args.output.extension().unwrap_or_default();
    if args.output.reaches_terminal() || OTHER_EXTENSIONS.contains(&extension.as_str()) {
        return usage("the report is an HTML page; name its file with -o report.html");
    }
    let (levels, annualization) = (args.levels(), args.estimation.annualization());
    let columns = args.columns()?;
    let bars_checked = args.bars_checked(&columns);
    let mut options = RunOptions {
        columns,
        bars_used: bars_checked,
        annualization,
        close_shown_by: Some("report"),
        max_age: args.max_age,
        // Ranks and cones need the bars before --from, so it is applied to the charts alone.
        applies_from_itself: true,
        mixes_methods: true,
        ..RunOptions::default()
    };
    let mut plan = None;
    if args.book.holdings.is_some() {
        together::check_flags(&args.reading, &args.shaping, annualization)?;
        options = plan.insert(args.book.plan(MOST_IN_HISTORY)?).add_to(options);
    }
    let context = CommandContext::new(&args.reading, &args.shaping, options)?;
    let out = context.open_output(&args.output)?;

    let columns = OverviewColumns::find(&context.config().columns, levels);
    let for_closes = OverviewColumns::find(context.config().columns_for_closes(), levels);
    let [empty, empty_for_closes] = [&columns, &for_closes].map(|columns| {
        OverviewBuilder::new(columns, args.shaping.from, annualization.trading_periods(None))
    });
    let entries = Entries { context: &context, columns: &columns, for_closes: &for_closes };
    let mut prices = Vec::new();
    let whole_series = || plan.as_ref().map(|_| WholeSeries::new(usize::MAX));
    let mut gathered = context.gather(
        || (PerSeries::new(&empty).or_for_closes(&empty_for_closes), whole_series()),
        |outcome, (overviews, whole)| {
            // A stale symbol fails below, as an entry.
            prices
                .extend(whole.into_iter().flat_map(|all| all.results(&context, outcome)).flatten());
            entries.of(outcome, overviews)
        },
    )?;
    let prices = Gathered { results: prices, failures: gathered.failures.clone() };
    let (horizon, book_levels) = (args.horizon.unwrap_or(1), Levels::new(args.var, args.es));
    let book = plan.map(|plan| plan.section(&context, prices, horizon, book_levels)).transpose()?;

    let status = gathered.status();
    // The page describes the methods for closes if no symbol has any other.
    let headline = columns.shown[0].column.volatility;
    let has_bars = gathered.results.iter().any(|entry| entry.headline == headline);
    let columns = if has_bars { &columns } else { &for_closes };
    let volatilities: Vec<_> = columns.shown.iter().map(|shown| shown.column.volatility).collect();
    gathered
        .results
        .sort_by(|a, b| screen::compare(a.latest(&a.headline), b.latest(&b.headline), false));
    let report = Report {
        volatilities,
        returns: columns.returns,
        confidence: args.confidence.ci.unwrap_or(DEFAULT_CONFIDENCE),
        levels,
        has_events: columns.events.is_some(),
        has_implied: columns.implied.is_some(),
        bars_checked,
        confidence_model: context.config().columns.confidence_model,
        book,
        entries: gathered.results,
        failures: gathered.failures,
    };
    status.once_written(out.write_whole(report.into_html()?.as_bytes()))
}

/// Turns each input's overviews into entries of the page.
struct Entries<'a> {
    context: &'a CommandContext,
    columns: &'a OverviewColumns,
    /// The same of an input that has only closes.
    for_closes: &'a OverviewColumns,
}

impl Entries<'_> {
    fn of(
        &self,
        outcome: &Outcome,
        overviews: Vec<Summarized<Option<Overview>>>,
    ) -> Vec<Result<Entry>> {
        let messages = self.messages_by_symbol(outcome);
        let mut entries = Vec::new();
        for Summarized { series, summary } in overviews {
            if let Some(overview) = summary {
                let keys = [Some(outcome.series[series].symbol.clone()), None];
                let own = keys.iter().filter_map(|key| messages.get(key)).flatten();
                entries.push(self.entry(outcome, series, overview, own.cloned().collect()));
            }
        }
        entries
    }

    /// Those under `None` concern every symbol of the input. What `--allow` names is left out.
    fn messages_by_symbol(&self, outcome: &Outcome) -> HashMap<Option<String>, Vec<Message>> {
        let mut messages: HashMap<_, Vec<Message>> = HashMap::default();
        for mut message in outcome.diagnostics.iter().cloned() {
            if self.context.messages().treatment(message.code) == Treatment::Hide {
                continue;
            }
            let symbols = std::mem::take(&mut message.details.symbols);
            if symbols.is_empty() {
                messages.entry(None).or_default().push(message.clone());
            }
            for symbol in symbols {
                messages.entry(Some(symbol)).or_default().push(message.clone());
            }
        }
        messages
    }

    fn entry(
        &self,
        outcome: &Outcome,
        series: usize,
        overview: Overview,
        messages: Vec<Message>,
    ) -> Result<Entry> {
        let gap_shortfall = outcome.gap_shortfalls.get(series).copied().flatten();
        let series = &outcome.series[series];
        let last_time = overview.track.last_date.time();
        refuse_stale(self.context.config(), outcome, series, last_time)?;
        let span = DateSpan::of(&overview.track, outcome.schema.dates);
        let columns = if outcome.schema.has_closes_only { self.for_closes } else { self.columns };
        Ok(Entry {
            charts: Charts::of(&overview, columns, span.text()),
            headline: columns.shown[0].column.volatility,
            symbol: series.symbol.clone(),
            date: span.last,
            last_day: overview.last_day,
            close: overview.close,
            trading_periods: year_text(series.trading_periods),
            is_intraday: series.spacing.as_ref().is_some_and(|spacing| spacing.is_intraday),
            summaries: overview.summaries,
            outlook: overview.outlook,
            losses: overview.losses,
            implied: overview.implied,
            next_event: overview.upcoming.first().copied(),
            gap_shortfall: gap_shortfall
                .filter(|gaps| gaps.volatility == columns.shown[0].column.volatility)
                .map(|gaps| gaps.percent),
            messages,
        })
    }
}
