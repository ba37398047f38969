//! `V_var`: the loss that the next bar's close exceeds with a given probability.
//!
//! It is the filtered historical simulation of Barone-Adesi, Giannopoulos and Vosper (1999), "VaR
//! without Correlations for Portfolios of Derivative Securities": each past return is divided by
//! the volatility before it, and the latest volatility is scaled by a quantile of those. Whatever
//! a method's bias, it cancels.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::formula::{FormulaRow, each_series};
use super::{BaseVolatility, Column, Panel, Unit};
use crate::Method;
use crate::analysis::quantile::RunningQuantile;
use crate::estimator::moves::Uses;

/// Daily returns over their forecast are spread much as Student's t with this many degrees of
/// freedom: both have their 1% point near -2.55 and their 5% point near -1.59.
const PRIOR_FREEDOM: f64 = 6.0;
/// The bars that the prior counts for. The forecast is unbiased in any market, so it earns trust.
const FORECAST_PRIOR_BARS: f64 = 1000.0;
/// An estimator may be biased, which only the series' own past can show.
const ESTIMATOR_PRIOR_BARS: f64 = 100.0;

/// The loss, in percent of the close, that is exceeded `percent` of the time.
pub fn column(source: BaseVolatility, percent: f64) -> Column {
    let probability = percent / 100.0;
    let prior_bars =
        if source.method == Method::Forecast { FORECAST_PRIOR_BARS } else { ESTIMATOR_PRIOR_BARS };
    let state = ValueAtRisk {
        scaled_returns: RunningQuantile::new(probability, prior_quantile(probability), prior_bars),
        volatility_before: f64::NAN,
    };
    Column {
        name: source.name_with("var"),
        unit: Unit::Volatility,
        panel: Panel::titled("value at risk"),
        role: source.derived("var"),
        inputs: source.inputs("--var", Uses::LOG_RETURN),
        formula: each_series(state, move |state, row| state.push(row, source)),
    }
}

/// A quantile of the prior, scaled to a variance of 1.
fn prior_quantile(probability: f64) -> f64 {
    let scale = ((PRIOR_FREEDOM - 2.0) / PRIOR_FREEDOM).sqrt();
    StudentsT::new(0.0, scale, PRIOR_FREEDOM).map_or(f64::NAN, |t| t.inverse_cdf(probability))
}

#[derive(Clone)]
struct ValueAtRisk {
    scaled_returns: RunningQuantile,
    volatility_before: f64,
}

impl ValueAtRisk {
    fn push(&mut self, row: FormulaRow<'_>, source: BaseVolatility) -> f64 {
        if self.volatility_before > 0.0 {
            self.scaled_returns.push(row.moves().log_return / self.volatility_before);
        }
        let volatility = row.volatility_per_bar(source);
        self.volatility_before = volatility;
        -100.0 * (self.scaled_returns.quantile() * volatility).exp_m1()
    }
}
