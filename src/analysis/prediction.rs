//! Prediction intervals: how far the volatility that came has fallen from its forecast.

use std::collections::VecDeque;

use statrs::distribution::{ContinuousCDF, Normal};

use super::quantile::RunningQuantile;
use crate::estimator::forecast::FIRST_RETURNS;
use crate::estimator::forecast::horizons::{RATIO_PROBABILITIES, ratio_quantiles};
use crate::estimator::window::Window;

/// The bars that the usual spread counts for. Windows that overlap teach slowly, so it is many.
const PRIOR_BARS: f64 = 1000.0;
/// A forecast from n bars errs more than the usual spread allows. Each bound moves out by about
/// this share over n for each standard deviation that it lies from the middle.
const SHORT_SERIES_WIDENING: f64 = 1.2;

/// One end of one series' interval.
#[derive(Clone)]
pub struct PredictionBound {
    horizon: usize,
    probability: f64,
    /// The standard normal quantile of that probability.
    score: f64,
    bars: f64,
    /// The horizons that have ended, and those in which the close never moved.
    outcomes: f64,
    still_outcomes: f64,
    /// The forecasts whose horizon is not over, oldest first.
    open_forecasts: VecDeque<f64>,
    squared_returns: Window<f64>,
    ratios: RunningQuantile,
}

impl PredictionBound {
    /// The bound that the volatility of the next `horizon` bars stays under with `probability`.
    pub fn new(horizon: usize, probability: f64) -> Self {
        // The normal quantile of exactly 0 or 1 is infinite.
        let score = Normal::standard().inverse_cdf(probability.clamp(1e-15, 1.0 - 1e-15));
        let prior = usual_ratio(horizon, score);
        Self {
            horizon,
            probability,
            score,
            bars: FIRST_RETURNS as f64,
            outcomes: 0.0,
            still_outcomes: 0.0,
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
            self.outcomes += 1.0;
            self.still_outcomes += f64::from(squares == 0.0);
        }
        self.open_forecasts.push_back(forecast);
        self.bars += 1.0;
        // Where the close often stays put, a lower bound just above zero would miss each time.
        let is_lower = self.score < 0.0;
        if is_lower && self.still_outcomes > self.probability * (self.outcomes + PRIOR_BARS) {
            return 0.0;
        }
        let widening = 1.0 + SHORT_SERIES_WIDENING * self.score.abs() / self.bars;
        if is_lower { self.ratios.quantile() / widening } else { self.ratios.quantile() * widening }
    }
}

/// The usual ratio of outcome to forecast at any normal score. The ratio's cube root is nearly
/// normal, so straight lines join and extend the known quantiles on that scale.
fn usual_ratio(horizon: usize, score: f64) -> f64 {
    let normal = Normal::standard();
    let scores = RATIO_PROBABILITIES.map(|known| normal.inverse_cdf(known));
    let roots = ratio_quantiles(horizon).map(f64::cbrt);
    let next = scores.partition_point(|&known| known < score).clamp(1, scores.len() - 1);
    let slope = (roots[next] - roots[next - 1]) / (scores[next] - scores[next - 1]);
    (roots[next] + slope * (score - scores[next])).max(0.0).powi(3)
}
