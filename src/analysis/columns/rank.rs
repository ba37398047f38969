//! `V_rank`: where a volatility stands among its last values.

use super::formula::each_series;
use super::{BaseVolatility, Column, Inputs, Panel, Unit};
use crate::analysis::rank::RollingRank;
use crate::estimator::moves::Uses;

/// The percentile rank among the last `length` values of `source`.
pub fn column(source: BaseVolatility, length: usize) -> Column {
    let inputs = source.inputs("--rank", Uses::default());
    let more_bars = length as u64 - 1;
    Column {
        name: source.name_with("rank"),
        unit: Unit::Number,
        panel: Panel::titled("rank"),
        role: source.derived("rank"),
        inputs: Inputs {
            warm_up: inputs.warm_up + more_bars,
            look_back: inputs.look_back + more_bars,
            ..inputs
        },
        formula: each_series(RollingRank::new(length), move |rank, row| {
            let volatility = row.volatility(source);
            if volatility.is_nan() { f64::NAN } else { rank.push(volatility) }
        }),
    }
}
