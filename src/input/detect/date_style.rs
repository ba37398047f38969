//! Tells from a column's cells how it writes dates: in words, or as some count.

use std::ops::Range;

use crate::data::{DAY, Timestamp, date_of_day};
use crate::input::cells::date::{DateStyle, Order, epoch_power, is_written_date, whole_and_nanos};
use crate::input::table::Table;

/// How far a column of bare numbers may be taken for dates.
#[derive(Clone, Copy, PartialEq)]
pub enum Trust {
    /// Its name speaks of a date or time.
    Named,
    /// It stands first, or its values speak for it.
    Likely,
    None,
}

/// Epoch times from 1998 to 2030, which can also spell an hour in the 1600s to 1800s.
const RECENT_EPOCHS: Range<i64> = 900_000_000..1_900_000_000;
/// Spreadsheet day numbers from 1908 to 2119.
const SERIALS: Range<i64> = 3_000..80_000;
/// From 1954 on. An earlier one needs a name to be believed.
const FIRST_LIKELY_SERIAL: i64 = 20_000;

/// The style of a column's dates, if it holds any. The order of day and month is settled later.
pub fn style_of(table: &Table, column: usize, trust: Trust) -> Option<DateStyle> {
    if table.mostly(column, is_written_date) {
        return Some(DateStyle::calendar(Order::Ymd));
    }
    if trust == Trust::None {
        return None;
    }
    months_with_short_years(table, column).or_else(|| style_of_numbers(table, column, trust))
}

fn style_of_numbers(table: &Table, column: usize, trust: Trust) -> Option<DateStyle> {
    let mut cells = Vec::new();
    let mut numbers = Vec::new();
    for cell in table.column(column) {
        if let Some((whole, _)) = whole_and_nanos(cell.as_bytes()) {
            cells.push(cell);
            numbers.push(whole);
        }
    }
    if 2 * numbers.len() <= table.column(column).count() {
        return None;
    }
    let least = numbers.iter().map(|number| number.saturating_abs()).min()?;
    let most = numbers.iter().map(|number| number.saturating_abs()).max()?;

    // `202401` is a month, unless it is one of a few dates such as 2020-01-03 written `200103`.
    if numbers.iter().all(|&number| is_year_and_month(number))
        && (numbers.len() > 12 || !are_compact_dates(&cells, Order::Ymd))
    {
        return Some(DateStyle::Pattern("%Y%m".into()));
    }
    if !RECENT_EPOCHS.contains(&most)
        && Order::ALL.into_iter().any(|order| are_compact_dates(&cells, order))
    {
        return Some(DateStyle::calendar(Order::Ymd));
    }
    if SERIALS.contains(&least) && SERIALS.contains(&most) {
        let counts_rows = numbers.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1);
        let is_believed = trust == Trust::Named || (least >= FIRST_LIKELY_SERIAL && !counts_rows);
        return is_believed.then_some(DateStyle::Serial);
    }
    let smallest_epoch = if trust == Trust::Named { 1_000_000 } else { 100_000_000 };
    if most < smallest_epoch || numbers.iter().all(|&number| has_three_digit_year(number)) {
        return None;
    }
    // A source may have changed to a finer unit part way. The coarser one is the column's.
    let typical = if least >= 100_000_000_000 { least } else { most };
    Some(DateStyle::Epoch(epoch_power(typical)))
}

fn is_year_and_month(number: i64) -> bool {
    (190_001..210_000).contains(&number) && (1..=12).contains(&(number % 100))
}

/// `1130304` counts its year from 1900 or from 1911, and is no time in January 1970.
fn has_three_digit_year(number: i64) -> bool {
    (1_000_000..2_000_000).contains(&number)
        && (1..=12).contains(&(number / 100 % 100))
        && (1..=31).contains(&(number % 100))
}

/// Whether nine in ten are dates such as `20240102`.
fn are_compact_dates(cells: &[&str], order: Order) -> bool {
    let style = DateStyle::calendar(order);
    10 * cells.iter().filter(|cell| style.reads(cell)).count() >= 9 * cells.len()
}

/// `Dec 23` may be a day with no year. It is a month if the rows step by months into `Jan 24`.
fn months_with_short_years(table: &Table, column: usize) -> Option<DateStyle> {
    let first = table.column(column).next()?;
    let separator = first.get(3..first.len().checked_sub(2)?)?;
    if separator.len() > 2 || !separator.bytes().all(|byte| b" -/'.".contains(&byte)) {
        return None;
    }
    let style = DateStyle::Pattern(format!("%b{separator}%y"));
    let times = table.column(column).filter_map(|cell| style.parse(cell.as_bytes(), None));
    let mut days: Vec<i64> = times.map(Timestamp::day).collect();
    days.dedup();
    let mut months = 0;
    let mut passes_new_year = false;
    for step in days.windows(2) {
        if (28..=31).contains(&step[0].abs_diff(step[1])) {
            months += 1;
            passes_new_year |= date_of_day(step[0]).year() != date_of_day(step[1]).year();
        }
    }
    (passes_new_year && months >= 2 && 5 * months >= 4 * (days.len() - 1)).then_some(style)
}

/// Whether a column's bare numbers are dates beyond any chance, wherever it stands: all valid
/// `yyyymmdd`, or epoch times since 1990 that run one way in whole minutes.
pub fn can_only_be_dates(table: &Table, column: usize) -> bool {
    let cells: Vec<&str> = table.column(column).collect();
    if cells.len() < 3 {
        return false;
    }
    let Ok(first) = cells[0].parse() else { return false };
    let compact = DateStyle::calendar(Order::Ymd);
    if cells.iter().all(|cell| cell.len() == 8 && compact.reads(cell)) {
        return true;
    }
    let epoch = DateStyle::Epoch(epoch_power(first));
    let recent = 20 * 365 * DAY..Timestamp::now().seconds + DAY;
    let mut seconds = Vec::new();
    for cell in cells {
        match epoch.parse(cell.as_bytes(), None) {
            Some(time) if recent.contains(&time.seconds) && time.seconds % 60 == 0 => {
                seconds.push(time.seconds);
            }
            _ => return false,
        }
    }
    seconds.first() != seconds.last() && (seconds.is_sorted() || seconds.iter().rev().is_sorted())
}
