//! Whether overnight gaps make a method that cannot see them read well below close-to-close.

use crate::analysis::Volatility;
use crate::data::{Batch, Price};
use crate::estimator::decay::DecayingMean;

/// Over fewer bars, close-to-close is too noisy to measure against.
const LEAST_BARS: usize = 60;
/// The percentage below close-to-close that is worth telling.
const LEAST_SHORTFALL: f64 = 12.0;
/// With a smaller share of the variance in gaps, something else is to blame.
const LEAST_GAP_SHARE: f64 = 0.15;

/// Whether a volatility leaves out the move between bars.
pub fn misses_gaps(volatility: Volatility) -> bool {
    volatility.method.is_some_and(|method| !method.spec().uses.previous_close())
}

/// Means over about the last year of daily bars.
#[derive(Clone, Default)]
pub struct GapEffect {
    estimated_variance: DecayingMean<252>,
    return_variance: DecayingMean<252>,
    /// These two are per bar, and the two above a year.
    squared_gap: DecayingMean<252>,
    squared_return: DecayingMean<252>,
    bars: usize,
}

impl GapEffect {
    /// Takes a row, with the places of the method's column and of the annualized returns.
    pub fn push(&mut self, batch: &Batch, row: usize, method: usize, returns: usize) {
        let (estimate, size) = (batch.values[method][row], batch.values[returns][row]);
        let Some(open) = batch[Price::Open].get(row) else { return };
        if estimate.is_nan() || size.is_nan() {
            return;
        }
        let previous_close = batch.previous_close[row];
        self.estimated_variance.push(estimate * estimate);
        self.return_variance.push(size * size);
        self.squared_gap.push((open / previous_close).ln().powi(2));
        self.squared_return.push((batch[Price::Close][row] / previous_close).ln().powi(2));
        self.bars += 1;
    }

    /// The percentage by which the method reads low, if that is large and gaps are to blame.
    pub fn shortfall(&self) -> Option<f64> {
        let ratio = (self.estimated_variance.mean() / self.return_variance.mean()).sqrt();
        let shortfall = 100.0 * (1.0 - ratio);
        let has_gaps = self.squared_gap.mean() >= LEAST_GAP_SHARE * self.squared_return.mean();
        (self.bars >= LEAST_BARS && has_gaps && shortfall >= LEAST_SHORTFALL).then_some(shortfall)
    }
}
