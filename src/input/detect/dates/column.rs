//! Chooses the column or columns that date the rows, and the one with their time of day.

use std::cmp::Reverse;

use foldhash::HashSet;

use super::style::{can_only_be_dates, style_of};
use crate::input::cells::date::{
    DateStyle, is_written_date, is_written_time, may_be_time, parse_any_order,
};
use crate::input::cells::names::mentions_time;
use crate::input::cells::vocabulary::{
    DAY_NAMES, HOUR_NAMES, MINUTE_NAMES, MONTH_NAMES, Meaning, SECOND_NAMES, YEAR_NAMES, is_listed,
};
use crate::input::detect::sample::Sample;
use crate::input::schema::DateColumn;
use crate::input::table::{Header, Table, YEARS, holds_whole_numbers, words_of_date};

/// An epoch time has at least this many digits from 1973 on.
const DIGITS_OF_EPOCH: usize = 9;

/// The best column of true dates among the `free` ones.
pub fn find(sample: &Sample<'_>, free: &[usize]) -> Option<DateColumn> {
    let Sample { table, header, .. } = sample;
    let columns = free.iter().copied().filter(|&column| may_hold_dates(sample, column));
    let mut candidates: Vec<DateColumn> = columns.filter_map(|at| in_column(sample, at)).collect();
    let in_words = || {
        let first = free.iter().take(2).find(|&&column| words_of_date(table, column).is_some())?;
        starting_at(table, *first)
    };
    if sample.overrides.date_format != Some(DateStyle::Label)
        && let Some(date) = in_named_parts(header, table, free).or_else(in_words)
    {
        candidates.retain(|other| !date.uses(other.column));
        candidates.push(date);
    }
    let mut candidates: Vec<DateColumn> =
        candidates.into_iter().map(|date| with_time(date, sample, free)).collect();
    if candidates.len() < 2 {
        return candidates.pop();
    }
    choose(candidates, header, table)
}

/// Columns that are named year, month and perhaps day, hour, minute and second.
fn in_named_parts(header: &Header, table: &Table, free: &[usize]) -> Option<DateColumn> {
    let find = |names| free.iter().copied().find(|&column| is_listed(names, &header.keys[column]));
    let mut date = DateColumn::new(find(YEAR_NAMES)?, DateStyle::UNSETTLED);
    date.more_date_parts.push(find(MONTH_NAMES)?);
    if let Some(day) = find(DAY_NAMES) {
        date.more_date_parts.push(day);
        if let Some(hour) = find(HOUR_NAMES)
            && let Some(minute) = find(MINUTE_NAMES)
            && holds_whole_numbers(table, minute, 0..=59)
        {
            date.time = Some(hour);
            date.more_time_parts.push(minute);
            date.more_time_parts.extend(find(SECOND_NAMES));
        }
    }
    let dated_rows = table.rows.iter().filter(|&row| date.read_row(row).is_some()).count();
    (2 * dated_rows > table.rows.len()).then_some(date)
}

/// A date that starts in column `first` and goes on in the next, whatever their names.
fn starting_at(table: &Table, first: usize) -> Option<DateColumn> {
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

/// The dates that start in a column with no name.
pub fn at(sample: &Sample<'_>, column: usize) -> Option<DateColumn> {
    let in_parts = || starting_at(sample.table, column);
    in_column(sample, column)
        .or_else(|| in_parts().filter(|_| sample.date_format(column).is_none()))
}

fn in_column(sample: &Sample<'_>, column: usize) -> Option<DateColumn> {
    let Sample { table, header, .. } = sample;
    let style = match sample.date_format(column) {
        Some(style) => table.mostly(column, |cell| style.reads(cell)).then(|| style.clone()),
        None => style_of(sample, column, header.speaks_of_time(column)),
    };
    Some(DateColumn::new(column, style?))
}

/// The dates, or else the labels, in the column that `--columns` gives.
pub fn given(sample: &Sample<'_>, column: usize, free: &[usize]) -> DateColumn {
    let table = sample.table;
    let style = sample.date_format(column).cloned().or_else(|| style_of(sample, column, true));
    let date = style.map(|it| DateColumn::new(column, it)).or_else(|| starting_at(table, column));
    with_time(date.unwrap_or(DateColumn::new(column, DateStyle::Label)), sample, free)
}

/// A column of labels: one named for dates, or else words in the first column that mostly differ.
pub fn find_labels(sample: &Sample<'_>, free: &[usize]) -> Option<DateColumn> {
    let Sample { table, header, .. } = sample;
    let first_labels_rows = || {
        free.first() == Some(&0)
            && table.width > 1
            && header.is_unknown(0)
            && table.holds_words(0)
            && 2 * table.column(0).collect::<HashSet<_>>().len() > table.rows.len()
    };
    let named = free.iter().copied().find(|&column| header.names_time(column));
    let column = named.or_else(|| first_labels_rows().then_some(0))?;
    let style = sample.date_format(column).cloned().unwrap_or(DateStyle::Label);
    Some(with_time(DateColumn::new(column, style), sample, free))
}

/// Bare numbers are taken for dates only by their name, by their place or beyond any chance.
fn may_hold_dates(sample: &Sample<'_>, column: usize) -> bool {
    let Sample { table, header, .. } = sample;
    header.speaks_of_time(column)
        || (column == 0 && table.width > 1 && header.is_unknown(0))
        || (header.meaning(column).is_none() && can_only_be_dates(sample, column))
        || table.mostly(column, is_written_date)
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
    /// The earlier column wins, as `timeOpen` does over the `timestamp` of the close.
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

/// How many different dates and times the sampled rows have.
pub fn distinct_times(date: &DateColumn, table: &Table) -> usize {
    let times = table.rows.iter().map(|row| (date.date_text(row), date.time_text(row)));
    times.collect::<HashSet<_>>().len()
}

/// Whether the dates are counted from an origin that is not certain. Programs count days from 1900,
/// 1960 or 1970, and a small count of seconds may start anywhere.
fn is_doubtful_count(date: &DateColumn, table: &Table) -> bool {
    match date.style {
        DateStyle::Serial => true,
        DateStyle::Epoch(_) => table.mostly(date.column, |cell| cell.len() < DIGITS_OF_EPOCH),
        _ => false,
    }
}

fn is_off_the_minute(date: &DateColumn, table: &Table) -> bool {
    table.mostly(date.column, |cell| {
        date.style.parse(cell.as_bytes(), None).is_some_and(|time| time.millis() % 60_000 != 0)
    })
}

/// Adds the column that holds the time of day, if the dates have none of their own.
fn with_time(mut date: DateColumn, sample: &Sample<'_>, free: &[usize]) -> DateColumn {
    let Sample { table, header, .. } = sample;
    let holds_time = |&column: &usize| {
        // Only under the name of a time may a bare `930` be one.
        if header.meaning(column) == Some(Meaning::Time) {
            return table.mostly(column, may_be_time);
        }
        let is_likely = (column > 0 && date.uses(column - 1))
            || header.names[column].get(..4).is_some_and(|it| it.eq_ignore_ascii_case("time"));
        is_likely && table.mostly(column, is_written_time)
    };
    let found = free.iter().copied().filter(|&column| !date.uses(column)).find(holds_time);
    date.time = date.time.or(found.filter(|_| !has_own_time(&date, table)));
    date
}

fn has_own_time(date: &DateColumn, table: &Table) -> bool {
    let mut times = table.column(date.column).filter_map(parse_any_order);
    matches!(date.style, DateStyle::Epoch(_)) || times.any(|time| time.second_of_day() != 0)
}
