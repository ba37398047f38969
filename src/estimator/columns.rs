//! The same formulas run a column at a time, over a batch that may hold many series.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::logarithm::ln_ratios;
use super::moves::{Moves, Uses};
use super::{Formula, Settings, annualize};
use crate::data::Run;

/// A batch's prices. A column that no formula uses may be empty.
pub(crate) struct Prices<'a> {
    pub open: &'a [f64],
    pub high: &'a [f64],
    pub low: &'a [f64],
    pub close: &'a [f64],
    /// NaN for a series' first bar.
    pub previous_close: &'a [f64],
}

/// [`Moves`] for each row of a batch; the columns that were not asked for hold stale numbers.
#[derive(Default)]
pub(crate) struct MoveColumns([Vec<f64>; 7]);

impl MoveColumns {
    pub fn compute(&mut self, prices: &Prices<'_>, rows: usize, uses: Uses) {
        self.0.iter_mut().for_each(|column| column.resize(rows, 0.0));
        let [up, down, body, range, gap, log_return, simple_return] = &mut self.0;
        let Prices { open, high, low, close, previous_close } = *prices;
        for (wanted, above, below, logs) in [
            (Uses::EXTREMES, high, open, up),
            (Uses::EXTREMES, low, open, down),
            (Uses::BODY, close, open, body),
            (Uses::RANGE, high, low, range),
            (Uses::GAP, open, previous_close, gap),
            (Uses::LOG_RETURN, close, previous_close, log_return),
        ] {
            if uses.any_of(wanted) {
                dispatch!(Level::new(), _simd => ln_ratios(above, below, logs));
            }
        }
        if uses.any_of(Uses::SIMPLE_RETURN) {
            for ((change, close), previous) in
                simple_return.iter_mut().zip(close).zip(previous_close)
            {
                *change = close / previous - 1.0;
            }
        }
    }
}

/// One formula's state for each series of an input.
pub(crate) trait BatchEstimator: Send {
    /// Adds the next series.
    fn open_series(&mut self, settings: &Settings);

    /// Writes each row's result, or NaN during warm-up. A run is consecutive rows of one series.
    fn run(
        &mut self,
        runs: &[Run],
        moves: &MoveColumns,
        previous_close: &[f64],
        results: &mut [f64],
    );
}

pub(crate) fn bank<F: Formula>(uses: Uses) -> Box<dyn BatchEstimator> {
    Box::new(States::<F> { states: Vec::new(), needs_previous: uses.previous_close() })
}

struct States<F> {
    states: Vec<F>,
    needs_previous: bool,
}

impl<F: Formula> BatchEstimator for States<F> {
    fn open_series(&mut self, settings: &Settings) {
        self.states.push(F::new(settings));
    }

    fn run(
        &mut self,
        runs: &[Run],
        moves: &MoveColumns,
        previous_close: &[f64],
        results: &mut [f64],
    ) {
        let columns = moves.0.each_ref().map(|column| &column[..results.len()]);
        for Run { series, rows } in runs {
            let mut rows = rows.clone();
            if self.needs_previous && previous_close[rows.start].is_nan() {
                results[rows.start] = f64::NAN;
                rows.start += 1;
            }
            run_series(&mut self.states[*series], columns, rows, results);
        }
    }
}

#[inline(always)]
fn run_series<F: Formula>(
    formula: &mut F,
    [up, down, body, range, gap, log_return, simple_return]: [&[f64]; 7],
    rows: Range<usize>,
    results: &mut [f64],
) {
    for row in rows {
        let moves = Moves {
            up: up[row],
            down: down[row],
            body: body[row],
            range: range[row],
            gap: gap[row],
            log_return: log_return[row],
            simple_return: simple_return[row],
        };
        results[row] = formula.push(moves).unwrap_or(f64::NAN);
    }
}

/// Turns variances into annualized percent, each row by its own series' year.
pub(crate) fn annualize_all(variances: &mut [f64], trading_periods: &[f64]) {
    dispatch!(Level::new(), _simd => {
        for (value, &year) in variances.iter_mut().zip(trading_periods) {
            *value = annualize(*value, year);
        }
    });
}
