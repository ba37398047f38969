//! Finds a date that is spread over several columns: year, month and day, or the words of
//! `Apr 14, 2026` in a table that is cut at every space.

use crate::input::cells::date::DateStyle;
use crate::input::cells::vocabulary::{
    DAY_NAMES, HOUR_NAMES, MINUTE_NAMES, MONTH_NAMES, SECOND_NAMES, YEAR_NAMES, is_listed,
};
use crate::input::schema::DateColumn;
use crate::input::table::{Header, Table, YEARS, holds_whole_numbers, words_of_date};

/// Columns that are named year, month and perhaps day, hour, minute and second.
pub fn by_names(header: &Header, table: &Table, free: &[usize]) -> Option<DateColumn> {
    let mut date = DateColumn::new(find(YEAR_NAMES, header, free)?, DateStyle::UNSETTLED);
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
    free.iter().copied().find(|&column| is_listed(names, &header.keys[column]))
}

/// A date that starts in column `first` and goes on in the next, whatever their names.
pub fn starting_at(table: &Table, first: usize) -> Option<DateColumn> {
    let (count, style) = if holds_whole_numbers(table, first, YEARS)
        && holds_whole_numbers(table, first + 1, 1..=12)
        && holds_whole_numbers(table, first + 2, 1..=31)
    {
        (3, DateStyle::UNSETTLED)
    } else {
        words_of_date(table, first)?
    };
    let more_date_parts = (first + 1..first + count).collect();
    Some(DateColumn { more_date_parts, ..DateColumn::new(first, style) })
}
