//! `V_spread`: implied volatility less the one computed here.

use super::formula::{FormulaRow, each_row};
use super::{BaseVolatility, Column, Panel, Unit};
use crate::data::Batch;
use crate::estimator::moves::Uses;

/// What ends the column's name.
pub const SUFFIX: &str = "spread";

/// Where `--implied` takes implied volatility from.
#[derive(Clone, Debug, PartialEq)]
pub enum Implied {
    Percent(f64),
    /// Read from this column of the input.
    Column(String),
}

/// The spread of `implied` over `source`.
pub fn column(source: BaseVolatility, implied: &Implied) -> Column {
    match *implied {
        Implied::Percent(percent) => spread(source, move |_| percent),
        Implied::Column(_) => {
            spread(source, |row| row.cell(|batch| &batch.numbers[Batch::IMPLIED]))
        }
    }
}

/// The same for the computed column at the place `implied`.
pub fn of_quotes(source: BaseVolatility, implied: usize) -> Column {
    spread(source, move |row| row.earlier(implied))
}

fn spread(
    source: BaseVolatility,
    implied: impl Fn(FormulaRow<'_>) -> f64 + Send + 'static,
) -> Column {
    Column {
        name: source.name_with(SUFFIX),
        about: "implied less computed yearly volatility".to_owned(),
        unit: Unit::Volatility,
        panel: Panel::titled("implied less computed volatility"),
        role: source.derived(SUFFIX),
        inputs: source.inputs("--implied", Uses::default()),
        formula: each_row(move |row| implied(row) - row.volatility(source)),
    }
}
