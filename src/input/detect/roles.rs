//! Gives columns their roles: first as `--columns` says, then by name, then by position.

use std::ops::Range;

use super::date_style::{Trust, style_of};
use super::header::Header;
use super::table::Table;
use super::vocabulary::Meaning;
use super::{date_column, headerless, named_prices, unnamed_prices};
use crate::data::Price;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::date::{DateStyle, is_written_date};
use crate::input::number::is_number;
use crate::input::overrides::{Overrides, Role};
use crate::input::schema::{DateColumn, PriceColumns, Roles, find_column};

/// Finds the date, symbol and price columns.
pub fn assign(header: &Header, table: &Table, overrides: &Overrides) -> Result<Roles, InputError> {
    let date_format = overrides.date_format.as_ref();
    let mut given = Vec::new();
    for (role, name) in &overrides.columns {
        given.push((*role, find_column(&header.names, name, "--columns")?));
    }
    if table.header.is_none() && given.is_empty() {
        return headerless::assign(header, table, date_format)
            .ok_or_else(|| no_prices(header, table));
    }
    let mut free: Vec<usize> = (0..header.names.len()).collect();
    free.retain(|&column| given.iter().all(|&(_, taken)| taken != column));
    let mut search = RoleSearch { header, table, date_format, given, free };

    let mut date = search.take_dates();
    let symbol = search.take_symbol();
    if date.is_none() {
        date = search.take_labels();
    }
    if let Some(date) = &mut date {
        date.time = search.given(Role::Time).or(date.time);
    }
    let groups = search.prices();
    // With a column of symbols, several sets of prices are sessions or venues, not tickers.
    if groups.is_empty() || (symbol.is_some() && groups.len() > 1) {
        return Err(no_prices(header, table));
    }
    Ok(Roles { date, symbol, groups })
}

/// Hands out the roles one by one, each among the columns that have none yet.
struct RoleSearch<'a> {
    header: &'a Header,
    table: &'a Table,
    date_format: Option<&'a DateStyle>,
    /// What `--columns` says.
    given: Vec<(Role, usize)>,
    free: Vec<usize>,
}

impl RoleSearch<'_> {
    fn given(&self, wanted: Role) -> Option<usize> {
        let &(_, column) = self.given.iter().rfind(|&&(role, _)| role == wanted)?;
        Some(column)
    }

    fn take_dates(&mut self) -> Option<DateColumn> {
        let Self { header, table, date_format, .. } = *self;
        let date = if let Some(column) = self.given(Role::Date) {
            let style = date_format.cloned().or_else(|| style_of(table, column, Trust::Named));
            let date = DateColumn::new(column, style.unwrap_or(DateStyle::Label));
            date_column::with_time(date, header, table, &self.free)
        } else {
            let block = self.block_of_given_prices();
            let mut free = self.free.clone();
            free.retain(|column| block.contains(column));
            date_column::find(header, table, &free, date_format)?
        };
        self.free.retain(|&column| !date.uses(column));
        Some(date)
    }

    fn take_labels(&mut self) -> Option<DateColumn> {
        let mut labels = date_column::find_labels(self.header, self.table, &self.free)?;
        if let Some(style) = self.date_format {
            labels.style = style.clone();
        }
        let labels = date_column::with_time(labels, self.header, self.table, &self.free);
        self.free.retain(|&column| !labels.uses(column));
        Some(labels)
    }

    /// Tables may stand side by side, each under a date column of the same name. These are the
    /// columns of the one that holds the prices named by `--columns`.
    fn block_of_given_prices(&self) -> Range<usize> {
        let width = self.header.names.len();
        let prices = Price::ALL.into_iter().filter_map(|price| self.given(Role::Price(price)));
        let Some(price) = prices.min() else { return 0..width };
        let Some(date) = (0..price).rfind(|&column| self.holds_dates(column)) else {
            return 0..width;
        };
        let is_first_block = !(0..date).any(|column| self.is_twin_of_date(column, date));
        let start = if is_first_block { 0 } else { date };
        start..(price..width).find(|&column| self.is_twin_of_date(column, date)).unwrap_or(width)
    }

    fn holds_dates(&self, column: usize) -> bool {
        self.header.meaning(column) == Some(Meaning::Date)
            || self.table.mostly(column, is_written_date)
    }

    fn is_twin_of_date(&self, column: usize, date: usize) -> bool {
        self.header.names[column] == self.header.names[date] && self.holds_dates(column)
    }

    fn take_symbol(&mut self) -> Option<usize> {
        if let Some(column) = self.given(Role::Symbol) {
            return Some(column);
        }
        let candidates = self.free.iter().copied().filter(|&column| self.holds_symbols(column));
        let symbol =
            candidates.min_by_key(|&column| self.header.known[column].map(|name| name.rank))?;
        self.free.retain(|&column| column != symbol);
        Some(symbol)
    }

    fn holds_symbols(&self, column: usize) -> bool {
        match self.header.meaning(column) {
            // Codes may be whole numbers, but not prices.
            Some(Meaning::Symbol) => {
                self.table.mostly(column, |cell| !cell.contains('.') || !is_number(cell))
            }
            Some(Meaning::SymbolName) => self.table.holds_words(column),
            _ => false,
        }
    }

    fn prices(&self) -> Vec<PriceColumns> {
        let Self { header, table, ref free, .. } = *self;
        let mut groups = named_prices::find(header, table, free);
        if self.given.iter().any(|(role, _)| matches!(role, Role::Price(_))) {
            let mut group = if groups.len() == 1 { groups.remove(0) } else { Default::default() };
            for price in Price::ALL {
                if let Some(column) = self.given(Role::Price(price)) {
                    group.set(price, column);
                }
            }
            return vec![group];
        }
        if table.header.is_none() {
            let first = free.iter().find(|&&column| table.holds_numbers(column));
            return Vec::from_iter(first.and_then(|&first| headerless::prices_from(table, first)));
        }
        if groups.is_empty() { unnamed_prices::find(header, table, free) } else { groups }
    }
}

fn no_prices(header: &Header, table: &Table) -> InputError {
    let first = &table.rows[0];
    match table.header_line() {
        Some(line) => {
            let problem = ReadingError::PricesNotNamed { names: header.names.clone() };
            InputError::at(line.location(), problem)
        }
        None => {
            let problem = ReadingError::PricesNotInOrder { cells: first.cells.clone() };
            InputError::at(first.location(), problem)
        }
    }
}
