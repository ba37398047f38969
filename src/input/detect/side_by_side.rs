//! Tables that stand side by side, each with its own column of dates.

use std::ops::Range;

use foldhash::HashSet;

use crate::data::Price;
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::date::{is_written_date, parse_any_order};
use crate::input::cells::names::word_keys;
use crate::input::cells::row::{bare, text_of};
use crate::input::cells::vocabulary::Meaning;
use crate::input::schema::{DateColumn, PriceColumns};
use crate::input::table::{Head, Header, Table};

/// The columns of the table that holds column `price`, where each has dates under the same name.
pub fn columns_around(price: usize, header: &Header, table: &Table) -> Range<usize> {
    let width = header.names.len();
    let Some(date) = (0..price).rfind(|&column| holds_dates(column, header, table)) else {
        return 0..width;
    };
    let is_twin = |&column: &usize| {
        header.names[column] == header.names[date] && holds_dates(column, header, table)
    };
    let is_first_table = (0..date).find(is_twin).is_none();
    let start = if is_first_table { 0 } else { date };
    start..(price..width).find(is_twin).unwrap_or(width)
}

fn holds_dates(column: usize, header: &Header, table: &Table) -> bool {
    header.meaning(column) == Some(Meaning::Date) || table.mostly(column, is_written_date)
}

/// Fails if some symbol's prices stand beside dates of their own, which are not those in `date`.
pub fn refuse_other_dates(
    date: &DateColumn,
    groups: &[PriceColumns],
    header: &Header,
    table: &Table,
    head: Head<'_>,
) -> Result<(), InputError> {
    let [first, .., last] = groups else { return Ok(()) };
    let among_prices = first_column(first)..first_column(last);
    let price_columns: HashSet<usize> = groups.iter().flat_map(PriceColumns::bar_columns).collect();
    let mut twins = Vec::new();
    for (column, name) in header.names.iter().enumerate() {
        let parts_tables = among_prices.contains(&column) || among_prices.contains(&date.column);
        let is_free = !date.uses(column) && !price_columns.contains(&column);
        if parts_tables && is_free && are_named_alike(name, &header.names[date.column]) {
            twins.push(column);
        }
    }
    let Some(column) = first_with_other_dates(&twins, date, head) else { return Ok(()) };
    // Each table's dates stand before its prices, or each table's after them.
    let own = if column.min(date.column) < among_prices.start {
        groups.iter().find(|group| first_column(group) > column)
    } else {
        groups.iter().rfind(|group| first_column(group) < column)
    };
    Err(other_dates_error(column, own.unwrap_or(last), header, table))
}

fn first_column(group: &PriceColumns) -> usize {
    group.bar_columns().min().unwrap_or(0)
}

/// As `Date` and `Date.1` are, or `AAPL Date` and `MSFT Date`.
fn are_named_alike(one: &str, other: &str) -> bool {
    let [one, other] =
        [one, other].map(|name| word_keys(name.trim_end_matches(|c: char| c.is_ascii_digit())));
    one.len() == other.len() && one.last() == other.last()
}

/// The first of `columns` to have a date in a row that has another in `date`.
fn first_with_other_dates(columns: &[usize], date: &DateColumn, head: Head<'_>) -> Option<usize> {
    if columns.is_empty() {
        return None;
    }
    let read =
        |cell: &[u8]| date.style.parse(cell, None).or_else(|| parse_any_order(&text_of(cell)));
    let mut found = None;
    head.scan(|row| {
        let own = bare(row.bytes(date.column));
        found = columns.iter().copied().find(|&column| {
            let other = bare(row.bytes(column));
            other != own && read(own).zip(read(other)).is_some_and(|(own, other)| own != other)
        });
        found.is_none()
    });
    found
}

fn other_dates_error(
    date: usize,
    group: &PriceColumns,
    header: &Header,
    table: &Table,
) -> InputError {
    let mut roles = vec![("date", date)];
    for price in Price::OHLC {
        if let Some(column) = group.column(price) {
            roles.push((price.name(), column));
        }
    }
    let problem = ReadingError::TablesSideBySide { column: header.cite(date), roles };
    InputError::at(table.place_of(date), problem)
}
