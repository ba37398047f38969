//! `V_var`: the loss that the close at the horizon exceeds with a given probability.

use super::formula::each_series;
use super::return_quantiles::ReturnQuantiles;
use super::{BaseVolatility, Column, Panel, Unit};
use crate::estimator::moves::Uses;

/// The chart of value at risk and of the shortfall.
pub const PANEL: Panel = Panel::titled("value at risk");

/// The loss, in percent of the close, that is exceeded `percent` of the time.
pub fn column(source: BaseVolatility, percent: f64) -> Column {
    Column {
        name: source.name_with("var"),
        about: format!("the loss over {} that is exceeded {percent}% of the time", source.ahead()),
        unit: Unit::Volatility,
        panel: PANEL,
        role: source.derived("var"),
        inputs: source.inputs("--var", Uses::LOG_RETURN),
        formula: each_series(ReturnQuantiles::new(source, [percent / 100.0]), move |state, row| {
            let [quantile] = state.push(row, source);
            row.returns().loss(quantile)
        }),
    }
}
