//! Reads several symbols' series whole, and aligns them: the start of `portfolio` and `correlation`.

use anyhow::{Result, bail};

use super::args::{EventArgs, ReadingArgs, ShapingArgs};
use super::configure::RunOptions;
use super::context::CommandContext;
use super::stale::refuse_stale;
use super::usage;
use crate::Method;
use crate::analysis::portfolio::{ForecastPlan, Forecasts};
use crate::analysis::{ColumnOptions, Supporting};
use crate::data::{Batch, DAY, Run, Timestamp};
use crate::diagnostics::{InputError, Message, PortfolioError, SeriesWarning, SymbolList};
use crate::estimator::moves::Returns;
use crate::pipeline::{Collector, Outcome, OutputSchema};
use crate::series::{Aligned, Annualization, DailyBars, align, state_of};
use crate::time::{Interval, Spacing, Timetable, TradingDays};

/// A bad bar further back than this moves a forecast or a correlation very little.
pub const BARS_BEHIND_FORECAST: usize = 500;

/// The most symbols that a job takes, with the words that refuse more.
#[derive(Clone, Copy)]
pub struct SymbolLimit {
    pub job: &'static str,
    pub most: usize,
    pub remedy: &'static str,
}

impl SymbolLimit {
    /// For a job whose cost grows only as its input does.
    pub const NONE: Self = Self { job: "", most: usize::MAX, remedy: "" };

    /// Fails before anything is read, if each file must be a symbol and there are too many.
    pub fn check_inputs(self, context: &CommandContext) -> Result<()> {
        let is_filtered = context.config().required.symbols.is_set();
        Ok(self
            .check(if is_filtered { 0 } else { context.input_count() })
            .map_err(Message::error)?)
    }

    /// Fails if there are too many `symbols`.
    pub fn check(self, symbols: usize) -> Result<(), PortfolioError> {
        let Self { job, most, remedy } = self;
        if symbols > most {
            Err(PortfolioError::TooManySymbols { job, most, remedy })
        } else {
            Ok(())
        }
    }
}

/// Refuses the flags that have no meaning for series that are aligned by day.
pub fn check_flags(
    reading: &ReadingArgs,
    shaping: &ShapingArgs,
    year: Annualization,
) -> Result<()> {
    if reading.returns() == Returns::Diff {
        return usage("weights and correlations rest on ratios of prices; drop --returns diff");
    }
    if shaping.resample.is_some_and(Interval::is_intraday) || shaping.realized.is_some() {
        return usage("symbols are aligned by day, so take no --realized or --resample under 1d");
    }
    if matches!(year, Annualization::Given(bars) if bars > 366.0) {
        return usage("symbols are aligned by day, so --trading-periods is at most 366");
    }
    Ok(())
}

/// Asks the pipeline for the prices that `method` reads, and for no column.
pub fn run_options(command: &'static str, method: Method, events: &EventArgs) -> RunOptions {
    let events_file = events.events.clone();
    // This column is never shown. It finds the events that fall on no bar, for their warning.
    let supporting = events_file.iter().map(|_| Supporting::Events).collect();
    RunOptions {
        columns: ColumnOptions {
            methods: vec![method],
            events_file,
            supporting,
            ..ColumnOptions::default()
        },
        aligned_by: Some(command),
        applies_from_itself: true,
        ..RunOptions::default()
    }
}

/// Keeps all the bars of one input.
pub struct WholeSeries {
    limit: SymbolLimit,
    /// Each with the time of its last bar.
    series: Vec<(DailyBars, Timestamp)>,
    runs: Vec<Run>,
}

impl WholeSeries {
    /// It fails as soon as there are more symbols than the `limit`.
    pub fn new(limit: SymbolLimit) -> Self {
        Self { limit, series: Vec::new(), runs: Vec::new() }
    }

    /// The series of an input that have bars, or the error that one is stale.
    pub fn results(self, context: &CommandContext, outcome: &Outcome) -> Vec<Result<DailyBars>> {
        let mut results = Vec::new();
        for ((mut bars, last_time), summary) in self.series.into_iter().zip(&outcome.series) {
            if !bars.bars.is_empty() {
                bars.name(summary);
                let fresh = refuse_stale(context.config(), outcome, summary, Some(last_time));
                results.push(fresh.map(|()| bars));
            }
        }
        results
    }
}

impl Collector for WholeSeries {
    type Summary = Self;

    fn collect(&mut self, batch: &mut Batch, schema: &OutputSchema) -> Result<(), InputError> {
        batch.find_runs(&mut self.runs);
        for run in &self.runs {
            let (bars, last_time) = state_of(&mut self.series, run.series);
            bars.extend(batch, run.rows.clone(), schema.days.of(run.series));
            *last_time = batch.timestamps[run.rows.end - 1];
        }
        self.limit.check(self.series.len()).map_err(InputError::new)
    }

    fn finish(self, _: &Outcome) -> Self {
        self
    }
}

/// Another command's collector, beside which the series are kept whole if they are wanted.
impl<C: Collector> Collector for (C, Option<WholeSeries>) {
    type Summary = (C::Summary, Option<WholeSeries>);

    fn collect(&mut self, batch: &mut Batch, schema: &OutputSchema) -> Result<(), InputError> {
        if let Some(whole) = &mut self.1 {
            whole.collect(batch, schema)?;
        }
        self.0.collect(batch, schema)
    }

    fn finish(self, outcome: &Outcome) -> Self::Summary {
        (self.0.finish(outcome), self.1)
    }
}

/// Refuses a symbol that two inputs have, since either could be meant.
pub fn refuse_repeats(series: &[DailyBars]) -> Result<()> {
    let mut seen = foldhash::HashSet::default();
    if let Some(repeat) = series.iter().find(|one| !seen.insert(&one.symbol)) {
        bail!(Message::error(PortfolioError::SymbolTwice(repeat.symbol.clone())));
    }
    Ok(())
}

/// Aligns the series, and adds what bears on them to `warnings`.
pub fn align_series(
    context: &CommandContext,
    series: Vec<DailyBars>,
    warnings: &mut Vec<Message>,
) -> Result<Aligned> {
    let aligned = align(series, context.config().series.resample).map_err(Message::error)?;
    warnings.extend(aligned.warnings.iter().cloned().map(Message::new));
    Ok(aligned)
}

/// Each series' forecast, with figures for at most so many of the last days.
pub fn forecasts(
    context: &CommandContext,
    aligned: &Aligned,
    horizons: &[usize],
    told_days: usize,
) -> Result<Forecasts> {
    let told_days = told_days.min(aligned.days_with_enough_history());
    let (events, threads) = (context.config().columns.events.as_deref(), context.config().threads);
    let plan = ForecastPlan { horizons, told_days, events, threads };
    Ok(Forecasts::new(aligned, &plan).map_err(Message::error)?)
}

/// How many of the aligned days make a year. What their dates say of that goes to `warnings`.
pub fn days_a_year(aligned: &Aligned, year: Annualization, warnings: &mut Vec<Message>) -> f64 {
    let mut dates = Timetable::default();
    dates.observe(&timestamps(aligned.days()), TradingDays::default());
    let (spacing, symbols) = (Spacing::of(&dates), SymbolList::default());
    let days = year.trading_periods(spacing.as_ref());
    let warning = match (year, spacing) {
        (Annualization::Auto, Some(spacing)) => SeriesWarning::YearChosen { symbols, spacing },
        (Annualization::Unstated, Some(spacing)) if spacing.contradicts_default() => {
            SeriesWarning::DefaultYearIsWrong { symbols, spacing }
        }
        _ => return days,
    };
    warnings.push(Message::new(warning));
    days
}

/// The midnight of each day.
pub fn timestamps(days: &[i64]) -> Vec<Timestamp> {
    days.iter().map(|&day| Timestamp::at(day * DAY)).collect()
}
