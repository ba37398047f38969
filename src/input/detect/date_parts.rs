//! Finds a date that is spread over several columns: year, month and day, or the words of
//! `Apr 14, 2026` in a table that is cut at every space.

use std::ops::RangeInclusive;

use super::header::Header;
use super::names::key;
use super::table::Table;
use super::vocabulary::{
    DAY_NAMES, HOUR_NAMES, MINUTE_NAMES, MONTH_NAMES, SECOND_NAMES, YEAR_NAMES, is_listed,
};
use crate::input::cells::date::{DateStyle, Order, is_written_date, parse_yearless};
use crate::input::cells::number::is_number;
use crate::input::schema::DateColumn;

/// Columns that are named year, month and perhaps day, hour, minute and second.
pub fn by_names(header: &Header, table: &Table, free: &[usize]) -> Option<DateColumn> {
    let mut date =
        DateColumn::new(find(YEAR_NAMES, header, free)?, DateStyle::calendar(Order::Ymd));
    date.more_date_parts.push(find(MONTH_NAMES, header, free)?);
    if let Some(day) = find(DAY_NAMES, header, free) {
        date.more_date_parts.push(day);
        if let Some(hour) = find(HOUR_NAMES, header, free)
            && let Some(minute) = find(MINUTE_NAMES, header, free)
            && holds_whole_numbers(table, minute, 0..=59)
        {
            date.time = Some(hour);
            date.more_time_parts.push(minute);
            date.more_time_parts.extend(find(SECOND_NAMES, header, free));
        }
    }
    let dated_rows = table.rows.iter().filter(|&row| date.read_row(row).is_some()).count();
    (2 * dated_rows > table.rows.len()).then_some(date)
}

fn find(names: &str, header: &Header, free: &[usize]) -> Option<usize> {
    free.iter().copied().find(|&column| is_listed(names, &key(&header.names[column])))
}

/// A date that starts in column `first` and goes on in the next, whatever their names.
pub fn starting_at(table: &Table, first: usize) -> Option<DateColumn> {
    let (count, style) = if holds_whole_numbers(table, first, 1800..=2700)
        && holds_whole_numbers(table, first + 1, 1..=12)
        && holds_whole_numbers(table, first + 2, 1..=31)
    {
        (3, DateStyle::calendar(Order::Ymd))
    } else {
        words_of_date(table, first)?
    };
    let more_date_parts = (first + 1..first + count).collect();
    Some(DateColumn { more_date_parts, ..DateColumn::new(first, style) })
}

/// How many cells from `first` on spell one date, and whether that has a year.
pub fn words_of_date(table: &Table, first: usize) -> Option<(usize, DateStyle)> {
    if !table.hints.is_cut_at_every_space || table.mostly(first, is_written_date) {
        return None;
    }
    // In `Apr 14 25 26.5`, a third word is a year only if it has four digits that hardly change.
    let has_year =
        [first, first + 2, first + 3].into_iter().any(|column| holds_years(table, column));
    for count in [3, 4] {
        if has_year && mostly_joined(table, first, count, is_written_date) {
            return Some((count, DateStyle::calendar(Order::Ymd)));
        }
    }
    if mostly_joined(table, first, 2, is_written_date) && holds_years(table, first + 1) {
        return Some((2, DateStyle::calendar(Order::Ymd)));
    }
    let is_yearless = mostly_joined(table, first, 2, |text| parse_yearless(text).is_some());
    is_yearless.then_some((2, DateStyle::Label))
}

fn mostly_joined(table: &Table, first: usize, count: usize, test: impl Fn(&str) -> bool) -> bool {
    let joined = table.rows.iter().filter_map(|row| row.cells.get(first..first + count));
    let passed = joined.filter(|cells| !cells.iter().all(is_number) && test(&cells.join(" ")));
    2 * passed.count() > table.rows.len()
}

fn holds_years(table: &Table, column: usize) -> bool {
    let years: Vec<u16> = table.column(column).filter_map(|cell| cell.parse().ok()).collect();
    holds_whole_numbers(table, column, 1800..=2700)
        && years.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 1)
}

fn holds_whole_numbers(table: &Table, column: usize, range: RangeInclusive<u16>) -> bool {
    let whole = table.column(column).filter_map(|cell| cell.parse().ok());
    10 * whole.filter(|number| range.contains(number)).count() >= 9 * table.rows.len()
}
