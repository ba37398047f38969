//! Each bar's own return, annualized as a volatility is, for commands that set the two side by side.

use super::formula::each_row;
use super::{Column, ColumnRole, Inputs, Unit, volatility};
use crate::estimator::annualize;
use crate::estimator::moves::Uses;

/// The size of the return. `command` is what needs it.
pub fn column(command: &str) -> Column {
    Column {
        name: "return".to_owned(),
        about: "the size of the bar's return, as a yearly volatility".to_owned(),
        unit: Unit::Volatility,
        panel: volatility::PANEL,
        role: ColumnRole::Return,
        inputs: Inputs::of_window(command, Uses::LOG_RETURN, 2),
        formula: each_row(|row| annualize(row.moves().log_return.powi(2), row.year())),
    }
}
