//! Whether implied volatility seems to be given in fractions, where percent is expected.
//!
//! Its size alone cannot tell: 1.2 may be a coin's 120% or a pegged currency's 1.2%. So it is set
//! against the volatility that is computed beside it.

use super::columns::spread::SUFFIX;
use super::{Column, ColumnRole, VolatilityColumn};
use crate::data::Batch;

/// No option is priced at under this share of the volatility of its market.
const LEAST_SHARE_OF_COMPUTED: f64 = 0.05;

/// Counts the rows in which implied volatility is far too small.
pub struct ImpliedScale {
    volatility: usize,
    spread: usize,
    rows: u64,
    tiny_rows: u64,
}

impl ImpliedScale {
    /// `None` if no column is a spread.
    pub fn new(columns: &[Column]) -> Option<Self> {
        columns.iter().enumerate().find_map(|(spread, column)| {
            let ColumnRole::Derived { of, suffix: SUFFIX } = column.role else { return None };
            let volatility = VolatilityColumn::find(columns, of)?.index;
            Some(Self { volatility, spread, rows: 0, tiny_rows: 0 })
        })
    }

    /// Takes computed rows.
    pub fn observe(&mut self, batch: &Batch) {
        for (volatility, spread) in
            batch.values[self.volatility].iter().zip(&batch.values[self.spread])
        {
            let implied = volatility + spread;
            let is_tiny = implied < LEAST_SHARE_OF_COMPUTED * volatility;
            self.rows += u64::from(implied > 0.0);
            self.tiny_rows += u64::from((implied > 0.0) & is_tiny);
        }
    }

    /// Whether it is far too small in most rows.
    pub fn seems_in_fractions(&self) -> bool {
        2 * self.tiny_rows > self.rows
    }
}
