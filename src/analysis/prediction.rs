//! Prediction intervals: how far the volatility that came has fallen from its forecast.

use std::sync::LazyLock;

use statrs::distribution::{ContinuousCDF, Normal};

use super::quantile::{Bin, RunningQuantiles};
use crate::estimator::forecast::FIRST_RETURNS;
use crate::estimator::forecast::horizons::{RATIO_PROBABILITIES, ratio_quantiles};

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
    pub horizon: usize,
    /// The probability of falling below the interval.
    tail: f64,
    /// The normal scores of its two ends.
    scores: [f64; 2],
    bars: u64,
    /// The horizons that have ended, and those in which the close never moved.
    outcomes: u64,
    still_outcomes: u64,
    open: OpenForecasts,
    ratios: RunningQuantiles<2>,
}

impl PredictionInterval {
    /// The interval that the volatility of the next `horizon` bars falls below with a probability
    /// of `tail`, and above as often.
    pub fn new(horizon: usize, tail: f64) -> Self {
        let probabilities = [tail, 1.0 - tail];
        let scores = probabilities.map(normal_score);
        let priors = scores.map(|score| usual_ratio(horizon as f64, score));
        Self {
            horizon,
            tail,
            scores,
            bars: FIRST_RETURNS as u64,
            outcomes: 0,
            still_outcomes: 0,
            open: OpenForecasts { horizon, slots: Vec::new(), oldest: 0, squares: 0.0 },
            ratios: RunningQuantiles::new(probabilities, priors, PRIOR_BARS),
        }
    }

    /// Takes bars: each one's return, and the standard deviation over the whole horizon that was
    /// forecast at its close. One of NaN is not learnt from. `bins` is only room to work in.
    #[inline(always)]
    pub fn extend(&mut self, bars: impl Iterator<Item = (f64, f64)>, bins: &mut Vec<Bin>) {
        bins.clear();
        for (log_return, deviation) in bars {
            self.bars += 1;
            if let Some((squares, expired)) = self.open.push(log_return * log_return, deviation)
                && expired > 0.0
            {
                bins.push(Bin::of_ratio(squares.sqrt(), expired));
                self.still_outcomes += u64::from(squares == 0.0);
            }
        }
        // Counting has a loop of its own, or each bar would wait for the division before it.
        for &bin in bins.iter() {
            self.ratios.push(bin);
        }
        self.outcomes += bins.len() as u64;
    }

    /// The two ends, as multiples of the latest forecast.
    pub fn ratios(&mut self) -> [f64; 2] {
        let [low, high] = self.ratios.quantiles();
        let widening = 1.0 + SHORT_SERIES_WIDENING * self.scores[1] / self.bars as f64;
        // Where the close often stays put, a lower bound just above zero would miss each time.
        let is_often_still =
            self.still_outcomes as f64 > self.tail * (self.outcomes as f64 + PRIOR_BARS);
        [if is_often_still { 0.0 } else { low / widening }, high * widening]
    }

    /// What to multiply those by where events make the horizon as uncertain as `effective_bars`.
    /// The lower end moves half as far, in logs: the ordinary bars keep a floor under the outcome.
    pub fn widening(&self, effective_bars: f64) -> [f64; 2] {
        let [lower, higher] = self.scores.map(|score| {
            let usual = usual_ratio(self.horizon as f64, score);
            if usual > 0.0 { usual_ratio(effective_bars, score) / usual } else { 1.0 }
        });
        [lower.sqrt(), higher]
    }
}

/// The forecasts whose horizon is not over, in a ring.
#[derive(Clone)]
struct OpenForecasts {
    horizon: usize,
    /// Each forecast, and what `squares` was when it was made.
    slots: Vec<(f64, f64)>,
    oldest: usize,
    /// A running sum of the squared returns. It starts afresh with each turn of the ring, so that
    /// one huge return does not swallow the digits of all later ones.
    squares: f64,
}

impl OpenForecasts {
    /// Takes a bar. Gives the sum of squares over the horizon that it ends, and that one's forecast.
    #[inline(always)]
    fn push(&mut self, square: f64, forecast: f64) -> Option<(f64, f64)> {
        self.squares += square;
        if self.slots.len() < self.horizon {
            self.slots.push((forecast, self.squares));
            return None;
        }
        let (expired, before) =
            std::mem::replace(&mut self.slots[self.oldest], (forecast, self.squares));
        let squares = self.squares - before;
        self.oldest += 1;
        if self.oldest == self.horizon {
            for (_, before) in &mut self.slots {
                *before -= self.squares;
            }
            (self.oldest, self.squares) = (0, 0.0);
        }
        Some((squares, expired))
    }
}

fn normal_score(probability: f64) -> f64 {
    // The normal quantile of exactly 0 or 1 is infinite.
    Normal::standard().inverse_cdf(probability.clamp(1e-15, 1.0 - 1e-15))
}

/// The usual ratio of outcome to forecast at any normal score. The ratio's cube root is nearly
/// normal, so straight lines join and extend the known quantiles on that scale.
fn usual_ratio(horizon: f64, score: f64) -> f64 {
    let scores = &*KNOWN_SCORES;
    let roots = ratio_quantiles(horizon).map(f64::cbrt);
    let next = scores.partition_point(|&known| known < score).clamp(1, scores.len() - 1);
    let slope = (roots[next] - roots[next - 1]) / (scores[next] - scores[next - 1]);
    (roots[next] + slope * (score - scores[next])).max(0.0).powi(3)
}
