//! `V_es`: the expected shortfall, which is the mean loss over the worst outcomes.
//!
//! It is the tail mean of Student's t, stretched as far as the series' own quantile is from the
//! t's. The mean of its own tail would rest on a few bars, one of which may be a bad price.

use super::formula::each_series;
use super::return_quantiles::ReturnQuantiles;
use super::{BaseVolatility, Column, Unit, value_at_risk};
use crate::analysis::tail;
use crate::estimator::moves::Uses;

/// A quantile nearer the middle than this is too close to zero to measure the stretch by.
const WIDEST_TAIL: f64 = 0.2;

/// The mean loss, in percent of the close, over the worst `percent` of outcomes.
pub fn column(source: BaseVolatility, percent: f64) -> Column {
    let edge = (percent / 100.0).min(WIDEST_TAIL);
    let mean_over_edge = tail::tail_mean(percent / 100.0) / tail::quantile(edge);
    Column {
        name: source.name_with("es"),
        about: format!("the mean loss over {} in the worst {percent}% of outcomes", source.ahead()),
        unit: Unit::Volatility,
        panel: value_at_risk::PANEL,
        role: source.derived("es"),
        inputs: source.inputs("--es", Uses::LOG_RETURN),
        formula: each_series(ReturnQuantiles::new(source, [edge]), move |state, row| {
            let [quantile] = state.push(row, source);
            row.returns().loss(mean_over_edge * quantile)
        }),
    }
}
