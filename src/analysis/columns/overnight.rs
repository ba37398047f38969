//! `overnight_20`: the percentage of squared movement that falls between bars.

use super::formula::{FormulaRow, each_series};
use super::{Column, ColumnRole, Inputs, Panel, Unit, divide};
use crate::estimator::moves::Uses;
use crate::estimator::window::Window;

/// The share over `period` bars.
pub fn column(period: usize) -> Column {
    Column {
        name: format!("overnight_{period}"),
        about: "the share of the movement that falls between bars".to_owned(),
        unit: Unit::Share,
        panel: Panel::titled("overnight share of the movement"),
        role: ColumnRole::Other,
        inputs: Inputs::of_window("--overnight", Uses::GAP.and(Uses::BODY), period + 1),
        formula: each_series(Window::new(period), |window, row| {
            share(window, row).unwrap_or(f64::NAN)
        }),
    }
}

fn share(window: &mut Window<[f64; 2]>, row: FormulaRow<'_>) -> Option<f64> {
    row.previous_close()?;
    let moves = row.moves();
    let [gaps, bodies] = window.push([moves.gap * moves.gap, moves.body * moves.body])?;
    Some(divide(100.0 * gaps, gaps + bodies))
}
