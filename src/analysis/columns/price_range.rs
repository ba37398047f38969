//! `V_price_lo` and `V_price_hi`: the prices between which the close at the horizon should lie.

use super::formula::{filled_before, several_columns};
use super::return_quantiles::ReturnQuantiles;
use super::{BaseVolatility, Column, Panel, Unit};
use crate::data::Price;
use crate::estimator::moves::Uses;

/// The two ends of the range that holds `percent` of the time.
pub fn columns(source: BaseVolatility, percent: f64) -> [Column; 2] {
    let tail = (1.0 - percent / 100.0) / 2.0;
    let quantiles = ReturnQuantiles::new(source, [tail, 1.0 - tail]);
    let formula = several_columns(quantiles, move |quantiles, row| {
        let close = row.price(Price::Close);
        quantiles.push(row, source).map(|change| row.returns().price_after(close, change))
    });
    [("price_lo", formula), ("price_hi", filled_before())].map(|(suffix, formula)| Column {
        name: source.name_with(suffix),
        about: format!("the {percent}% range of the close after {}", source.ahead()),
        unit: Unit::PriceLevel,
        panel: Panel { title: "close and range of prices to come", shows_close: true },
        role: source.derived(suffix),
        inputs: source.inputs("--range", Uses::LOG_RETURN),
        formula,
    })
}
