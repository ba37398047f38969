//! Prediction intervals: how far the volatility that came has fallen from its forecast.

use std::collections::VecDeque;
use std::sync::LazyLock;

use statrs::distribution::{ContinuousCDF, Normal};

use super::quantile::RunningQuantiles;
use crate::estimator::forecast::FIRST_RETURNS;
use crate::estimator::forecast::horizons::{RATIO_PROBABILITIES, ratio_quantiles};
use crate::estimator::window::Window;

/// The bars that the usual spread counts for. Windows that overlap teach slowly, so it is many.
const PRIOR_BARS: f64 = 1000.0;
/// A forecast from n bars errs more than the usual spread allows. Each bound moves out by about
/// this share over n for each standard deviation that it lies from the middle.
const SHORT_SERIES_WIDENING: f64 = 1.2;

/// The normal scores of the probabilities at which the usual ratio is known.
static KNOWN_SCORES: LazyLock<[f64; 7]> = LazyLock::new(|| RATIO_PROBABILITIES.map(normal_score));

/// One series' interval at one horizon.
#[derive(Clone)]
pub struct PredictionInterval {
    horizon: usize,
    /// The probability of falling below the interval.
    tail: f64,
    /// The normal scores of its two ends.
    scores: [f64; 2],
    bars: f64,
    /// The horizons that have ended, and those in which the close never moved.
    outcomes: f64,
    still_outcomes: f64,
    /// The forecasts whose horizon is not over, oldest first.
    open_forecasts: VecDeque<f64>,
    squared_returns: Window<f64>,
    ratios: RunningQuantiles<2>,
}

impl PredictionInterval {
    /// The interval that the volatility of the next `horizon` bars falls below with a probability
    /// of `tail`, and above as often.
    pub fn new(horizon: usize, tail: f64) -> Self {
        let probabilities = [tail, 1.0 - tail];
        let scores = probabilities.map(normal_score);
        let priors = scores.map(|score| usual_ratio(horizon, score));
        Self {
            horizon,
            tail,
            scores,
            bars: FIRST_RETURNS as f64,
            outcomes: 0.0,
            still_outcomes: 0.0,
            open_forecasts: VecDeque::new(),
            squared_returns: Window::new(horizon),
            ratios: RunningQuantiles::new(probabilities, priors, PRIOR_BARS),
        }
    }

    /// Takes a bar's return, and the standard deviation over the whole horizon that was forecast
    /// at its close.
    #[inline(always)]
    pub fn push(&mut self, log_return: f64, deviation: f64) {
        let squares = self.squared_returns.push(log_return * log_return);
        if self.open_forecasts.len() == self.horizon
            && let (Some(squares), Some(expired)) = (squares, self.open_forecasts.pop_front())
            && expired > 0.0
        {
            self.ratios.push(squares.sqrt() / expired);
            self.outcomes += 1.0;
            self.still_outcomes += f64::from(squares == 0.0);
        }
        self.open_forecasts.push_back(deviation);
        self.bars += 1.0;
    }

    /// The two ends, as multiples of the latest forecast.
    pub fn ratios(&mut self) -> [f64; 2] {
        let [low, high] = self.ratios.quantiles();
        let widening = 1.0 + SHORT_SERIES_WIDENING * self.scores[1] / self.bars;
        // Where the close often stays put, a lower bound just above zero would miss each time.
        let is_often_still = self.still_outcomes > self.tail * (self.outcomes + PRIOR_BARS);
        [if is_often_still { 0.0 } else { low / widening }, high * widening]
    }
}

fn normal_score(probability: f64) -> f64 {
    // The normal quantile of exactly 0 or 1 is infinite.
    Normal::standard().inverse_cdf(probability.clamp(1e-15, 1.0 - 1e-15))
}

/// The usual ratio of outcome to forecast at any normal score. The ratio's cube root is nearly
/// normal, so straight lines join and extend the known quantiles on that scale.
fn usual_ratio(horizon: usize, score: f64) -> f64 {
    let scores = &*KNOWN_SCORES;
    let roots = ratio_quantiles(horizon).map(f64::cbrt);
    let next = scores.partition_point(|&known| known < score).clamp(1, scores.len() - 1);
    let slope = (roots[next] - roots[next - 1]) / (scores[next] - scores[next - 1]);
    (roots[next] + slope * (score - scores[next])).max(0.0).powi(3)
}
