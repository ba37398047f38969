//! Confidence intervals: an estimate is taken for a scaled chi-square of the same variance.

use std::f64::consts::FRAC_PI_2;

use foldhash::HashMap;
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

use crate::Method;
use crate::estimator::gaps::yang_zhang_k;
use crate::estimator::spec::{Sampling, Settings};
use crate::series::state_of;

pub struct Confidence {
    sampling: Sampling,
    n: f64,
    lambda: f64,
    /// The probability outside the interval on each side.
    tail: f64,
    /// For each series, the decay applied to an exponential average's first window so far.
    decays: Vec<Option<f64>>,
    /// Factors by degrees of freedom, since quantiles are slow to find.
    known: HashMap<u64, (f64, f64)>,
}

impl Confidence {
    pub fn new(method: Method, settings: &Settings, percent: f64) -> Self {
        Self {
            sampling: method.spec().sampling,
            n: settings.period as f64,
            lambda: settings.lambda,
            tail: (1.0 - percent / 100.0) / 2.0,
            decays: Vec::new(),
            known: HashMap::default(),
        }
    }

    pub fn weighs_gaps(&self) -> bool {
        matches!(self.sampling, Sampling::WithGaps(_) | Sampling::YangZhang)
    }

    /// What to multiply a series' next volatility by for its lower and upper bound, given the
    /// share of its variance that comes from gaps.
    pub fn factors(&mut self, series: usize, gap_share: f64) -> (f64, f64) {
        let freedom = self.freedom(series, gap_share.min(1.0));
        let scale = match self.sampling {
            Sampling::Squares { discount, .. } => self.n - f64::from(discount),
            _ => freedom,
        };
        let bound = |probability| (scale / chi_square_quantile(freedom, probability)).sqrt();
        *self
            .known
            .entry(freedom.to_bits())
            .or_insert_with(|| (bound(1.0 - self.tail), bound(self.tail)))
    }

    /// Parts that are independent combine by Satterthwaite's rule: 1/ν = Σ share²/ν.
    fn freedom(&mut self, series: usize, gaps: f64) -> f64 {
        let (n, rest) = (self.n, 1.0 - gaps);
        // Cut to three digits, so that few quantiles are needed.
        let varying = |inverse: f64| f64::from_bits(inverse.recip().to_bits() >> 43 << 43);
        match self.sampling {
            Sampling::Efficiency(efficiency) => n * efficiency,
            Sampling::Squares { lost, .. } => n - f64::from(lost),
            Sampling::WithGaps(efficiency) => varying((gaps * gaps + rest * rest / efficiency) / n),
            Sampling::YangZhang => {
                let Sampling::Efficiency(efficiency) = Method::RogersSatchell.spec().sampling
                else {
                    return f64::NAN;
                };
                let k = yang_zhang_k(n);
                let session = k * k / (n - 1.0) + (1.0 - k).powi(2) / (n * efficiency);
                varying(gaps * gaps / (n - 1.0) + rest * rest * session)
            }
            Sampling::Exponential => {
                let decay = state_of(&mut self.decays, series);
                let first =
                    *decay.insert(decay.map_or(1.0, |so_far| so_far * self.lambda * self.lambda));
                varying(first / n + (1.0 - first) * (1.0 - self.lambda) / (1.0 + self.lambda))
            }
            Sampling::Bipower => {
                // Each product has variance π²/4 - 1 and covariance π/2 - 1 with its neighbour.
                let pairs = n - 1.0;
                let spread =
                    (FRAC_PI_2 * FRAC_PI_2 - 1.0) * pairs + 2.0 * (FRAC_PI_2 - 1.0) * (pairs - 1.0);
                2.0 * pairs * pairs / spread
            }
        }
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
