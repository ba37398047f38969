//! `V_change`: a volatility less its value some bars before.

use std::collections::VecDeque;

use super::formula::each_series;
use super::{BaseVolatility, Column, Panel, Unit};
use crate::data::counted;
use crate::estimator::moves::Uses;

/// The change of `source` over `bars`.
pub fn column(source: BaseVolatility, bars: usize) -> Column {
    Column {
        name: source.name_with("change"),
        about: format!(
            "the yearly volatility less its value {} before",
            counted(bars as u64, "bar")
        ),
        unit: Unit::Volatility,
        panel: Panel::titled("change in volatility"),
        role: source.derived("change"),
        inputs: source.inputs("--change", Uses::default()).and_earlier(bars),
        formula: each_series(VecDeque::new(), move |recent, row| {
            let latest = row.volatility(source);
            let earlier = if recent.len() == bars { recent.pop_front() } else { None };
            recent.push_back(latest);
            latest - earlier.unwrap_or(f64::NAN)
        }),
    }
}
