//! Estimators that average one variance term per bar, taken from its range.

use std::f64::consts::LN_2;
use std::fmt::Debug;
use std::marker::PhantomData;

use super::{Moves, Settings, WindowFormula, Windowed};

/// One bar's estimate of the variance.
pub(crate) trait Term: Clone + Debug + Send + 'static {
    /// The term of one bar.
    fn of(moves: Moves) -> f64;
}

/// The mean of a term over the window.
pub(crate) type Mean<T> = Windowed<MeanOf<T>>;

#[derive(Clone, Debug)]
pub(crate) struct MeanOf<T> {
    weight: f64,
    term: PhantomData<T>,
}

impl<T: Term> WindowFormula for MeanOf<T> {
    type Summary = f64;

    fn new(settings: &Settings) -> Self {
        Self { weight: 1.0 / settings.period as f64, term: PhantomData }
    }

    #[inline(always)]
    fn summary(&self, moves: Moves) -> f64 {
        T::of(moves)
    }

    #[inline(always)]
    fn variance(&self, sum: f64) -> f64 {
        sum * self.weight
    }
}

/// Rogers and Satchell (1991), "Estimating Variance from High, Low and Closing Prices".
#[derive(Clone, Debug)]
pub(super) struct RogersSatchell;

impl Term for RogersSatchell {
    #[inline(always)]
    fn of(Moves { up: u, down: d, body: c, .. }: Moves) -> f64 {
        u * (u - c) + d * (d - c)
    }
}

/// Garman and Klass (1980), "On the Estimation of Security Price Volatilities from Historical
/// Data". The weights are those of least variance for a driftless Brownian motion.
#[derive(Clone, Debug)]
pub(super) struct GarmanKlass;

impl Term for GarmanKlass {
    #[inline(always)]
    fn of(Moves { up: u, down: d, body: c, .. }: Moves) -> f64 {
        0.511 * (u - d) * (u - d) - 0.019 * (c * (u + d) - 2.0 * u * d) - 0.383 * c * c
    }
}

/// Garman and Klass (1980) without the small cross term.
#[derive(Clone, Debug)]
pub(super) struct GarmanKlassSimple;

impl Term for GarmanKlassSimple {
    #[inline(always)]
    fn of(Moves { up: u, down: d, body: c, .. }: Moves) -> f64 {
        garman_klass_term(u - d, c)
    }
}

/// The two-term Garman-Klass variance of a bar with this log range and body.
#[inline(always)]
pub(super) fn garman_klass_term(range: f64, body: f64) -> f64 {
    0.5 * range * range - (2.0 * LN_2 - 1.0) * body * body
}

/// Parkinson (1980), "The Extreme Value Method for Estimating the Variance of the Rate of Return".
/// A driftless Brownian motion's expected squared range is 4·ln 2 times its variance.
#[derive(Clone, Debug)]
pub(super) struct Parkinson;

impl Term for Parkinson {
    #[inline(always)]
    fn of(Moves { range, .. }: Moves) -> f64 {
        range * range * (1.0 / (4.0 * LN_2))
    }
}

/// Meilijson (2008), "The Garman-Klass Volatility Estimator Revisited", arXiv:0807.3492: the
/// least-variance blend of four unbiased terms, taken with a falling bar mirrored upward.
#[derive(Clone, Debug)]
pub(super) struct Meilijson;

impl Term for Meilijson {
    #[inline(always)]
    fn of(Moves { up, down, body, .. }: Moves) -> f64 {
        // Mirroring swaps the two wicks, and every term is symmetric in them.
        let (upper, lower) = (up - body.max(0.0), body.min(0.0) - down);
        0.273520 * 2.0 * (upper * upper + lower * lower)
            + 0.160358 * body * body
            + 0.365212 * 2.0 * (upper + lower) * body.abs()
            + 0.200910 / (2.0 * LN_2 - 1.25) * upper * lower
    }
}
