//! `V_size`: the weight that gives a position a chosen volatility.

use super::formula::each_row;
use super::{BaseVolatility, Column, Panel, Unit};
use crate::estimator::moves::{Returns, Uses};

/// The weight for a `target` in percent a year; empty where the price does not move.
pub fn column(source: BaseVolatility, target: f64, returns: Returns) -> Column {
    Column {
        name: source.name_with("size"),
        about: match returns {
            Returns::Log => {
                format!("the weight with a volatility of {target}% a year; 1 is all the capital")
            }
            Returns::Diff => {
                format!("the units to hold for a volatility of {target} in money a year")
            }
        },
        unit: Unit::Number,
        panel: Panel::titled("position weight"),
        role: source.derived("size"),
        inputs: source.inputs("--target-vol", Uses::default()),
        formula: each_row(move |row| {
            if row.is_still(source) { f64::NAN } else { target / row.volatility(source) }
        }),
    }
}
