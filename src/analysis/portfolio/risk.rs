//! The latest risk of a book, and each position's share of it.

use super::forecasts::Forecasts;
use super::relations::{DecayingWeights, dot};

/// A hedge that leaves less than this share of its legs' risk is perfect but for rounding.
const PERFECT_HEDGE: f64 = 1e-7;

/// A book on its last day, at one horizon.
pub struct Risk {
    /// The standard deviation per day, as a fraction of the capital.
    pub deviation: f64,
    /// Each position's fraction of the variance, by Euler's rule. All are 0 if there is none.
    pub shares: Vec<f64>,
}

/// With y a symbol's vector, a'Ra is the squared length of the one vector Σ a·y. So this costs
/// symbols × days, and a position's part of the variance is a·y times that sum.
pub fn latest_risk(forecasts: &Forecasts, horizon: usize, weights: &[f64]) -> Risk {
    let exposures = forecasts.exposures(weights, horizon, 0);
    let decaying = DecayingWeights::new(forecasts.shared_days);
    let direction_of = |symbol| decaying.direction(&forecasts.scores(symbol, horizon));
    let mut book = Vec::new();
    for (symbol, exposure) in exposures.iter().enumerate() {
        let direction = direction_of(symbol);
        book.resize(direction.len(), 0.0);
        for (sum, value) in book.iter_mut().zip(direction) {
            *sum += exposure * value;
        }
    }
    let mut parts = Vec::new();
    for (symbol, exposure) in exposures.iter().enumerate() {
        let direction = direction_of(symbol);
        // A symbol that has not moved has no vector, yet its correlation with itself is 1.
        let unrelated = exposure * (1.0 - dot(&direction, &direction));
        parts.push(exposure * (dot(&direction, &book) + unrelated));
    }
    let variance = parts.iter().sum();
    let deviation = deviation(variance, &exposures);
    let share_of = |part: f64| if deviation > 0.0 { part / variance } else { 0.0 };
    Risk { deviation, shares: parts.into_iter().map(share_of).collect() }
}

/// The root of a book's variance, with a perfect hedge's exactly zero.
pub(super) fn deviation(variance: f64, exposures: &[f64]) -> f64 {
    let undiversified: f64 = exposures.iter().map(|exposure| exposure.abs()).sum();
    if variance > (PERFECT_HEDGE * undiversified).powi(2) { variance.sqrt() } else { 0.0 }
}
