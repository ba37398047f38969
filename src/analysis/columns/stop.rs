//! `V_stop`: the price some standard deviations of the horizon below the close.

use super::formula::each_row;
use super::{BaseVolatility, Column, Panel, Unit};
use crate::data::Price;
use crate::estimator::moves::Uses;

/// The stop `multiple` volatilities away; above the close if that is negative.
pub fn column(source: BaseVolatility, multiple: f64) -> Column {
    Column {
        name: source.name_with("stop"),
        about: format!("the close less {multiple} standard deviations of {}", source.ahead()),
        unit: Unit::PriceLevel,
        panel: Panel { title: "close and stop", shows_close: true },
        role: source.derived("stop"),
        inputs: source.inputs("--stop", Uses::CLOSE),
        formula: each_row(move |row| {
            let close = row.price(Price::Close);
            close - multiple * row.returns().in_price(close, row.volatility_ahead(source))
        }),
    }
}
