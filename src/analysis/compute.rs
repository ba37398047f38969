//! Fills a batch's computed columns.

use super::columns::{Column, ColumnRole, FormulaRows, Unit, spread};
use super::facts::SeriesFacts;
use super::forecaster::BatchForecasts;
use super::options::{ColumnOptions, Units};
use crate::data::{Batch, Price};
use crate::diagnostics::{InputError, RunError};
use crate::estimator::batch::BatchMoves;
use crate::estimator::moves::Uses;

/// The columns of one input, with all that they remember of its series.
pub struct Analysis<'a> {
    options: &'a ColumnOptions,
    columns: Vec<Column>,
    /// How many of them `--method` and `--period` ask for. Those come first.
    volatilities: usize,
    uses: Uses,
    moves: BatchMoves,
    needs_forecasts: bool,
    forecasts: BatchForecasts<'a>,
    /// Some volatility has got past its warm-up.
    pub has_value: bool,
}

impl<'a> Analysis<'a> {
    /// For an input that has had no row.
    pub fn new(options: &'a ColumnOptions) -> Self {
        let columns = options.columns();
        let uses = columns.iter().fold(Uses::default(), |all, column| all.and(column.inputs.uses));
        Self {
            needs_forecasts: columns.iter().any(|column| column.role.needs_forecast()),
            forecasts: BatchForecasts::new(options.events.as_deref()),
            options,
            columns,
            volatilities: options.volatilities().count(),
            uses,
            moves: BatchMoves::new(options.returns),
            has_value: false,
        }
    }

    /// The columns of a batch's `values`.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Computes the next rows. After an error the batch holds the rows before it.
    pub fn advance(
        &mut self,
        batch: &mut Batch,
        facts: &SeriesFacts<'_>,
    ) -> Result<(), InputError> {
        self.moves.compute(batch, self.uses, |series| facts.year(series));
        if self.needs_forecasts {
            self.forecasts.compute(batch, &self.moves, facts);
        }
        self.fill_columns(batch, facts, |_| true);
        if !self.has_value {
            self.has_value = (0..batch.len()).any(|row| self.has_value_in(batch, row));
        }
        self.convert_fractions(batch, |percent| percent / 100.0);
        self.refuse_overflow(batch)
    }

    /// Brings bars up to date that have the values of an earlier one, whose close is their previous
    /// one. Levels of price move with the close, and implied volatility is their own.
    pub fn update_lent(&mut self, bars: &mut Batch, facts: &SeriesFacts<'_>) {
        self.moves.compute(bars, Uses::default(), |series| facts.year(series));
        self.convert_fractions(bars, |fraction| 100.0 * fraction);
        self.fill_columns(bars, facts, |role| {
            matches!(role, ColumnRole::Implied | ColumnRole::Derived { suffix: spread::SUFFIX, .. })
        });
        self.convert_fractions(bars, |percent| percent / 100.0);
        let (returns, closes) = (self.options.returns, &bars.prices[Price::Close as usize]);
        for (column, levels) in self.columns.iter().zip(&mut bars.values) {
            for (row, level) in levels.iter_mut().enumerate() {
                if column.unit == Unit::PriceLevel {
                    *level = returns.price_after(
                        *level,
                        returns.between(bars.previous_close[row], closes[row]),
                    );
                }
            }
        }
    }

    fn fill_columns(
        &mut self,
        batch: &mut Batch,
        facts: &SeriesFacts<'_>,
        is_wanted: fn(ColumnRole) -> bool,
    ) {
        let mut values = std::mem::take(&mut batch.values);
        values.resize_with(self.columns.len(), Vec::new);
        for cells in &mut values {
            cells.resize(batch.len(), 0.0);
        }
        for (index, column) in self.columns.iter_mut().enumerate() {
            if !is_wanted(column.role) {
                continue;
            }
            let (earlier, later) = values.split_at_mut(index);
            let rows = FormulaRows {
                batch,
                moves: &self.moves,
                facts,
                forecasts: &self.forecasts,
                earlier,
                shows_only_latest: self.options.shows_only_latest,
            };
            column.formula.fill(&rows, later);
        }
        batch.values = values;
    }

    /// Whether any of the methods' volatilities is past its warm-up in a computed row.
    pub fn has_value_in(&self, batch: &Batch, row: usize) -> bool {
        batch.values[..self.volatilities].iter().any(|values| !values[row].is_nan())
    }

    /// Under `--units fraction`, converts the columns that it applies to.
    fn convert_fractions(&self, batch: &mut Batch, convert: impl Fn(f64) -> f64) {
        for (column, values) in self.columns.iter().zip(&mut batch.values) {
            if self.options.units == Some(Units::Fraction) && column.unit == Unit::Volatility {
                for value in values {
                    *value = convert(*value);
                }
            }
        }
    }

    /// Cuts the batch at its first infinite value, if it has one.
    fn refuse_overflow(&self, batch: &mut Batch) -> Result<(), InputError> {
        let mut result = Ok(());
        for (index, column) in self.columns.iter().enumerate() {
            if let Some(row) = first_infinite(&batch.values[index]) {
                let overflow = RunError::Overflow { column: column.name.clone() };
                result = Err(InputError::at(batch.locations[row], overflow));
                batch.truncate(row);
            }
        }
        result
    }
}

fn first_infinite(values: &[f64]) -> Option<usize> {
    // A search that cannot stop early is vectorized, and nearly always finds nothing.
    if values.iter().fold(false, |any, value| any | value.is_infinite()) {
        values.iter().position(|value| value.is_infinite())
    } else {
        None
    }
}
