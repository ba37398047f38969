//! What a column's formula is given, and two short ways to write one.

use super::BaseVolatility;
use crate::data::{Batch, Price};
use crate::estimator::batch::BatchMoves;
use crate::estimator::moves::Moves;

/// Computes one column of one input, a batch at a time.
pub trait ColumnFormula: Send {
    /// Writes a value for each row, or NaN for an empty cell. Volatilities are in percent.
    fn fill(&mut self, rows: &FormulaRows<'_>, values: &mut [f64]);
}

/// A batch as a formula sees it.
pub struct FormulaRows<'a> {
    pub batch: &'a Batch,
    pub moves: &'a BatchMoves,
    /// The columns before this one.
    pub earlier: &'a [Vec<f64>],
}

/// One of the [`FormulaRows`].
#[derive(Clone, Copy)]
pub struct FormulaRow<'a> {
    rows: &'a FormulaRows<'a>,
    index: usize,
    series: usize,
}

impl FormulaRow<'_> {
    /// The row's cell in a column of the batch.
    pub fn cell(self, column: impl Fn(&Batch) -> &[f64]) -> f64 {
        column(self.rows.batch)[self.index]
    }

    /// One of the bar's prices.
    pub fn price(self, price: Price) -> f64 {
        self.rows.batch[price][self.index]
    }

    /// `None` for a series' first bar.
    pub fn previous_close(self) -> Option<f64> {
        self.rows.batch.previous_close.get(self.index).copied().filter(|close| !close.is_nan())
    }

    /// The moves that some column has asked for.
    pub fn moves(self) -> Moves {
        self.rows.moves.reader(self.index + 1)(self.index)
    }

    /// The bars in a year of this row's series.
    pub fn year(self) -> f64 {
        self.rows.moves.years[self.series]
    }

    /// A volatility in percent a year; NaN during its warm-up.
    pub fn volatility(self, source: BaseVolatility) -> f64 {
        self.rows.earlier[source.index][self.index]
    }

    /// The same as the standard deviation of one bar's log return.
    pub fn volatility_per_bar(self, source: BaseVolatility) -> f64 {
        self.volatility(source) / 100.0 / self.year().sqrt()
    }
}

/// A formula that needs nothing but the row at hand.
pub fn each_row(
    formula: impl Fn(FormulaRow<'_>) -> f64 + Send + 'static,
) -> Box<dyn ColumnFormula> {
    each_series((), move |(), row| formula(row))
}

/// A formula that keeps a state for each series, which starts as a copy of `initial`.
pub fn each_series<S: Clone + Send + 'static>(
    initial: S,
    formula: impl FnMut(&mut S, FormulaRow<'_>) -> f64 + Send + 'static,
) -> Box<dyn ColumnFormula> {
    Box::new(EachSeries { initial, states: Vec::new(), formula })
}

struct EachSeries<S, F> {
    initial: S,
    states: Vec<S>,
    formula: F,
}

impl<S: Clone + Send, F: FnMut(&mut S, FormulaRow<'_>) -> f64 + Send> ColumnFormula
    for EachSeries<S, F>
{
    fn fill(&mut self, rows: &FormulaRows<'_>, values: &mut [f64]) {
        self.states.resize_with(rows.moves.years.len(), || self.initial.clone());
        for run in &rows.moves.runs {
            let state = &mut self.states[run.series];
            for index in run.rows.clone() {
                values[index] =
                    (self.formula)(state, FormulaRow { rows, index, series: run.series });
            }
        }
    }
}
