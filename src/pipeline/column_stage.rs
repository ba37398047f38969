//! The last ordered stage: computes the columns of bars, and picks the rows for the output.

use super::config::RunConfig;
use crate::analysis::Analysis;
use crate::data::Batch;
use crate::diagnostics::InputError;
use crate::time::{SeriesDays, TimeLimit};

/// One input's columns.
pub struct ColumnStage<'a> {
    config: &'a RunConfig,
    analysis: Analysis<'a>,
    /// Each series' bars a year, where they are taken from its dates.
    years_by_dates: Vec<f64>,
    tally: ColumnTally,
}

/// What the warnings need to know of an input's columns.
#[derive(Default)]
pub struct ColumnTally {
    /// The rows that have passed the filter.
    pub row_count: u64,
    /// Some volatility has got past its warm-up.
    pub has_value: bool,
    /// One has done so in a row between the date limits.
    pub shows_value: bool,
    pub highest_implied: f64,
}

impl<'a> ColumnStage<'a> {
    /// `years_by_dates` is empty unless `--trading-periods auto` is given.
    pub fn new(config: &'a RunConfig, years_by_dates: Vec<f64>) -> Self {
        let analysis = Analysis::new(&config.columns);
        Self { config, analysis, years_by_dates, tally: ColumnTally::default() }
    }

    /// Lets go of the windows, which for many symbols are large.
    pub fn finish(self) -> ColumnTally {
        ColumnTally { has_value: self.has_value(), ..self.tally }
    }

    /// Whether any volatility has got past its warm-up.
    pub fn has_value(&self) -> bool {
        self.analysis.has_value
    }

    /// Leaves in `batch` the rows for the output, which after an error are those before it.
    pub fn advance(&mut self, batch: &mut Batch, days: &SeriesDays) -> Result<(), InputError> {
        let config = self.config;
        let otherwise = config.series.annualization.trading_periods(None);
        let year_of = |series| self.years_by_dates.get(series).copied().unwrap_or(otherwise);
        let computed = self.analysis.advance(batch, year_of);
        if config.required.implied.is_some()
            && let Some(implied) = batch.numbers.get(Batch::IMPLIED)
        {
            self.tally.highest_implied =
                implied.iter().copied().fold(self.tally.highest_implied, f64::max);
        }
        let compare = |limit: TimeLimit, batch: &Batch, row: usize| {
            limit.compare(batch.timestamps[row], days.of(batch.series_of(row)))
        };
        if let Some(from) = config.filter.from {
            batch.retain(|batch, row| compare(from, batch, row).is_ge());
        }
        if let Some(to) = config.filter.to {
            batch.retain(|batch, row| compare(to, batch, row).is_le());
        }
        if !self.tally.shows_value {
            self.tally.shows_value =
                (0..batch.len()).any(|row| self.analysis.has_value_in(batch, row));
        }
        if config.filter.skips_warm_up {
            batch.retain(|batch, row| self.analysis.has_value_in(batch, row));
        }
        self.tally.row_count += batch.len() as u64;
        computed
    }
}
