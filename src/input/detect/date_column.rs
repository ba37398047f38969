//! Chooses the column that dates the rows, and the one with their time of day.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::date_parts;
use super::date_style::{Trust, can_only_be_dates, style_of};
use crate::input::cells::date::{
    DateStyle, is_written_date, is_written_time, may_be_time, parse_any_order,
};
use crate::input::cells::names::mentions_time;
use crate::input::cells::vocabulary::Meaning;
use crate::input::schema::DateColumn;
use crate::input::table::{Header, Table, words_of_date};

/// The best column of true dates among the `free` ones. `chosen` is `--date-format`.
pub fn find(
    header: &Header,
    table: &Table,
    free: &[usize],
    chosen: Option<&DateStyle>,
) -> Option<DateColumn> {
    let mut candidates = Vec::new();
    for &column in free {
        let trust = trust_in(header, table, column);
        let style = match chosen {
            None => style_of(table, column, trust),
            Some(style) => {
                let may_be_dates = trust != Trust::None || table.mostly(column, is_written_date);
                let fits = may_be_dates && table.mostly(column, |cell| style.reads(cell));
                fits.then(|| style.clone())
            }
        };
        if let Some(style) = style {
            candidates.push(with_time(DateColumn::new(column, style), header, table, free));
        }
    }
    let in_parts = date_parts::by_names(header, table, free).or_else(|| in_words(table, free));
    if let Some(date) = in_parts
        && chosen != Some(&DateStyle::Label)
    {
        candidates.retain(|other| !date.uses(other.column));
        candidates.push(if date.time.is_some() {
            date
        } else {
            with_time(date, header, table, free)
        });
    }
    if candidates.len() < 2 {
        return candidates.pop();
    }
    choose(candidates, header, table)
}

fn in_words(table: &Table, free: &[usize]) -> Option<DateColumn> {
    let column = free.iter().take(2).find(|&&column| words_of_date(table, column).is_some())?;
    date_parts::starting_at(table, *column)
}

fn trust_in(header: &Header, table: &Table, column: usize) -> Trust {
    if header.names_time(column) || mentions_time(&header.names[column]) {
        return Trust::Named;
    }
    let stands_first = column == 0 && table.width > 1 && header.is_unknown(0);
    if stands_first || (header.meaning(column).is_none() && can_only_be_dates(table, column)) {
        return Trust::Likely;
    }
    Trust::None
}

/// What speaks against a column of dates. Less is better, and earlier fields count first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Drawbacks {
    /// It gives the time of each bar's last trade, and another column gives the bar's own.
    is_trade_time: bool,
    /// It counts days or seconds from an origin that is not known, and another column is as fine.
    is_doubtful_count: bool,
    is_unnamed: bool,
    distinct_times: Reverse<usize>,
    is_count: bool,
    is_in_parts: bool,
    /// Of `timeOpen` and the `timestamp` of the close, the first is meant.
    column: usize,
}

fn choose(candidates: Vec<DateColumn>, header: &Header, table: &Table) -> Option<DateColumn> {
    let mut most_bar_times = 0;
    let mut most_calendar_times = 0;
    for date in &candidates {
        if matches!(date.style, DateStyle::Calendar(_)) {
            most_calendar_times = most_calendar_times.max(distinct_times(date, table));
        }
        if mentions_time(&header.names[date.column]) && !is_off_the_minute(date, table) {
            most_bar_times = most_bar_times.max(distinct_times(date, table));
        }
    }
    candidates.into_iter().min_by_key(|date| {
        let distinct = distinct_times(date, table);
        Drawbacks {
            is_trade_time: is_off_the_minute(date, table) && distinct <= most_bar_times,
            is_doubtful_count: is_doubtful_count(date, table) && distinct <= most_calendar_times,
            is_unnamed: !header.names_time(date.column) && date.has_whole_cells(),
            distinct_times: Reverse(distinct),
            is_count: !matches!(date.style, DateStyle::Calendar(_)),
            is_in_parts: !date.has_whole_cells(),
            column: date.column,
        }
    })
}

fn distinct_times(date: &DateColumn, table: &Table) -> usize {
    let mut seen = HashSet::default();
    for row in &table.rows {
        seen.insert((date.date_text(row), date.time_text(row)));
    }
    seen.len()
}

/// Day numbers start in 1900, 1960 or 1970 by the program, and a small count of seconds anywhere.
fn is_doubtful_count(date: &DateColumn, table: &Table) -> bool {
    match date.style {
        DateStyle::Serial => true,
        DateStyle::Epoch(_) => table.mostly(date.column, |cell| cell.len() < 9),
        _ => false,
    }
}

fn is_off_the_minute(date: &DateColumn, table: &Table) -> bool {
    table.mostly(date.column, |cell| {
        date.style.parse(cell.as_bytes(), None).is_some_and(|time| time.millis() % 60_000 != 0)
    })
}

/// Adds the column that holds the time of day, if the dates have none of their own.
pub fn with_time(date: DateColumn, header: &Header, table: &Table, free: &[usize]) -> DateColumn {
    let mut time = free.iter().copied().find(|&at| holds_time_of(&date, at, header, table));
    if time.is_some() && has_own_time(&date, table) {
        time = None;
    }
    DateColumn { time, ..date }
}

fn holds_time_of(date: &DateColumn, column: usize, header: &Header, table: &Table) -> bool {
    if date.uses(column) {
        return false;
    }
    // Only under the name of a time may a bare `930` be one.
    if header.meaning(column) == Some(Meaning::Time) {
        return table.mostly(column, may_be_time);
    }
    let is_likely = (column > 0 && date.uses(column - 1))
        || header.names[column].to_lowercase().starts_with("time");
    is_likely && table.mostly(column, is_written_time)
}

fn has_own_time(date: &DateColumn, table: &Table) -> bool {
    let mut times = table.column(date.column).filter_map(parse_any_order);
    matches!(date.style, DateStyle::Epoch(_)) || times.any(|time| time.second_of_day() != 0)
}

/// A column of labels: one named for dates, or else words in the first column.
pub fn find_labels(header: &Header, table: &Table, free: &[usize]) -> Option<DateColumn> {
    if let Some(&column) = free.iter().find(|&&column| header.names_time(column)) {
        return Some(DateColumn::new(column, DateStyle::Label));
    }
    let labels_rows = free.first() == Some(&0)
        && table.width > 1
        && header.is_unknown(0)
        && table.holds_words(0)
        && 2 * table.column(0).collect::<HashSet<_>>().len() > table.rows.len();
    labels_rows.then(|| DateColumn::new(0, DateStyle::Label))
}
