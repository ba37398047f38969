//! `V_size`: the weight that gives a position a chosen volatility.

use super::formula::each_row;
use super::{BaseVolatility, Column, Panel, Unit, divide};
use crate::estimator::moves::Uses;

/// The weight for a `target` in percent a year.
pub fn column(source: BaseVolatility, target: f64) -> Column {
    Column {
        name: source.name_with("size"),
        unit: Unit::Number,
        panel: Panel::titled("position weight"),
        role: source.derived("size"),
        inputs: source.inputs("--target-vol", Uses::default()),
        formula: each_row(move |row| divide(target, row.volatility(source))),
    }
}
