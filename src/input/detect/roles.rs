//! Gives columns their roles: first as `--columns` says, then by name, then by position.

use std::ops::Range;

use super::date_style::{Trust, style_of};
use super::returns::holds_returns;
use super::{
    date_column, date_parts, headerless, named_prices, side_by_side, symbols, unnamed_prices,
};
use crate::data::Price;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::date::DateStyle;
use crate::input::cells::names::key;
use crate::input::cells::vocabulary::{SIGNED_MIDPOINT_NAMES, is_listed};
use crate::input::overrides::{Overrides, Role};
use crate::input::schema::{DateColumn, PriceColumns, Roles};
use crate::input::table::{Head, Header, Table, find_column};

/// What `--columns` takes for a role that no column is to have.
const NO_COLUMN: &str = "none";

/// Finds the date, symbol and price columns.
pub fn assign(
    header: &Header,
    table: &Table,
    head: Head<'_>,
    overrides: &Overrides,
) -> Result<Roles, InputError> {
    let date_format = overrides.date_format.as_ref();
    let mut given = Vec::new();
    let mut left_out = Vec::new();
    for (role, name) in &overrides.columns {
        if name.eq_ignore_ascii_case(NO_COLUMN) && !header.names.contains(name) {
            left_out.push(*role);
        } else {
            given.push((*role, find_column(&header.names, name, "--columns")?));
        }
    }
    let mut roles = if table.header.is_none() && given.is_empty() {
        headerless::assign(header, table, date_format).ok_or_else(|| no_prices(header, table))?
    } else {
        let mut free: Vec<usize> = (0..header.names.len()).collect();
        free.retain(|&column| given.iter().all(|&(_, taken)| taken != column));
        RoleSearch { header, table, head, date_format, given, free }.run()?
    };
    for role in left_out {
        roles.leave_out(role);
    }
    refuse_returns(&roles, header, table)?;
    Ok(roles)
}

/// A column of returns would lose its negative half as bad bars, and give a figure for the rest.
fn refuse_returns(roles: &Roles, header: &Header, table: &Table) -> Result<(), InputError> {
    let mut closes = Vec::new();
    for column in roles.groups.iter().filter_map(|group| group.column(Price::Close)) {
        let name = &header.names[column];
        if is_listed(SIGNED_MIDPOINT_NAMES, &key(name)) || !holds_returns(table, column, name) {
            return Ok(());
        }
        closes.push(column);
    }
    closes.first().map_or(Ok(()), |&column| Err(returns_error(header, table, column)))
}

fn returns_error(header: &Header, table: &Table, column: usize) -> InputError {
    InputError::at(
        table.place_of(column),
        ReadingError::HoldsReturns { column: header.cite(column) },
    )
}

/// Hands out the roles one by one, each among the columns that have none yet.
struct RoleSearch<'a> {
    header: &'a Header,
    table: &'a Table,
    head: Head<'a>,
    date_format: Option<&'a DateStyle>,
    /// What `--columns` says.
    given: Vec<(Role, usize)>,
    free: Vec<usize>,
}

impl RoleSearch<'_> {
    fn run(mut self) -> Result<Roles, InputError> {
        let mut date = self.take_dates();
        let symbol = self.take_symbol();
        if date.is_none() {
            date = self.take_labels();
        }
        if let Some(date) = &mut date
            && let Some(time) = self.given(Role::Time)
        {
            date.time = Some(time);
            date.more_time_parts.retain(|&part| part != time);
        }
        let groups = self.prices(date.as_ref().is_some_and(DateColumn::is_dated), symbol.is_some());
        // With a column of symbols, several sets of prices are sessions or venues, not tickers.
        if groups.is_empty() || (symbol.is_some() && groups.len() > 1) {
            return Err(self.why_no_prices());
        }
        if let Some(date) = &date {
            side_by_side::refuse_other_dates(date, &groups, self.header, self.table, self.head)?;
        }
        Ok(Roles { date, symbol, groups })
    }

    fn why_no_prices(&self) -> InputError {
        let Self { header, table, .. } = *self;
        let (returns, others): (Vec<usize>, Vec<usize>) = self
            .free
            .iter()
            .partition(|&&column| holds_returns(table, column, &header.names[column]));
        let other_numbers =
            others.into_iter().filter(|&column| table.holds_numbers(column)).count();
        if returns.len() > other_numbers {
            return returns_error(header, table, returns[0]);
        }
        no_prices(header, table)
    }

    fn given(&self, wanted: Role) -> Option<usize> {
        let &(_, column) = self.given.iter().rfind(|&&(role, _)| role == wanted)?;
        Some(column)
    }

    fn take_dates(&mut self) -> Option<DateColumn> {
        let Self { header, table, date_format, .. } = *self;
        let date = if let Some(column) = self.given(Role::Date) {
            let style = date_format.cloned().or_else(|| style_of(table, column, Trust::Named));
            let date = match style {
                Some(style) => DateColumn::new(column, style),
                None => date_parts::starting_at(table, column)
                    .unwrap_or(DateColumn::new(column, DateStyle::Label)),
            };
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

    /// Of tables side by side, the columns of the one that holds the prices named by `--columns`.
    fn block_of_given_prices(&self) -> Range<usize> {
        let prices = Price::ALL.into_iter().filter_map(|price| self.given(Role::Price(price)));
        match prices.min() {
            Some(price) => side_by_side::columns_around(price, self.header, self.table),
            None => 0..self.header.names.len(),
        }
    }

    fn take_symbol(&mut self) -> Option<usize> {
        if let Some(column) = self.given(Role::Symbol) {
            return Some(column);
        }
        let symbol = symbols::find(self.header, self.table, self.head, &self.free)?;
        self.free.retain(|&column| column != symbol);
        Some(symbol)
    }

    fn prices(&self, is_dated: bool, has_symbols: bool) -> Vec<PriceColumns> {
        let Self { header, table, head, .. } = *self;
        // A flag such as `"last": false` is no price, whatever its name.
        let mut free = self.free.clone();
        free.retain(|&column| !table.mostly(column, is_boolean));
        let free = &free;
        let mut groups = named_prices::find(header, table, head, free);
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
        if groups.iter().any(|group| group.bar_columns().count() > 2) {
            return groups;
        }
        let is_among_tickers = unnamed_prices::is_table_of_tickers(header, table, free);
        if groups.is_empty() || (is_among_tickers && !has_symbols) {
            return unnamed_prices::find(header, table, free, is_dated, is_among_tickers);
        }
        groups
    }
}

fn is_boolean(cell: &str) -> bool {
    cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false")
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
