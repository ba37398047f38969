//! Finds columns by their role, so that no command counts on their order.

use super::{Column, ColumnRole, Side, Volatility};
use crate::Method;

/// A volatility column, by its place in a batch's `values`.
#[derive(Clone, Copy, Debug)]
pub struct VolatilityColumn {
    pub volatility: Volatility,
    pub index: usize,
}

/// The two columns of an interval, by their places.
#[derive(Clone, Copy, Debug)]
pub struct IntervalColumns {
    pub low: usize,
    pub high: usize,
    pub percent: f64,
}

impl VolatilityColumn {
    /// Every volatility among `columns`.
    pub fn all(columns: &[Column]) -> Vec<Self> {
        let mut found = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            if let ColumnRole::Volatility(volatility) = column.role {
                found.push(Self { volatility, index });
            }
        }
        found
    }

    /// The column of `volatility`, if it is computed.
    pub fn find(columns: &[Column], volatility: Volatility) -> Option<Self> {
        Some(Self { volatility, index: ColumnRole::Volatility(volatility).find(columns)? })
    }
}

impl IntervalColumns {
    /// The interval of a volatility at `percent`, if it is computed.
    pub fn find(columns: &[Column], of: Volatility, percent: f64) -> Option<Self> {
        let low = ColumnRole::Bound { of, side: Side::Low, percent }.find(columns)?;
        let high = ColumnRole::Bound { of, side: Side::High, percent }.find(columns)?;
        Some(Self { low, high, percent })
    }
}

impl ColumnRole {
    /// Whether a column of this role reads the forecast's state.
    pub fn needs_forecast(self) -> bool {
        match self {
            Self::Volatility(volatility) => volatility.method == Some(Method::Forecast),
            _ => self == Self::Event,
        }
    }

    /// The place of the first column that has this role.
    pub fn find(self, columns: &[Column]) -> Option<usize> {
        columns.iter().position(|column| column.role == self)
    }
}
