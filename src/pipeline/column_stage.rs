//! The last ordered stage: computes the columns of bars, and picks the rows for the output.

use std::cmp::Ordering;

use super::config::RunConfig;
use super::outcome::OutputSchema;
use crate::analysis::gap_effect::{GapShortfall, GapWatch};
use crate::analysis::implied_scale::ImpliedScale;
use crate::analysis::left_out::LatestFigures;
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
    /// Kept if a series' latest close is shown, and may be one that is left out.
    latest: Option<LatestFigures>,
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
        let may_leave_out_last =
            config.series.sensitivity.to_latest_close && config.series.exclusions.is_some();
        let latest = may_leave_out_last.then(LatestFigures::default);
        Self { config, analysis, from_dates, gaps, implied, latest, tally: ColumnTally::default() }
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
        let (config, facts) = (self.config, self.facts(schema));
        let computed = self.analysis.advance(batch, &facts);
        keep_within(batch, config.filter.to, Ordering::is_le, schema);
        if let Some(latest) = &mut self.latest {
            latest.observe(batch);
        }
        if let Some(gaps) = &mut self.gaps {
            gaps.observe(batch, |series| facts.year(series));
        }
        if let Some(implied) = &mut self.implied {
            implied.observe(batch);
        }
        keep_within(batch, config.filter.from, Ordering::is_ge, schema);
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

    /// Leaves in `bars`, which were left out, those that are a series' latest, with their figures.
    pub fn finish_left_out(&mut self, bars: &mut Batch, schema: &OutputSchema) {
        let Some(latest) = self.latest.take() else { return bars.clear() };
        keep_within(bars, self.config.filter.from, Ordering::is_ge, schema);
        keep_within(bars, self.config.filter.to, Ordering::is_le, schema);
        latest.lend_to(bars);
        if !bars.is_empty() {
            let facts = self.facts(schema);
            self.analysis.update_lent(bars, &facts);
            self.tally.shows_value |=
                (0..bars.len()).any(|row| self.analysis.has_value_in(bars, row));
        }
    }

    fn facts<'s>(&self, schema: &'s OutputSchema) -> SeriesFacts<'s>
    where
        'a: 's,
    {
        SeriesFacts {
            symbol: schema.symbol.as_deref(),
            days: &schema.days,
            all_intraday: schema.all_intraday,
            usual_year: self.config.series.annualization.trading_periods(None),
            from_dates: self.from_dates,
        }
    }
}

/// Keeps the rows that stand on the right side of `--from` or `--to`.
fn keep_within(
    batch: &mut Batch,
    limit: Option<TimeLimit>,
    is_within: fn(Ordering) -> bool,
    schema: &OutputSchema,
) {
    if let Some(limit) = limit {
        batch.retain(|batch, row| {
            is_within(limit.compare(batch.timestamps[row], schema.days.of(batch.series_of(row))))
        });
    }
}
