//! Confidence intervals: an estimate is taken for a scaled chi-square of the same variance.
//!
//! Theory gives the degrees of freedom under Brownian motion. Real bars have fatter tails and so
//! fewer, and how many fewer is measured from the scatter of the series' own per-bar terms.

use std::f64::consts::FRAC_PI_2;

use foldhash::HashMap;
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

use crate::estimator::Formula;
use crate::estimator::gaps::{SquaredGap, yang_zhang_k};
use crate::estimator::moves::Moves;
use crate::estimator::range::Mean;
use crate::estimator::spec::{Sampling, Settings};
use crate::estimator::window::Window;

/// A shorter window shows too little of how its terms scatter.
const LEAST_SCATTER_BARS: usize = 10;

/// What the width of an estimator's interval rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ConfidenceModel {
    /// The series' own past.
    #[default]
    Empirical,
    /// Brownian motion of constant volatility.
    Brownian,
}

/// Follows one series' estimates, and gives each its degrees of freedom.
#[derive(Clone)]
pub struct SamplingError {
    sampling: Sampling,
    n: f64,
    lambda: f64,
    /// The squared weight that an exponential average's first window still has.
    first_window_weight: f64,
    squared_gaps: Mean<SquaredGap>,
    /// `None` under the Brownian model.
    scatter: Option<Scatter>,
}

impl SamplingError {
    /// For a series that has had no bar.
    pub fn new(sampling: Sampling, settings: &Settings, model: ConfidenceModel) -> Self {
        Self {
            sampling,
            n: settings.period as f64,
            lambda: settings.lambda,
            first_window_weight: 1.0,
            squared_gaps: Mean::new(settings),
            scatter: match model {
                ConfidenceModel::Empirical => Some(Scatter::new(settings.period, sampling)),
                ConfidenceModel::Brownian => None,
            },
        }
    }

    /// Takes a bar and the per-bar volatility estimated at it, and gives that estimate's degrees
    /// of freedom; `None` during the warm-up.
    pub fn push(&mut self, moves: Moves, volatility: f64) -> Option<f64> {
        let mut gap_share = 0.0;
        if matches!(self.sampling, Sampling::WithGaps { .. } | Sampling::YangZhang { .. })
            && let Some(gaps) = self.squared_gaps.push(moves)
            && volatility > 0.0
        {
            gap_share = (gaps / (volatility * volatility)).min(1.0);
        }
        let range_term = match self.sampling {
            Sampling::Range { term, .. }
            | Sampling::WithGaps { term, .. }
            | Sampling::YangZhang { term, .. } => Some(term(moves)),
            Sampling::Squares { .. } | Sampling::Exponential | Sampling::Bipower => None,
        };
        let term = range_term.unwrap_or(moves.log_return * moves.log_return);
        let scatter = self.scatter.as_mut().and_then(|scatter| scatter.push(term));
        if volatility.is_nan() {
            return None;
        }
        let brownian = self.brownian_freedom(gap_share);
        let Some(scatter) = scatter else { return Some(brownian) };
        // A normal return's square has a scatter of 2 and one degree of freedom.
        let terms = if range_term.is_some() { self.n } else { brownian };
        // Markets are not tamer than Brownian motion, though a short stretch may look so.
        Some(brownian.min(rounded_down(terms * 2.0 / scatter, 6)))
    }

    /// Parts that are independent combine by Satterthwaite's rule: 1/ν = Σ share²/ν.
    fn brownian_freedom(&mut self, gaps: f64) -> f64 {
        let (n, rest) = (self.n, 1.0 - gaps);
        let inverse = match self.sampling {
            Sampling::Range { efficiency, .. } => return n * efficiency,
            Sampling::Squares { lost, .. } => return n - f64::from(lost),
            Sampling::Bipower => return bipower_freedom(n - 1.0),
            Sampling::WithGaps { efficiency, .. } => (gaps * gaps + rest * rest / efficiency) / n,
            Sampling::YangZhang { efficiency, .. } => {
                let k = yang_zhang_k(n);
                let session = k * k / (n - 1.0) + (1.0 - k).powi(2) / (n * efficiency);
                gaps * gaps / (n - 1.0) + rest * rest * session
            }
            Sampling::Exponential => {
                let first = self.first_window_weight;
                self.first_window_weight = first * self.lambda * self.lambda;
                first / n + (1.0 - first) * (1.0 - self.lambda) / (1.0 + self.lambda)
            }
        };
        rounded_down(inverse.recip(), 9)
    }
}

/// Each product has variance π²/4 - 1 and covariance π/2 - 1 with its neighbour.
fn bipower_freedom(pairs: f64) -> f64 {
    let variance = (FRAC_PI_2 * FRAC_PI_2 - 1.0) * pairs + 2.0 * (FRAC_PI_2 - 1.0) * (pairs - 1.0);
    2.0 * pairs * pairs / variance
}

/// Keeps so many bits after the leading one, so that few distinct quantiles are needed.
fn rounded_down(freedom: f64, bits: u32) -> f64 {
    let dropped = f64::MANTISSA_DIGITS - 1 - bits;
    f64::from_bits(freedom.to_bits() >> dropped << dropped)
}

/// The variance of a window's terms over their squared mean, averaged over the windows so far.
#[derive(Clone)]
struct Scatter {
    /// Sums of the terms and of their squares.
    window: Window<[f64; 2]>,
    length: f64,
    /// The terms hold a squared gap or return, one of which can outweigh the rest of its window.
    is_heavy_tailed: bool,
    total: f64,
    windows: f64,
}

impl Scatter {
    fn new(period: usize, sampling: Sampling) -> Self {
        let length = period.max(LEAST_SCATTER_BARS);
        Self {
            window: Window::new(length),
            length: length as f64,
            is_heavy_tailed: !matches!(sampling, Sampling::Range { .. }),
            total: 0.0,
            windows: 0.0,
        }
    }

    /// `None` until some window has shown any scatter.
    fn push(&mut self, term: f64) -> Option<f64> {
        let n = self.length;
        let [sum, squares] = self.window.push([term, term * term])?;
        if sum * sum > 0.0 {
            self.total += (n * squares / (sum * sum) - 1.0) * n / (n - 1.0);
            self.windows += 1.0;
        }
        if self.total <= 0.0 {
            return None;
        }
        let shown = self.total / self.windows;
        if !self.is_heavy_tailed {
            return Some(shown);
        }
        // A large term raises its own window's mean, which hides some of the scatter: gamma
        // terms of scatter q show q·n/(n + q). The correction is held to a factor of 2.
        Some(shown * n / (n - shown).max(n / 2.0))
    }
}

/// One end of an estimate's interval, by its degrees of freedom.
pub struct ChiSquareBound {
    /// The probability that the truth lies under the bound.
    probability: f64,
    /// What a sum of squares is divided by, over its degrees of freedom; 1 for an unbiased one.
    divisor_per_freedom: f64,
    /// Quantiles are slow to find.
    known: HashMap<u64, f64>,
}

impl ChiSquareBound {
    /// The bound that the truth lies under with `probability`.
    pub fn new(sampling: Sampling, period: usize, probability: f64) -> Self {
        let n = period as f64;
        let divisor_per_freedom = match sampling {
            Sampling::Squares { lost, discount } => {
                (n - f64::from(discount)) / (n - f64::from(lost))
            }
            _ => 1.0,
        };
        Self { probability, divisor_per_freedom, known: HashMap::default() }
    }

    /// What to multiply the estimated volatility by.
    pub fn factor(&mut self, freedom: f64) -> f64 {
        *self.known.entry(freedom.to_bits()).or_insert_with(|| {
            let quantile = chi_square_quantile(freedom, 1.0 - self.probability);
            (self.divisor_per_freedom * freedom / quantile).sqrt()
        })
    }
}

/// NaN with no degrees of freedom.
fn chi_square_quantile(freedom: f64, probability: f64) -> f64 {
    // Here Wilson and Hilferty's cube root is good to seven digits, and a search grows slow.
    if freedom > 10_000.0 {
        let variance = 2.0 / (9.0 * freedom);
        let normal = Normal::standard().inverse_cdf(probability);
        return freedom * (1.0 - variance + normal * variance.sqrt()).powi(3);
    }
    ChiSquared::new(freedom).map_or(f64::NAN, |distribution| distribution.inverse_cdf(probability))
}
