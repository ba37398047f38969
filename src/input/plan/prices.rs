//! Which prices are read, and from which of each symbol's columns.

use super::{GroupPlan, RequiredColumns};
use crate::data::{Location, Price};
use crate::diagnostics::{AbsentPrices, InputError, ReadingError};
use crate::input::schema::{PriceColumns, Schema};

/// The prices to read. They are the same for every symbol, as a batch has one set of columns.
pub struct WantedPrices {
    /// Each with the flag or command that needs it, in the order of [`Price::ALL`].
    needed: Vec<(Price, String)>,
    optional: Vec<Price>,
    adjusts: bool,
}

impl WantedPrices {
    /// What `required` comes to for an input with these groups.
    pub fn new(groups: &[&PriceColumns], required: &RequiredColumns, is_trades: bool) -> Self {
        let mut needed = required.prices.clone();
        if is_trades {
            needed = vec![(Price::Close, "--resample".to_owned())];
        } else if required.needs_all_present {
            for price in shared_prices(groups) {
                needed.push((price, "check".to_owned()));
            }
        }
        if required.adjust {
            needed.push((Price::Close, "--adjust".to_owned()));
            needed.push((Price::AdjClose, "--adjust".to_owned()));
        }
        needed.sort_by_key(|&(price, _)| price);
        needed.dedup_by_key(|&mut (price, _)| price);

        let mut optional = Vec::new();
        for &price in &required.optional_prices {
            let is_needed = needed.iter().any(|&(other, _)| other == price);
            let is_everywhere = groups
                .iter()
                .all(|group| group.column(price).is_some() && group.rival(price).is_none());
            if is_everywhere && !is_needed && !optional.contains(&price) {
                optional.push(price);
            }
        }
        Self { needed, optional, adjusts: required.adjust }
    }

    /// The columns of one group, or why it cannot give the needed prices.
    pub fn plan_group(
        &self,
        schema: &Schema,
        group: &PriceColumns,
    ) -> Result<GroupPlan, InputError> {
        if let Some(problem) = self.problem_with(schema, group) {
            return Err(match schema.header_line {
                Some(row) => InputError::at(Location::of_row(row), problem),
                None => InputError::new(problem),
            });
        }
        Ok(GroupPlan {
            group: group.clone(),
            prices: with_columns(self.needed.iter().map(|&(price, _)| price), group),
            optional_prices: with_columns(self.optional.iter().copied(), group),
            texts: Vec::new(),
            numbers: Vec::new(),
        })
    }

    fn problem_with(&self, schema: &Schema, group: &PriceColumns) -> Option<ReadingError> {
        if self.adjusts && group.column(Price::AdjClose).is_none() {
            return Some(ReadingError::NoAdjustedClose);
        }
        let absent: Vec<&(Price, String)> =
            self.needed.iter().filter(|&&(price, _)| group.column(price).is_none()).collect();
        if let Some((_, needed_by)) = absent.first() {
            return Some(ReadingError::AbsentPrices(AbsentPrices {
                prices: absent.iter().map(|&&(price, _)| price).collect(),
                needed_by: needed_by.clone(),
                symbol: group.symbol.clone(),
                names: if schema.header_line.is_some() { schema.names.clone() } else { Vec::new() },
                has_close: group.column(Price::Close).is_some(),
                are_trades: schema.may_be_trades,
                has_range: group.column(Price::High).and(group.column(Price::Low)).is_some(),
            }));
        }
        for &(price, _) in &self.needed {
            if let Some(column) = group.column(price)
                && let Some(rival) = group.rival(price)
            {
                return Some(ReadingError::RivalColumns {
                    price,
                    column: schema.cite(column),
                    position: column + 1,
                    rival: schema.cite(rival),
                });
            }
        }
        None
    }
}

/// Those of open, high, low and close that every group has. With none, the close is asked for.
fn shared_prices(groups: &[&PriceColumns]) -> Vec<Price> {
    let mut shared = Price::OHLC.to_vec();
    shared.retain(|&price| groups.iter().all(|group| group.column(price).is_some()));
    if shared.is_empty() { vec![Price::Close] } else { shared }
}

fn with_columns(prices: impl Iterator<Item = Price>, group: &PriceColumns) -> Vec<(Price, usize)> {
    prices.filter_map(|price| Some((price, group.column(price)?))).collect()
}
