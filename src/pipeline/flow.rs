//! The ordered part of a run: bars go through the series and analysis stages, and on to a sink.

use anyhow::Result;

use super::job::{Job, Year};
use super::outcome::{About, Outcome, Series};
use super::remarks;
use super::retain::Retainer;
use crate::analysis::Analysis;
use crate::data::{Batch, Fault};
use crate::input::plan::Plan;
use crate::series::{Dating, History, Shaper, Symbols, TRADING_DAYS};

pub type Render<'a> = &'a (dyn Fn(&About, &Batch, &mut Vec<u8>) + Sync);

/// Where rows go as they are computed.
pub trait Printer: Send {
    /// Takes rendered rows. `has_value` says whether any row so far is past its warm-up.
    fn print(&mut self, about: &About, text: &[u8], has_value: bool) -> Result<()>;

    /// Tells of something now, for a run that may never end.
    fn warn(&mut self, origin: &str, text: &str);
}

pub enum Sink<'a> {
    Stream(Render<'a>, &'a mut dyn Printer),
    /// Keeps up to this many of each series' last rows in the outcome.
    Retain(usize),
}

impl<'a> Sink<'a> {
    pub(super) fn split(self) -> (Option<Render<'a>>, Option<&'a mut dyn Printer>, Option<usize>) {
        match self {
            Self::Stream(render, printer) => (Some(render), Some(printer), None),
            Self::Retain(count) => (None, None, Some(count)),
        }
    }
}

pub(super) struct Flow<'a> {
    job: &'a Job,
    pub symbols: Symbols,
    pub shaper: Shaper<'a>,
    pub analysis: Analysis<'a>,
    /// Each series' bars a year, where they are taken from its dates.
    pub years: Vec<f64>,
    retainer: Option<Retainer>,
    row_count: u64,
    /// Some row between the date limits is past its warm-up.
    shows_value: bool,
    highest_implied: f64,
    default_symbol: &'a str,
}

impl<'a> Flow<'a> {
    pub fn new(job: &'a Job, plan: &Plan, symbol: &'a str, retain: Option<usize>) -> Self {
        let date = plan.layout.date.as_ref();
        let dating = match date.filter(|date| date.is_dated()) {
            None => Dating::None,
            Some(date) if date.undecided => Dating::ClockOnly,
            Some(_) => Dating::Full,
        };
        Self {
            job,
            symbols: Symbols::default(),
            shaper: Shaper::new(&job.shaping, &plan.folds, symbol, dating),
            analysis: Analysis::new(&job.recipe),
            years: Vec::new(),
            retainer: retain.map(Retainer::new),
            row_count: 0,
            shows_value: false,
            highest_implied: 0.0,
            default_symbol: symbol,
        }
    }

    fn symbol(&self, series: usize) -> String {
        self.symbols.name(series).unwrap_or_else(|| self.default_symbol.to_owned())
    }

    /// Each series' year, once the shaper has seen all the bars.
    pub fn years_by_dates(&self) -> Result<Vec<f64>, Fault> {
        let least_warm_up = self
            .job
            .recipe
            .volatilities()
            .map(|(method, period)| method.spec().warm_up(period))
            .min();
        let year = |(series, history): (usize, &History)| match history.calendar.spacing() {
            Some(spacing) => Ok(spacing.per_year),
            None if least_warm_up.is_none_or(|needed| history.bars < needed as u64) => {
                Ok(TRADING_DAYS)
            }
            None => Err(Fault::new(format!(
                "--trading-periods auto finds no regular spacing in the dates of {}; give the number of bars in a year, or --resample to 1d, 1w or 1mo",
                self.symbol(series)
            ))),
        };
        self.shaper.histories.iter().enumerate().map(year).collect()
    }

    /// Computes the columns of shaped bars, and leaves in `batch` the rows to print now.
    pub fn compute(&mut self, batch: &mut Batch) -> Result<(), Fault> {
        let computed =
            self.analysis.advance(batch, |series| year_of(self.job, &self.years, series));
        if let Some(implied) = batch.numbers.first().filter(|_| self.job.request.implied.is_some())
        {
            self.highest_implied = implied.iter().copied().fold(self.highest_implied, f64::max);
        }
        if let Some([from, to]) = self.job.between {
            batch.retain(|batch, row| {
                let stamp = batch.stamps[row];
                from.is_none_or(|from| stamp.seconds_after(from) >= 0)
                    && to.is_none_or(|to| stamp.seconds_after(to) <= 0)
            });
        }
        let volatilities = self.job.recipe.volatilities().count();
        let has_value = |batch: &Batch, row: usize| {
            batch.values[..volatilities].iter().any(|values| !values[row].is_nan())
        };
        self.shows_value = self.shows_value || (0..batch.len()).any(|row| has_value(batch, row));
        if self.job.skip_warm_up {
            batch.retain(has_value);
        }
        self.row_count += batch.len() as u64;
        if let Some(retainer) = &mut self.retainer {
            retainer.take(batch);
        }
        computed
    }

    pub fn series(&self) -> Vec<Series> {
        let summary = |(series, history): (usize, &History)| Series {
            symbol: self.symbol(series),
            bars: history.bars,
            span: history.span,
            spacing: self.shaper.spacing(history),
            density: history.calendar.density().filter(|_| self.shaper.has_full_dates()),
            trading_periods: year_of(self.job, &self.years, series),
        };
        self.shaper.histories.iter().enumerate().map(summary).collect()
    }

    pub fn finish(self, plan: &Plan, outcome: &mut Outcome) {
        let job = self.job;
        (outcome.series, outcome.row_count) = (self.series(), self.row_count);
        outcome.rows = self.retainer.map(Retainer::finish).unwrap_or_default();
        if !job.is_live() {
            remarks::on_reading(job, plan, outcome);
        }
        if !self.analysis.has_value {
            outcome.shortfall = remarks::shortfall(job, &outcome.series);
            return;
        }
        if job.year == Year::Auto {
            remarks::on_chosen_years(outcome);
        }
        let unmatched = job.shaping.exclusions.is_some() && self.shaper.excluded == 0;
        let warnings = [
            remarks::on_default_year(job, &outcome.series).filter(|_| !job.is_live()),
            remarks::on_short_series(job, &outcome.series).filter(|_| !job.periods_may_not_fit),
            remarks::on_future_dates(&outcome.series).filter(|_| job.judges_age),
            unmatched.then(|| "no bar falls on an excluded day".to_owned()),
            (!self.shows_value)
                .then(|| "no row falls between --from and --to and past its warm-up".to_owned()),
            job.looks_like_fraction(self.highest_implied).then(|| {
                format!(
                    "--implied reads its column in percent, and the highest value is {}; multiply fractions by 100",
                    self.highest_implied
                )
            }),
        ];
        let uneven: Vec<String> = remarks::on_uneven_spacing(job, &outcome.series).collect();
        warnings.into_iter().flatten().chain(uneven).for_each(|text| outcome.warn(text));
    }
}

fn year_of(job: &Job, by_dates: &[f64], series: usize) -> f64 {
    match job.year {
        Year::Given(year) => year,
        _ => by_dates.get(series).copied().unwrap_or(TRADING_DAYS),
    }
}
