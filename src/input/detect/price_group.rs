//! Chooses, among the columns that claim each of one symbol's prices, the one that is read.

use super::table::Table;
use crate::data::Price;
use crate::input::schema::PriceColumns;

/// A column's claim to be some price.
#[derive(Clone, Copy)]
pub struct Claim {
    pub column: usize,
    /// Lower is better.
    pub rank: usize,
}

/// The best claims so far to one symbol's prices. Both arrays are indexed by [`Price`].
#[derive(Default)]
pub struct GroupBuilder {
    pub symbol: Option<String>,
    best: [Option<Claim>; 5],
    /// Columns with other values and as good a claim.
    rivals: [Option<usize>; 5],
}

impl GroupBuilder {
    /// A group with no prices yet.
    pub fn for_symbol(symbol: &str) -> Self {
        Self { symbol: Some(symbol.to_owned()), ..Self::default() }
    }

    /// Takes the claim if it is the best so far.
    pub fn offer(&mut self, price: Price, claim: Claim, table: &Table) {
        let rival = &mut self.rivals[price as usize];
        match self.best[price as usize] {
            Some(best) if best.rank < claim.rank => {}
            Some(best) if best.rank == claim.rank => {
                if rival.is_none() && table.column(best.column).ne(table.column(claim.column)) {
                    *rival = Some(claim.column);
                }
            }
            _ => {
                self.best[price as usize] = Some(claim);
                *rival = None;
            }
        }
    }

    /// Gives a price to `column`, and leaves the column that had it as a rival.
    pub fn contest(&mut self, price: Price, column: usize) {
        if let Some(best) = &mut self.best[price as usize] {
            self.rivals[price as usize] = Some(best.column);
            best.column = column;
        }
    }

    /// Takes a price from `other`, if this group lacks it.
    pub fn borrow(&mut self, price: Price, other: &Self) {
        if !self.has(price) {
            self.best[price as usize] = other.best[price as usize];
        }
    }

    /// The column with the best claim to a price.
    pub fn column(&self, price: Price) -> Option<usize> {
        Some(self.best[price as usize]?.column)
    }

    fn has(&self, price: Price) -> bool {
        self.column(price).is_some()
    }

    /// Whether it has a close, adjusted or not.
    pub fn has_close(&self) -> bool {
        self.has(Price::Close) || self.has(Price::AdjClose)
    }

    /// Whether some method can work with its prices.
    pub fn is_usable(&self) -> bool {
        self.has_close() || (self.has(Price::High) && self.has(Price::Low))
    }

    /// How many of open, high, low and close it has.
    pub fn size(&self) -> usize {
        Price::OHLC.into_iter().filter(|&price| self.has(price)).count()
    }

    /// The chosen columns. An adjusted close stands in for a close that is absent.
    pub fn build(self) -> PriceColumns {
        let mut columns = Price::ALL.map(|price| self.column(price));
        columns[Price::Close as usize] = self.column(Price::Close).or(self.column(Price::AdjClose));
        PriceColumns { symbol: self.symbol, columns, rivals: self.rivals }
    }
}
