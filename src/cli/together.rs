//! Reads several symbols' series whole, and aligns them: the start of `portfolio` and `correlation`.

use anyhow::{Result, bail};

use super::args::{EventArgs, FormatArgs, NumberArgs, ReadingArgs, ShapingArgs, YearArgs};
use super::configure::RunOptions;
use super::context::{CommandContext, Gathered};
use super::stale::refuse_stale;
use super::usage;
use crate::analysis::Supporting;
use crate::data::{Batch, Run, Timestamp};
use crate::diagnostics::{InputError, Message, PortfolioError};
use crate::estimator::moves::Returns;
use crate::pipeline::{Collector, Outcome, OutputSchema};
use crate::series::{Annualization, DailyBars, state_of};
use crate::time::Interval;

/// A bad bar further back than this moves a forecast or a correlation very little.
pub const BARS_BEHIND_FORECAST: usize = 500;

/// The flags that the two commands share.
#[derive(clap::Args)]
pub struct TogetherArgs {
    /// Fail for a symbol whose last bar is older than this, as in 4d
    #[arg(long, value_name = "AGE")]
    max_age: Option<Interval>,

    #[command(flatten)]
    pub year: YearArgs,
    #[command(flatten)]
    pub events: EventArgs,
    #[command(flatten)]
    pub format: FormatArgs,
    #[command(flatten)]
    pub numbers: NumberArgs,
    #[command(flatten)]
    pub shaping: ShapingArgs,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

impl TogetherArgs {
    /// A run that reads the prices for the methods of `options`. With no period, it computes none.
    pub fn context(
        &self,
        command: &'static str,
        mut options: RunOptions,
    ) -> Result<CommandContext> {
        check_flags(&self.reading, &self.shaping, self.year.annualization())?;
        options.columns.events_file = self.events.events.clone();
        // This column is never shown. It finds the events that fall on no bar, for their warning.
        options.columns.supporting.extend(self.events.events.iter().map(|_| Supporting::Events));
        let (aligned_by, max_age) = (Some(command), self.max_age);
        let options = RunOptions { aligned_by, max_age, applies_from_itself: true, ..options };
        CommandContext::new(&self.reading, &self.shaping, options)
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

/// Fails if there are more `symbols` than the `most` that a job takes.
pub fn check_count(symbols: usize, most: usize) -> Result<()> {
    if symbols > most {
        bail!(Message::error(PortfolioError::TooManySymbols(most)));
    }
    Ok(())
}

/// Every input's series. Too many files are refused before any is opened.
pub fn gather_series(context: &CommandContext, most: usize) -> Result<Gathered<DailyBars>> {
    if !context.config().required.symbols.is_set() {
        check_count(context.input_count(), most)?;
    }
    let gathered =
        context.gather(|| WholeSeries::new(most), |outcome, all| all.results(context, outcome))?;
    check_count(gathered.results.len(), most)?;
    Ok(gathered)
}

/// Keeps all the bars of one input.
pub struct WholeSeries {
    most: usize,
    /// Each with the time of its last bar.
    series: Vec<(DailyBars, Timestamp)>,
    runs: Vec<Run>,
}

impl WholeSeries {
    /// It fails as soon as there are more symbols than the `most`.
    pub fn new(most: usize) -> Self {
        Self { most, series: Vec::new(), runs: Vec::new() }
    }

    /// The series of an input that have bars, or the error that one is stale.
    pub(super) fn results(
        self,
        context: &CommandContext,
        outcome: &Outcome,
    ) -> Vec<Result<DailyBars>> {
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
        if self.series.len() > self.most {
            return Err(InputError::new(PortfolioError::TooManySymbols(self.most)));
        }
        Ok(())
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
