//! Reads what is held, as a broker or a spreadsheet gives it.
//!
//! No row with a size is passed over unless it is a total. All else that cannot be understood is
//! an error that names its place.

mod columns;
mod lots;

use std::path::Path;

use anyhow::Result;

pub use columns::HoldingRole;
use columns::{ColumnFinder, SizeColumn};
pub use lots::Lot;
use lots::{LotReader, currency_in};

use super::cells::names::{is_ticker, word_keys};
use super::side::SideTable;
use crate::diagnostics::{InputError, Origin, PortfolioError, PortfolioWarning};

/// Weights whose sizes add to more than this are in percent.
const MOST_AS_FRACTIONS: f64 = 20.0;
/// Weights whose sizes add to less or more than this are more likely in another unit than meant.
const USUAL_GROSS_WEIGHT: std::ops::RangeInclusive<f64> = 0.05..=5.0;
/// A longer word in capitals, such as `HOLDINGS`, is more likely a title.
const LONGEST_USUAL_TICKER: usize = 6;

/// What a book holds.
pub struct Holdings {
    pub origin: Origin,
    /// What the sizes are: weights, values or quantities.
    pub sized_by: HoldingRole,
    pub lots: Vec<Lot>,
    pub warnings: Vec<PortfolioWarning>,
}

impl Holdings {
    /// `columns` are those that a flag names.
    pub fn read(path: &Path, columns: &[(HoldingRole, String)]) -> Result<Self> {
        let table = SideTable::read(path, &columns::known_names())?;
        Self::of_table(&table, columns).map_err(|error| table.origin().error(error))
    }

    /// The same weight of each symbol.
    pub fn equal(symbols: Vec<String>) -> Self {
        let size = 1.0 / symbols.len() as f64;
        let lots = symbols.into_iter().map(|symbol| Lot { symbol, size, ..Lot::default() });
        let (origin, warnings) = (Origin::default(), Vec::new());
        Self { origin, sized_by: HoldingRole::Weight, lots: lots.collect(), warnings }
    }

    /// Whether the prices must be true ones, and not only move as they do.
    pub fn needs_price_levels(&self) -> bool {
        self.sized_by == HoldingRole::Quantity
    }

    fn of_table(table: &SideTable, columns: &[(HoldingRole, String)]) -> Result<Self, InputError> {
        if table.len() == 0 {
            return Err(InputError::new(PortfolioError::NothingHeld));
        }
        // A ticker alone above headerless rows is a holding that lacks its size, and no title.
        if let Some((cell, place)) = table.lone_cell_above()
            && cell.len() <= LONGEST_USUAL_TICKER
            && is_ticker(cell)
        {
            return Err(InputError::at(place, PortfolioError::EmptyCell("size")));
        }
        let finder = ColumnFinder::new(table, columns)?;
        let symbol = finder.symbol()?;
        let SizeColumn { mut role, column: size, is_assumed } = finder.size(symbol)?;
        let has_currency = (0..table.len()).any(|row| currency_in(table.text(row, size)).is_some());
        if !table.has_header() && columns.is_empty() && has_currency {
            role = HoldingRole::Value;
        }
        let multiplier = finder.optional(HoldingRole::Multiplier);
        let multiplier = multiplier.filter(|_| role == HoldingRole::Quantity);
        let reader = LotReader {
            table,
            symbol,
            size,
            sizes: table.numbers(size)?,
            multipliers: multiplier.map(|column| table.numbers(column)).transpose()?,
            side: finder.optional(HoldingRole::Side),
            fx: finder.optional(HoldingRole::Fx),
            currency: finder.optional(HoldingRole::Currency),
        };
        let (origin, lots) = (table.origin().clone(), reader.lots()?);
        let mut holdings = Self { origin, sized_by: role, lots, warnings: Vec::new() };
        if role == HoldingRole::Weight {
            let words = word_keys(table.name(size));
            let is_named = words.iter().any(|word| word == "pct" || word.starts_with("percent"));
            // A workbook stores 0.6 for a cell that shows 60%, whatever its column is called.
            let is_fraction =
                |row| table.text(row, size).parse().is_ok_and(|weight: f64| weight.abs() <= 1.0);
            let is_formatted = table.origin().is_sheet()
                && (0..table.len()).all(|row| table.text(row, size).is_empty() || is_fraction(row));
            holdings.make_fractions((is_named || table.is_percent(size)) && !is_formatted);
        }
        holdings
            .warnings
            .extend(symbol_of_several_dates(table, symbol).map(PortfolioWarning::SeveralDates));
        if is_assumed && !has_currency {
            holdings.warnings.push(PortfolioWarning::SizeAssumed(table.cite(size)));
        }
        Ok(holdings)
    }

    fn make_fractions(&mut self, says_percent: bool) {
        let gross: f64 = self.lots.iter().map(|lot| lot.size.abs()).sum();
        let whole = if says_percent || gross > MOST_AS_FRACTIONS { 100.0 } else { 1.0 };
        for lot in &mut self.lots {
            lot.size /= whole;
        }
        if !USUAL_GROSS_WEIGHT.contains(&(gross / whole)) {
            self.warnings.push(PortfolioWarning::OddWeights(100.0 * gross / whole));
        }
    }
}

/// A symbol that comes under two dates of a column that may date the whole book.
fn symbol_of_several_dates(table: &SideTable, symbols: usize) -> Option<String> {
    let dates = *table.named("date asof asofdate reportdate").first()?;
    let mut first_dates = foldhash::HashMap::default();
    let mut rows = (0..table.len()).map(|row| (table.text(row, symbols), table.text(row, dates)));
    let (symbol, _) =
        rows.find(|&(symbol, date)| *first_dates.entry(symbol).or_insert(date) != date)?;
    Some(symbol.to_owned())
}
