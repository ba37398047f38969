//! Tells from a column's cells how it writes dates: in words, or as some count.

use crate::data::{DAY, Timestamp, date_of_day};
use crate::input::cells::date::{DateStyle, Order, epoch_power, is_written_date};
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

/// The style of a column's dates, if it holds any. The order of day and month is settled later.
pub fn style_of(table: &Table, column: usize, trust: Trust) -> Option<DateStyle> {
    if table.mostly(column, is_written_date) {
        return Some(DateStyle::calendar(Order::Ymd));
    }
    if trust == Trust::None {
        return None;
    }
    let cells: Vec<&str> = table.column(column).collect();
    months_with_short_years(table, column)
        .or_else(|| DateStyle::of_numbers(&cells, trust == Trust::Named))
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
