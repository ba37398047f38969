//! The volatility cone: how each window's values have been spread, and where the latest stands.

use std::ops::Range;

use super::history::{self, Stored};
use super::rank::percentile_rank;
use super::{Accumulator, Column, ColumnRole, Volatility, VolatilityColumn};
use crate::data::Batch;
use crate::series::SeriesSummary;
use crate::time::TradingDays;

/// The window lengths of a cone, unless others are asked for.
pub const DEFAULT_PERIODS: [usize; 6] = [10, 20, 40, 60, 120, 250];

/// The spread of one method's values over one period.
#[derive(Clone, Debug)]
pub struct Slice {
    pub volatility: Volatility,
    pub count: usize,
    pub min: f64,
    pub p10: f64,
    pub p25: f64,
    pub median: f64,
    pub p75: f64,
    pub p90: f64,
    pub max: f64,
    pub latest: f64,
    /// The percentile rank of the latest.
    pub rank: f64,
    /// The latest quote of `--implied-file`, or NaN. It is the same in every slice.
    pub implied: f64,
}

impl Slice {
    /// `values` come oldest first and are left in any order. `None` if there are none.
    ///
    /// Windows with no movement are a halt or filled-in prices, so they are left out unless there
    /// are no others.
    pub(super) fn of<T: Stored>(
        volatility: Volatility,
        values: &mut Vec<T>,
        implied: f64,
    ) -> Option<Self> {
        let latest = (*values.last()?).into();
        let has_moved = |&value: &T| value.into() > 0.0;
        if values.iter().any(has_moved) {
            values.retain(has_moved);
        }
        Some(Self {
            volatility,
            count: values.len(),
            min: history::quantile(values, 0.0),
            p10: history::quantile(values, 0.1),
            p25: history::quantile(values, 0.25),
            median: history::quantile(values, 0.5),
            p75: history::quantile(values, 0.75),
            p90: history::quantile(values, 0.9),
            max: history::quantile(values, 1.0),
            latest,
            rank: if latest > 0.0 { percentile_rank(values, latest) } else { f64::NAN },
            implied,
        })
    }
}

/// The values behind one series' cone.
#[derive(Clone)]
pub struct Cone {
    histories: Vec<(VolatilityColumn, Vec<f64>)>,
    implied_column: Option<usize>,
    implied: f64,
}

impl Cone {
    /// An empty cone of every volatility among `columns`.
    pub fn new(columns: &[Column]) -> Self {
        let volatilities = VolatilityColumn::all(columns).into_iter();
        Self {
            histories: volatilities.map(|column| (column, Vec::new())).collect(),
            implied_column: ColumnRole::Implied.find(columns),
            implied: f64::NAN,
        }
    }
}

impl Accumulator for Cone {
    type Summary = Vec<Slice>;

    fn add(&mut self, batch: &Batch, rows: Range<usize>, _: TradingDays) {
        for (column, values) in &mut self.histories {
            history::extend(values, &batch.values[column.index][rows.clone()]);
        }
        if let Some(index) = self.implied_column {
            self.implied = batch.values[index][rows.end - 1];
        }
    }

    fn finish(self, _: &SeriesSummary) -> Vec<Slice> {
        let histories = self.histories.into_iter();
        histories
            .filter_map(|(column, mut values)| {
                Slice::of(column.volatility, &mut values, self.implied)
            })
            .collect()
    }
}
