//! `atr_14`: the average true range of Wilder (1978), "New Concepts in Technical Trading Systems".

use super::formula::{FormulaRow, each_series};
use super::{Column, ColumnRole, Inputs, Panel, Unit};
use crate::data::Price;
use crate::estimator::decay::bars_to_fade;
use crate::estimator::moves::Uses;

/// The average with a smoothing of `period` bars.
pub fn column(period: usize) -> Column {
    let window = Inputs::of_window("--atr", Uses::TRUE_RANGE, period + 1);
    let look_back = window.look_back + bars_to_fade(1.0 - 1.0 / period as f64);
    Column {
        name: format!("atr_{period}"),
        about: format!("the average true range of a bar, over about {period} bars"),
        unit: Unit::Price,
        panel: Panel::titled("average true range"),
        role: ColumnRole::Other,
        inputs: Inputs { look_back, ..window },
        formula: each_series(Average::default(), move |average, row| average.push(row, period)),
    }
}

#[derive(Clone, Default)]
struct Average {
    value: f64,
    /// The true ranges so far, up to the period.
    count: usize,
}

impl Average {
    /// As in TA-Lib, the first value is the plain mean of the first `period` true ranges.
    fn push(&mut self, row: FormulaRow<'_>, period: usize) -> f64 {
        let Some(previous_close) = row.previous_close() else { return f64::NAN };
        let high = row.price(Price::High).max(previous_close);
        let low = row.price(Price::Low).min(previous_close);
        self.count = period.min(self.count + 1);
        self.value += (high - low - self.value) / self.count as f64;
        if self.count == period { self.value } else { f64::NAN }
    }
}
