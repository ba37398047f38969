//! What a column's formula is given, and short ways to write one.

use super::BaseVolatility;
use crate::analysis::SeriesFacts;
use crate::analysis::forecaster::BatchForecasts;
use crate::data::{Batch, Price};
use crate::estimator::batch::BatchMoves;
use crate::estimator::moves::{Moves, Returns};

/// Computes one column of one input, a batch at a time.
pub trait ColumnFormula: Send {
    /// Writes a value for each row of `columns[0]`, or NaN for an empty cell. Volatilities are in
    /// percent. The formula of an interval fills the next column too.
    fn fill(&mut self, rows: &FormulaRows<'_>, columns: &mut [Vec<f64>]);
}

/// A batch as a formula sees it.
pub struct FormulaRows<'a> {
    pub batch: &'a Batch,
    pub moves: &'a BatchMoves,
    pub facts: &'a SeriesFacts<'a>,
    /// Computed only if some column needs it.
    pub forecasts: &'a BatchForecasts<'a>,
    /// The columns before this one.
    pub earlier: &'a [Vec<f64>],
    /// Only each series' last row is shown, so a cell that no column reads may be left unfilled.
    pub shows_only_latest: bool,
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

    /// What kind of moves they are.
    pub fn returns(self) -> Returns {
        self.rows.moves.returns
    }

    /// The bars in a year of this row's series.
    pub fn year(self) -> f64 {
        self.rows.moves.years[self.series]
    }

    /// The bars that the risk columns of `source` look ahead.
    pub fn risk_bars(self, source: BaseVolatility) -> usize {
        self.rows.facts.horizon(self.series, source.risk_bars)
    }

    /// The scheduled events within the period of a forecast.
    pub fn events_ahead(self, source: BaseVolatility) -> usize {
        let bars = self.rows.facts.horizon(self.series, source.settings.period);
        self.rows.forecasts.events_ahead(self.series, self.index, bars).events
    }

    /// Whether this is the first bar that some scheduled event moves.
    pub fn starts_event(self) -> bool {
        self.rows.forecasts.outlooks[self.index].starts_event
    }

    /// The row's cell in the computed column at this place, which comes before the one at hand.
    pub fn earlier(self, column: usize) -> f64 {
        self.rows.earlier[column][self.index]
    }

    /// Whether a volatility is only what rounding leaves of a price that stands still or accrues.
    pub fn is_still(self, source: BaseVolatility) -> bool {
        /// In percent a year. Funds of Treasury bills, the quietest that trade, have ten times this.
        const LEAST_YEARLY: f64 = 0.01;
        /// A year of few bars, as under `-t 1`, must not make a moving price look still.
        const LEAST_LOG_RETURN: f64 = 1e-5;
        /// Differences have no scale, so only the noise of arithmetic counts.
        const LEAST_DIFFERENCE: f64 = 1e-10;
        self.volatility(source) < LEAST_YEARLY
            && match self.returns() {
                Returns::Log => self.volatility_per_bar(source) < LEAST_LOG_RETURN,
                Returns::Diff => self.volatility_per_bar(source) < LEAST_DIFFERENCE,
            }
    }

    /// A volatility in percent a year; NaN during its warm-up.
    pub fn volatility(self, source: BaseVolatility) -> f64 {
        self.earlier(source.index)
    }

    /// The same as the standard deviation of one bar's log return.
    pub fn volatility_per_bar(self, source: BaseVolatility) -> f64 {
        self.volatility(source) / 100.0 / self.year().sqrt()
    }

    /// The same for the log return over the bars that the risk columns look ahead.
    pub fn volatility_ahead(self, source: BaseVolatility) -> f64 {
        self.volatility_per_bar(source) * (self.risk_bars(source) as f64).sqrt()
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
    mut formula: impl FnMut(&mut S, FormulaRow<'_>) -> f64 + Send + 'static,
) -> Box<dyn ColumnFormula> {
    several_columns(initial, move |state, row| [formula(state, row)])
}

/// As [`each_series`], for a column and those right after it, whose formula is [`filled_before`].
pub fn several_columns<S: Clone + Send + 'static, const N: usize>(
    initial: S,
    formula: impl FnMut(&mut S, FormulaRow<'_>) -> [f64; N] + Send + 'static,
) -> Box<dyn ColumnFormula> {
    Box::new(EachSeries { initial, states: Vec::new(), formula })
}

/// The formula of a column that the one before it fills.
pub fn filled_before() -> Box<dyn ColumnFormula> {
    Box::new(FilledBefore)
}

struct FilledBefore;

impl ColumnFormula for FilledBefore {
    fn fill(&mut self, _: &FormulaRows<'_>, _: &mut [Vec<f64>]) {}
}

struct EachSeries<S, F, const N: usize> {
    initial: S,
    states: Vec<S>,
    formula: F,
}

impl<S, F, const N: usize> ColumnFormula for EachSeries<S, F, N>
where
    S: Clone + Send,
    F: FnMut(&mut S, FormulaRow<'_>) -> [f64; N] + Send,
{
    fn fill(&mut self, rows: &FormulaRows<'_>, columns: &mut [Vec<f64>]) {
        self.states.resize_with(rows.moves.years.len(), || self.initial.clone());
        for run in &rows.moves.runs {
            let state = &mut self.states[run.series];
            for index in run.rows.clone() {
                let cells = (self.formula)(state, FormulaRow { rows, index, series: run.series });
                for (column, cell) in columns.iter_mut().zip(cells) {
                    column[index] = cell;
                }
            }
        }
    }
}
