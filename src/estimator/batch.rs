//! The same formulas run a column at a time, over a batch that may hold many series.
//!
//! The logarithms before a formula and the roots after it depend on no other row, so they are
//! taken in loops of their own, which the compiler vectorizes.

use fearless_simd::{Level, dispatch};

use super::logarithm::ln_ratios;
use super::moves::{Moves, Returns, Uses};
use super::{Formula, Settings, annualize};
use crate::data::{Batch, Price, Run};

/// What formulas read of a batch. The moves that were not asked for hold stale numbers.
#[derive(Default)]
pub(crate) struct BatchMoves {
    pub returns: Returns,
    pub runs: Vec<Run>,
    /// Each series' bars a year.
    pub years: Vec<f64>,
    up: Vec<f64>,
    down: Vec<f64>,
    body: Vec<f64>,
    range: Vec<f64>,
    gap: Vec<f64>,
    pub log_return: Vec<f64>,
    simple_return: Vec<f64>,
    /// Stands in for the opens of an input that has none.
    nearest_open: Vec<f64>,
}

impl BatchMoves {
    /// For moves of this kind.
    pub fn new(returns: Returns) -> Self {
        Self { returns, ..Self::default() }
    }

    /// Turns to a new batch. `year_of` gives a series' bars a year.
    pub fn compute(&mut self, batch: &Batch, uses: Uses, year_of: impl Fn(usize) -> f64) {
        batch.find_runs(&mut self.runs);
        for run in &self.runs {
            while self.years.len() <= run.series {
                self.years.push(year_of(self.years.len()));
            }
        }
        let (close, previous_close) = (&batch[Price::Close], &batch.previous_close);
        let (mut high, mut low) = (&batch[Price::High], &batch[Price::Low]);
        let mut open = &batch[Price::Open];
        if uses.any_of(Uses::BAR_IF_ANY) {
            if high.is_empty() || low.is_empty() {
                (high, low) = (close, close);
            }
            if open.is_empty() {
                nearest_opens(previous_close, high, low, &mut self.nearest_open);
                open = &self.nearest_open;
            }
        }
        for (wanted, above, below, changes) in [
            (Uses::EXTREMES, high, open, &mut self.up),
            (Uses::EXTREMES, low, open, &mut self.down),
            (Uses::BODY.and(Uses::BAR_IF_ANY), close, open, &mut self.body),
            (Uses::RANGE.and(Uses::BAR_IF_ANY), high, low, &mut self.range),
            (Uses::GAP.and(Uses::BAR_IF_ANY), open, previous_close, &mut self.gap),
            (Uses::LOG_RETURN, close, previous_close, &mut self.log_return),
        ] {
            changes.resize(batch.len(), 0.0);
            match self.returns {
                _ if !uses.any_of(wanted) => {}
                Returns::Log => dispatch!(Level::new(), _simd => ln_ratios(above, below, changes)),
                Returns::Diff => {
                    for ((change, &end), &start) in changes.iter_mut().zip(above).zip(below) {
                        *change = Returns::Diff.between(start, end);
                    }
                }
            }
        }
        self.simple_return.resize(batch.len(), 0.0);
        if uses.any_of(Uses::SIMPLE_RETURN) {
            for (row, change) in self.simple_return.iter_mut().enumerate() {
                *change = close[row] / previous_close[row] - 1.0;
            }
        }
    }

    /// Reads the moves of any of the first `rows` rows. With one length for all the columns, a
    /// loop checks its bounds once and loads only the moves that it uses.
    #[inline(always)]
    pub fn reader(&self, rows: usize) -> impl Fn(usize) -> Moves {
        let (up, down, body) = (&self.up[..rows], &self.down[..rows], &self.body[..rows]);
        let (range, gap) = (&self.range[..rows], &self.gap[..rows]);
        let (log_return, simple_return) = (&self.log_return[..rows], &self.simple_return[..rows]);
        move |row| Moves {
            up: up[row],
            down: down[row],
            body: body[row],
            range: range[row],
            gap: gap[row],
            log_return: log_return[row],
            simple_return: simple_return[row],
        }
    }

    /// Turns variances into annualized percent, each row by its own series' year.
    pub fn annualize(&self, variances: &mut [f64]) {
        dispatch!(Level::new(), _simd => {
            for run in &self.runs {
                let year = self.years[run.series];
                for value in &mut variances[run.rows.clone()] {
                    *value = annualize(*value, year);
                }
            }
        });
    }
}

/// The price within each bar that is nearest to the close before it.
fn nearest_opens(previous_close: &[f64], high: &[f64], low: &[f64], opens: &mut Vec<f64>) {
    opens.clear();
    for (row, previous) in previous_close.iter().enumerate() {
        opens.push(previous.max(low[row]).min(high[row]));
    }
}

/// One formula over one period, for every series of an input.
pub(crate) trait BatchEstimator: Send {
    /// Writes each row's result, or NaN during the warm-up.
    fn run(&mut self, batch: &Batch, moves: &BatchMoves, results: &mut [f64]);
}

/// Runs `F`, which reads `uses`. Each series gets `settings` with its own year.
pub(crate) fn batch_estimator<F: Formula>(
    uses: Uses,
    settings: Settings,
) -> Box<dyn BatchEstimator> {
    Box::new(States::<F> { states: Vec::new(), settings, skips_first_bar: uses.previous_close() })
}

struct States<F> {
    states: Vec<F>,
    settings: Settings,
    skips_first_bar: bool,
}

impl<F: Formula> BatchEstimator for States<F> {
    fn run(&mut self, batch: &Batch, moves: &BatchMoves, results: &mut [f64]) {
        for &trading_periods in &moves.years[self.states.len()..] {
            self.states.push(F::new(&Settings { trading_periods, ..self.settings }));
        }
        let moves_of = moves.reader(results.len());
        for run in &moves.runs {
            let mut rows = run.rows.clone();
            if self.skips_first_bar && batch.previous_close[rows.start].is_nan() {
                results[rows.start] = f64::NAN;
                rows.start += 1;
            }
            self.states[run.series].push_rows(rows, &moves_of, results);
        }
    }
}
