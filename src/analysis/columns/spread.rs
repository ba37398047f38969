//! `V_spread`: implied volatility less the one computed here.

use super::formula::each_row;
use super::{BaseVolatility, Column, Panel, Unit};
use crate::data::Batch;
use crate::estimator::moves::Uses;

/// What ends the column's name.
pub const SUFFIX: &str = "spread";

/// Where implied volatility comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Implied {
    Percent(f64),
    /// Read from this column of the input.
    Column(String),
}

/// The spread of `implied` over `source`.
pub fn column(source: BaseVolatility, implied: &Implied) -> Column {
    Column {
        name: source.name_with(SUFFIX),
        about: "implied less computed yearly volatility".to_owned(),
        unit: Unit::Volatility,
        panel: Panel::titled("implied less computed volatility"),
        role: source.derived(SUFFIX),
        inputs: source.inputs("--implied", Uses::default()),
        formula: match *implied {
            Implied::Percent(percent) => each_row(move |row| percent - row.volatility(source)),
            Implied::Column(_) => each_row(move |row| {
                row.cell(|batch| &batch.numbers[Batch::IMPLIED]) - row.volatility(source)
            }),
        },
    }
}
