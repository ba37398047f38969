//! The last ordered stage: computes the columns of bars, and picks the rows for the output.

use super::config::RunConfig;
use super::outcome::OutputSchema;
use crate::analysis::gap_effect::{GapShortfall, GapWatch};
use crate::analysis::implied_scale::ImpliedScale;
use crate::analysis::{Analysis, FromDates, SeriesFacts};
use crate::data::Batch;
use crate::diagnostics::InputError;
use crate::time::TimeLimit;

/// One input's columns.
pub struct ColumnStage<'a> {
    config: &'a RunConfig,
    analysis: Analysis<'a>,
    from_dates: &'a FromDates,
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
    /// For an input that has had no row.
    pub fn new(config: &'a RunConfig, from_dates: &'a FromDates) -> Self {
        let analysis = Analysis::new(&config.columns);
        let gaps = GapWatch::new(&config.columns);
        let implied = ImpliedScale::new(analysis.columns());
        Self { config, analysis, from_dates, gaps, implied, tally: ColumnTally::default() }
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
    pub fn advance(&mut self, batch: &mut Batch, schema: &OutputSchema) -> Result<(), InputError> {
        let (config, days) = (self.config, &schema.days);
        let facts = SeriesFacts {
            symbol: schema.symbol.as_deref(),
            days,
            is_intraday: schema.is_intraday,
            usual_year: config.series.annualization.trading_periods(None),
            from_dates: self.from_dates,
        };
        let computed = self.analysis.advance(batch, &facts);
        let compare = |limit: TimeLimit, batch: &Batch, row: usize| {
            limit.compare(batch.timestamps[row], days.of(batch.series_of(row)))
        };
        if let Some(to) = config.filter.to {
            batch.retain(|batch, row| compare(to, batch, row).is_le());
        }
        if let Some(gaps) = &mut self.gaps {
            gaps.observe(batch, |series| facts.year(series));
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
