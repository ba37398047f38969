//! Finds a date such as `Apr 14, 2026` in a table that is cut at every space.

use std::ops::RangeInclusive;

use super::find::Table;
use crate::input::cells::date::{DateStyle, is_written_date, parse_yearless};
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::number::is_number;

/// The years of prices, in the Western and the Buddhist era.
pub const YEARS: RangeInclusive<u16> = 1800..=2700;
/// The share of rows in which a part of a date must be in its range.
const SHARE_IN_RANGE: f64 = 0.9;

/// How many cells from `first` on spell one date, and whether that has a year.
pub fn words_of_date(table: &Table, first: usize) -> Option<(usize, DateStyle)> {
    if table.delimiter != Delimiter::EVERY_SPACE || table.mostly(first, is_written_date) {
        return None;
    }
    // In `Apr 14 25 26.5`, a third word is a year only if it has four digits that hardly change.
    let has_year =
        [first, first + 2, first + 3].into_iter().any(|column| holds_years(table, column));
    let spell_date = |count| mostly_joined(table, first, count, is_written_date);
    if let Some(count) = [3, 4].into_iter().find(|&count| has_year && spell_date(count)) {
        return Some((count, DateStyle::UNSETTLED));
    }
    if spell_date(2) && holds_years(table, first + 1) {
        return Some((2, DateStyle::UNSETTLED));
    }
    let is_yearless = mostly_joined(table, first, 2, |text| parse_yearless(text).is_some());
    is_yearless.then_some((2, DateStyle::Label))
}

fn mostly_joined(table: &Table, first: usize, count: usize, test: impl Fn(&str) -> bool) -> bool {
    let passed = table.rows.iter().filter(|row| {
        let cells: Vec<&str> = row.cells.iter().skip(first).take(count).collect();
        cells.len() == count && !cells.iter().all(is_number) && test(&cells.join(" "))
    });
    2 * passed.count() > table.rows.len()
}

fn holds_years(table: &Table, column: usize) -> bool {
    let years: Vec<u16> = table.column(column).filter_map(|cell| cell.parse().ok()).collect();
    holds_whole_numbers(table, column, YEARS)
        && years.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 1)
}

/// Whether nearly all of a column's cells are whole numbers within `range`.
pub fn holds_whole_numbers(table: &Table, column: usize, range: RangeInclusive<u16>) -> bool {
    let whole = table.column(column).filter_map(|cell| cell.parse().ok());
    let in_range = whole.filter(|number| range.contains(number)).count();
    in_range as f64 >= SHARE_IN_RANGE * table.rows.len() as f64
}
