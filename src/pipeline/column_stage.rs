//! The last ordered stage: computes the columns of bars, and picks the rows for the output.

use super::config::RunConfig;
use crate::analysis::Analysis;
use crate::analysis::gap_effect::{GapShortfall, GapWatch};
use crate::analysis::implied_scale::ImpliedScale;
use crate::data::Batch;
use crate::diagnostics::InputError;
use crate::time::{SeriesDays, TimeLimit};

/// One input's columns.
pub struct ColumnStage<'a> {
    config: &'a RunConfig,
    analysis: Analysis<'a>,
    /// Each series' bars a year, where they are taken from its dates.
    years_by_dates: Vec<f64>,
    gaps: Option<GapWatch>,
    implied: Option<ImpliedScale>,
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
    pub implied_seems_in_fractions: bool,
    /// By series number; empty if gaps were not watched.
    pub gap_shortfalls: Vec<Option<GapShortfall>>,
}

impl<'a> ColumnStage<'a> {
    /// `years_by_dates` is empty unless `--trading-periods auto` is given.
    pub fn new(config: &'a RunConfig, years_by_dates: Vec<f64>) -> Self {
        let analysis = Analysis::new(&config.columns);
        let gaps = GapWatch::new(&config.columns);
        let implied = ImpliedScale::new(analysis.columns());
        Self { config, analysis, years_by_dates, gaps, implied, tally: ColumnTally::default() }
    }

    /// Lets go of the windows, which for many symbols are large.
    pub fn finish(self) -> ColumnTally {
        ColumnTally {
            has_value: self.has_value(),
            implied_seems_in_fractions: self
                .implied
                .is_some_and(|scale| scale.seems_in_fractions()),
            gap_shortfalls: self.gaps.map(GapWatch::finish).unwrap_or_default(),
            ..self.tally
        }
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
        let compare = |limit: TimeLimit, batch: &Batch, row: usize| {
            limit.compare(batch.timestamps[row], days.of(batch.series_of(row)))
        };
        if let Some(to) = config.filter.to {
            batch.retain(|batch, row| compare(to, batch, row).is_le());
        }
        if let Some(gaps) = &mut self.gaps {
            gaps.observe(batch, year_of);
        }
        if let Some(implied) = &mut self.implied {
            implied.observe(batch);
        }
        if let Some(from) = config.filter.from {
            batch.retain(|batch, row| compare(from, batch, row).is_ge());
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
