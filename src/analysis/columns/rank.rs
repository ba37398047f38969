//! `V_rank`: where a volatility stands among its last values.

use std::collections::VecDeque;

use super::formula::{FormulaRow, each_series};
use super::{BaseVolatility, Column, Panel, Unit};
use crate::analysis::rank::RollingRank;
use crate::estimator::moves::Uses;

/// Where more than this share of the values show no movement, a rank among them says nothing.
const MOST_STILL_SHARE: f64 = 0.25;

/// The percentile rank among the last `length` values of `source`.
pub fn column(source: BaseVolatility, length: usize) -> Column {
    Column {
        name: source.name_with("rank"),
        about: format!("the percentage of the last {length} values that are at most this one"),
        unit: Unit::Number,
        panel: Panel::titled("rank"),
        role: source.derived("rank"),
        inputs: source.inputs("--rank", Uses::default()).and_earlier(length - 1),
        formula: each_series(
            Ranker { rank: RollingRank::new(length), count: 0, still: VecDeque::new() },
            move |ranker, row| ranker.push(row, source, length),
        ),
    }
}

#[derive(Clone)]
struct Ranker {
    rank: RollingRank,
    /// The values so far, and the numbers of those in the window that show no movement.
    count: usize,
    still: VecDeque<usize>,
}

impl Ranker {
    fn push(&mut self, row: FormulaRow<'_>, source: BaseVolatility, length: usize) -> f64 {
        let volatility = row.volatility(source);
        if volatility.is_nan() {
            return f64::NAN;
        }
        self.count += 1;
        if self.still.front().is_some_and(|&oldest| oldest + length <= self.count) {
            self.still.pop_front();
        }
        if row.is_still(source) {
            self.still.push_back(self.count);
        }
        let rank = self.rank.push(volatility);
        if self.still.len() as f64 > MOST_STILL_SHARE * length as f64 { f64::NAN } else { rank }
    }
}
