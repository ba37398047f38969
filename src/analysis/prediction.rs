//! Prediction intervals: how far the volatility that came has fallen from its forecast.

use std::collections::VecDeque;

use statrs::distribution::{ContinuousCDF, Normal};

use super::quantile::RunningQuantile;
use crate::estimator::forecast::horizons::{RATIO_PROBABILITIES, ratio_quantiles};
use crate::estimator::window::Window;

/// The bars that the usual spread counts for. Windows that overlap teach slowly, so it is many.
const PRIOR_BARS: f64 = 1000.0;

/// One end of one series' interval.
#[derive(Clone)]
pub struct PredictionBound {
    horizon: usize,
    /// The forecasts whose horizon is not over, oldest first.
    open_forecasts: VecDeque<f64>,
    squared_returns: Window<f64>,
    ratios: RunningQuantile,
}

impl PredictionBound {
    /// The bound that the volatility of the next `horizon` bars stays under with `probability`.
    pub fn new(horizon: usize, probability: f64) -> Self {
        let prior = usual_ratio(horizon, probability);
        Self {
            horizon,
            open_forecasts: VecDeque::new(),
            squared_returns: Window::new(horizon),
            ratios: RunningQuantile::new(probability, prior, PRIOR_BARS),
        }
    }

    /// Takes a bar's return and the per-bar forecast made at its close, and gives the bound as a
    /// multiple of that forecast.
    pub fn push(&mut self, log_return: f64, forecast: f64) -> f64 {
        let squares = self.squared_returns.push(log_return * log_return);
        if self.open_forecasts.len() == self.horizon
            && let (Some(squares), Some(expired)) = (squares, self.open_forecasts.pop_front())
            && expired > 0.0
        {
            self.ratios.push((squares / self.horizon as f64).sqrt() / expired);
        }
        self.open_forecasts.push_back(forecast);
        self.ratios.quantile()
    }
}

/// The usual ratio of outcome to forecast at any probability. The ratio's cube root is nearly
/// normal, so straight lines join and extend the known quantiles on that scale.
fn usual_ratio(horizon: usize, probability: f64) -> f64 {
    let normal = Normal::standard();
    let scores = RATIO_PROBABILITIES.map(|known| normal.inverse_cdf(known));
    let roots = ratio_quantiles(horizon).map(f64::cbrt);
    // The normal quantile of exactly 0 or 1 is infinite.
    let score = normal.inverse_cdf(probability.clamp(f64::EPSILON, 1.0 - f64::EPSILON));
    let next = scores.partition_point(|&known| known < score).clamp(1, scores.len() - 1);
    let slope = (roots[next] - roots[next - 1]) / (scores[next] - scores[next - 1]);
    (roots[next] + slope * (score - scores[next])).max(0.0).powi(3)
}
