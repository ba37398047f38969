//! Quantiles of the return over the horizon, which value at risk, shortfall and ranges rest on.
//!
//! One bar ahead this is the filtered historical simulation of Barone-Adesi, Giannopoulos and
//! Vosper (1999), "VaR without Correlations for Portfolios of Derivative Securities": each past
//! return is divided by the volatility before it, and the latest volatility is scaled by a quantile
//! of those. Whatever a method's bias, it cancels, so an estimator keeps that quantile at any
//! horizon. Further ahead the forecast takes Student's t alone: a series has too few long returns
//! to tell its own tail, and its one-bar tail says little of them.

use super::BaseVolatility;
use super::formula::FormulaRow;
use crate::Method;
use crate::analysis::quantile::{Bin, RunningQuantiles};
use crate::analysis::tail;

/// The bars that Student's t counts for. The forecast is unbiased in any market, so it earns trust.
const FORECAST_PRIOR_BARS: f64 = 1000.0;
/// An estimator may be biased, which only the series' own past can show.
const ESTIMATOR_PRIOR_BARS: f64 = 100.0;

/// The state of one series.
#[derive(Clone)]
pub struct ReturnQuantiles<const N: usize> {
    scaled_returns: RunningQuantiles<N>,
    volatility_before: f64,
}

impl<const N: usize> ReturnQuantiles<N> {
    /// The quantiles at `probabilities`, by the volatility of `source`.
    pub fn new(source: BaseVolatility, probabilities: [f64; N]) -> Self {
        let is_forecast = source.method == Method::Forecast;
        let prior_bars = if is_forecast { FORECAST_PRIOR_BARS } else { ESTIMATOR_PRIOR_BARS };
        let priors = probabilities.map(tail::quantile);
        Self {
            scaled_returns: RunningQuantiles::new(probabilities, priors, prior_bars),
            volatility_before: f64::NAN,
        }
    }

    /// Takes the next row, and gives the quantiles of the log return that follows it.
    pub fn push(&mut self, row: FormulaRow<'_>, source: BaseVolatility) -> [f64; N] {
        if source.method != Method::Forecast || row.risk_bars(source) == 1 {
            if self.volatility_before > 0.0 {
                self.scaled_returns
                    .push(Bin::of_ratio(row.moves().log_return, self.volatility_before));
            }
            self.volatility_before = row.volatility_per_bar(source);
        }
        let volatility = row.volatility_ahead(source);
        self.scaled_returns.quantiles().map(|quantile| quantile * volatility)
    }
}
