//! Chooses, among the columns that claim each of one symbol's prices, the one that is read.

use crate::data::Price;
use crate::input::cells::number::{self, Decimal};
use crate::input::schema::PriceColumns;
use crate::input::table::{Head, Table, value};

/// A column's claim to be some price.
#[derive(Clone, Copy)]
pub struct Claim {
    pub column: usize,
    /// Lower is better.
    pub rank: usize,
}

/// The claims to one symbol's prices.
#[derive(Default)]
pub struct GroupBuilder {
    pub symbol: Option<String>,
    /// Indexed by [`Price`], each list with the best claim first.
    claims: [Vec<Claim>; 5],
}

/// Enough rows to see which columns are in use.
const MOST_COUNTED_ROWS: usize = 20_000;

impl GroupBuilder {
    /// A group with no prices yet.
    pub fn for_symbol(symbol: &str) -> Self {
        Self { symbol: Some(symbol.to_owned()), ..Self::default() }
    }

    /// Adds a claim, after those that are as good.
    pub fn offer(&mut self, price: Price, claim: Claim) {
        let claims = &mut self.claims[price as usize];
        claims.insert(claims.partition_point(|other| other.rank <= claim.rank), claim);
    }

    /// Gives `column` as good a claim to a price as the best, and puts it first.
    pub fn contest(&mut self, price: Price, column: usize) {
        let claims = &mut self.claims[price as usize];
        if let Some(&best) = claims.first() {
            claims.retain(|claim| claim.column != column);
            claims.insert(0, Claim { column, rank: best.rank });
        }
    }

    /// Takes a price from `other`, if this group lacks it.
    pub fn borrow(&mut self, price: Price, other: &Self) {
        if !self.has(price) {
            self.claims[price as usize].clone_from(&other.claims[price as usize]);
        }
    }

    /// The column with the best claim to a price.
    pub fn column(&self, price: Price) -> Option<usize> {
        Some(self.claims[price as usize].first()?.column)
    }

    fn has(&self, price: Price) -> bool {
        self.column(price).is_some()
    }

    /// Whether it has a close, adjusted or not.
    pub fn has_close(&self) -> bool {
        self.has(Price::Close) || self.has(Price::AdjClose)
    }

    /// Whether it has a close with no price in the sampled rows.
    pub fn has_empty_close(&self, table: &Table) -> bool {
        self.column(Price::Close).is_some_and(|close| !table.column(close).any(holds_price))
    }

    /// Whether some method can work with its prices.
    pub fn is_usable(&self) -> bool {
        self.has_close() || (self.has(Price::High) && self.has(Price::Low))
    }

    /// How many of open, high, low and close it has.
    pub fn size(&self) -> usize {
        Price::OHLC.into_iter().filter(|&price| self.has(price)).count()
    }

    /// Drops each claim whose column has under half as many prices as a competitor's.
    pub fn drop_emptier_columns(&mut self, head: Head<'_>) {
        let mut contested: Vec<&mut Vec<Claim>> =
            self.claims.iter_mut().filter(|claims| claims.len() > 1).collect();
        let Some(last) =
            contested.iter().flat_map(|claims| claims.iter()).map(|claim| claim.column).max()
        else {
            return;
        };
        let mut counts = vec![0_usize; last + 1];
        let mut rows = 0;
        head.scan(|row| {
            for claim in contested.iter().flat_map(|claims| claims.iter()) {
                counts[claim.column] += usize::from(holds_price(row.bytes(claim.column)));
            }
            rows += 1;
            rows < MOST_COUNTED_ROWS
        });
        for claims in &mut contested {
            let most = claims.iter().map(|claim| counts[claim.column]).max().unwrap_or(0);
            claims.retain(|claim| 2 * counts[claim.column] >= most);
        }
    }

    /// The chosen columns. An adjusted close stands in for a close that is absent or empty.
    pub fn build(mut self, table: &Table) -> PriceColumns {
        self.drop_bounds_of_something_else(table);
        let mut group = PriceColumns {
            columns: Price::ALL.map(|price| self.column(price)),
            rivals: Price::ALL.map(|price| self.rival(price, table)),
            symbol: None,
        };
        if let Some(adjusted) = self.column(Price::AdjClose) {
            let is_fuller = self.has_empty_close(table) && table.column(adjusted).any(holds_price);
            if !self.has(Price::Close) || is_fuller {
                group.set(Price::Close, adjusted);
            }
        }
        PriceColumns { symbol: self.symbol, ..group }
    }

    /// A column with other values than the chosen one, and as good a claim.
    fn rival(&self, price: Price, table: &Table) -> Option<usize> {
        let (best, others) = self.claims[price as usize].split_first()?;
        let mut equals = others.iter().filter(|other| other.rank == best.rank);
        let rival =
            equals.find(|other| table.column(other.column).ne(table.column(best.column)))?;
        Some(rival.column)
    }

    /// A second `High` and `Low` may be an indicator's. Those that do not enclose the close give
    /// way to those that do.
    fn drop_bounds_of_something_else(&mut self, table: &Table) {
        let Some(close) = self.column(Price::Close) else { return };
        for price in [Price::High, Price::Low] {
            let claims = &mut self.claims[price as usize];
            if claims.len() > 1
                && claims.iter().any(|claim| bounds(table, price, claim.column, close))
            {
                claims.retain(|claim| bounds(table, price, claim.column, close));
            }
        }
    }
}

/// A zero stands for no trade, as an empty cell does.
fn holds_price(cell: &(impl AsRef<[u8]> + ?Sized)) -> bool {
    let mut values = Decimal::ALL.into_iter().filter_map(|mark| number::value(cell.as_ref(), mark));
    values.next().is_some_and(|value| value != 0.0)
}

/// Whether `column` is mostly on the high's or the low's side of the close, and not far from it.
fn bounds(table: &Table, side: Price, column: usize, close: usize) -> bool {
    let expected = if side == Price::High { 1.0..=2.0 } else { 0.5..=1.0 };
    let ratios = table
        .rows
        .iter()
        .filter_map(|row| Some(value(row.cell(column))? / value(row.cell(close))?));
    5 * ratios.filter(|ratio| expected.contains(ratio)).count() >= 4 * table.rows.len()
}
