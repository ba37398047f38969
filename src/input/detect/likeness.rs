//! Rates tables by their readings, to choose among the sheets of a workbook or the lists of a JSON
//! document.

use crate::data::Price;
use crate::input::overrides::{Overrides, Role};
use crate::input::schema::{Basis, Schema};
use crate::input::table::Table;

/// So many named prices are meant as bars.
const PRICES_OF_BAR: usize = 3;

/// How much a table looks like a history of prices, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    Nothing,
    /// Numbers with no dates and no price's name.
    Numbers,
    /// A single row of prices, or a price with no dates.
    Quotes,
    /// Dated numbers under no price's name, such as dividends.
    Series,
    /// Bars with no dates.
    Bars,
    History,
}

impl Likeness {
    /// Rates a table, given its schema unless detection failed.
    pub fn of(table: &Table, schema: Option<&Schema>, overrides: &Overrides) -> Self {
        let Some(schema) = schema else {
            // Its error says more than another table's figures would.
            let is_meant = table.prices_named >= PRICES_OF_BAR && overrides.columns.is_empty();
            return if is_meant { Self::Bars } else { Self::Nothing };
        };
        let prices = schema.groups[0].columns.iter().flatten().count();
        let has_prices = match schema.basis(Role::Price(Price::Close)) {
            Some(Basis::Given | Basis::Named) => true,
            Some(Basis::Verified) if schema.groups.len() > 1 => true,
            _ => prices > 1,
        };
        let has_history = table.rows.len() > 1;
        match (has_history && schema.is_dated(), has_prices) {
            (true, true) => Self::History,
            (true, false) => Self::Series,
            (false, true) if has_history && prices >= PRICES_OF_BAR => Self::Bars,
            (false, true) => Self::Quotes,
            (false, false) => Self::Numbers,
        }
    }
}
