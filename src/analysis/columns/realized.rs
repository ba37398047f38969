//! `realized_20`: the volatility that each day's intraday returns add up to.

use super::formula::each_series;
use super::{Column, ColumnRole, Inputs, Unit, Volatility, volatility};
use crate::data::counted;
use crate::estimator::annualize;
use crate::estimator::moves::Uses;
use crate::estimator::window::Window;

/// The root of the mean realized variance of `period` days.
pub fn column(period: usize) -> Column {
    let realized = Volatility { method: None, period };
    Column {
        name: realized.column_name(),
        about: format!(
            "yearly volatility of the intraday returns of the last {}",
            counted(period as u64, "day")
        ),
        unit: Unit::Volatility,
        panel: volatility::PANEL,
        role: ColumnRole::Volatility(realized),
        inputs: Inputs::of_window("--realized", Uses::CLOSE, period),
        formula: each_series(Window::new(period), move |window, row| {
            match window.push(row.cell(|batch| &batch.realized_variance)) {
                Some(sum) => annualize(sum / period as f64, row.year()),
                None => f64::NAN,
            }
        }),
    }
}
