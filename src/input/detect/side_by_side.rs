//! Tables that stand side by side, each with its own column of dates.

use std::ops::Range;

use super::header::Header;
use super::sample::Head;
use super::table::Table;
use super::vocabulary::Meaning;
use crate::data::{Place, Price};
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cell::bare;
use crate::input::date::is_written_date;
use crate::input::schema::{PriceColumns, cite_column};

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

/// Fails if dates stand between two symbols' prices, and are not the first symbol's dates.
pub fn refuse_other_dates(
    groups: &[PriceColumns],
    header: &Header,
    table: &Table,
    head: Head<'_>,
) -> Result<(), InputError> {
    let mut first_date = None;
    let mut searched = 0;
    for group in groups {
        let start = group.bar_columns().min().unwrap_or(0);
        let own_date = (searched..start).rfind(|&column| holds_dates(column, header, table));
        searched = searched.max(start);
        let Some(date) = own_date else { continue };
        let first = *first_date.get_or_insert(date);
        if date != first && has_other_cells(date, first, head) {
            return Err(other_dates_error(date, group, header, table));
        }
    }
    Ok(())
}

fn holds_dates(column: usize, header: &Header, table: &Table) -> bool {
    header.meaning(column) == Some(Meaning::Date) || table.mostly(column, is_written_date)
}

/// Whether `column` ever says something other than `first` does.
fn has_other_cells(column: usize, first: usize, head: Head<'_>) -> bool {
    let mut differs = false;
    head.scan(|row| {
        let cell = bare(row.bytes(column));
        differs = !cell.is_empty() && cell != bare(row.bytes(first));
        !differs
    });
    differs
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
    let location = table.header_line().unwrap_or(&table.rows[0]).location();
    let column = cite_column(date, &header.names[date]);
    let problem = ReadingError::TablesSideBySide { column, roles };
    InputError::at(Place { location, column: Some(date) }, problem)
}
