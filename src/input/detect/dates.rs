//! Which column holds the dates, and in what style.

use foldhash::HashSet;

use super::header::Header;
use super::names::{self, Meaning};
use super::table::{Table, is_written_date, is_written_time};
use crate::data::{DAY, Timestamp, date_of_day};
use crate::input::date::{DateStyle, Order, epoch_power, parse_time, whole_and_nanos};
use crate::input::number;
use crate::input::schema::DateColumn;

/// The best column of true dates, by name and by how well it tells the rows apart.
pub fn find(
    header: &Header,
    table: &Table,
    free: &[usize],
    chosen: Option<&DateStyle>,
) -> Option<DateColumn> {
    let named = |at: usize| matches!(header.meaning(at), Some(Meaning::Date | Meaning::Time));
    let candidates = free.iter().filter_map(|&at| {
        let trust = match header.meaning(at) {
            _ if named(at) || names::mentions_time(&header.names[at]) => Trust::Named,
            None if at == 0 && table.width > 1 && names::prices_named(&header.names[..1]) == 0 => {
                Trust::Likely
            }
            None if counts_only_time(table, at) => Trust::Likely,
            _ => Trust::None,
        };
        let style = match chosen {
            Some(DateStyle::Label) => None,
            Some(style) => {
                let reads = |cell: &str| style.parse(cell.as_bytes(), None).is_some();
                (trust != Trust::None || table.mostly(at, is_written_date))
                    .then(|| style.clone())
                    .filter(|_| table.mostly(at, reads))
            }
            None => style_of(table, at, trust),
        }?;
        Some(with_time(DateColumn::new(at, style), header, table, free))
    });
    let candidates: Vec<DateColumn> = candidates.collect();
    if candidates.len() < 2 {
        return candidates.into_iter().next();
    }
    let distinct = |date: &DateColumn| {
        let cells =
            table.rows.iter().map(|row| (row.cell(date.column), date.time.map(|at| row.cell(at))));
        cells.collect::<HashSet<_>>().len()
    };
    let is_ragged = |date: &DateColumn| {
        let read = |cell: &str| date.style.parse(cell.as_bytes(), None);
        table.mostly(date.column, |cell| {
            read(cell).is_some_and(|stamp| stamp.millis() % 60_000 != 0)
        })
    };
    let on_grid = candidates.iter().filter(|date| !is_ragged(date));
    let finest_grid =
        on_grid.filter(|date| names::mentions_time(&header.names[date.column])).map(distinct).max();
    candidates.into_iter().min_by_key(|date| {
        let distinct = distinct(date);
        // The time of a bar's last trade gives way to the bar's own.
        let is_trade_time = is_ragged(date) && Some(distinct) <= finest_grid;
        let counted = !matches!(date.style, DateStyle::Calendar { .. });
        let rank =
            header.meanings[date.column].filter(|_| named(date.column)).map(|name| name.rank);
        // Where `timeOpen` and the `timestamp` of the close are both given, the first is meant.
        (is_trade_time, rank.is_none(), std::cmp::Reverse(distinct), counted, date.column)
    })
}

/// How far a column of bare numbers may be taken for dates.
#[derive(Clone, Copy, PartialEq)]
pub enum Trust {
    Named,
    /// It stands first, or its values speak for it.
    Likely,
    None,
}

/// Whether a column's bare numbers are dates beyond any chance, wherever it stands: all valid
/// `yyyymmdd`, or epoch times since 1990 that run one way in whole minutes.
fn counts_only_time(table: &Table, column: usize) -> bool {
    let read = |style: DateStyle| -> Option<Vec<i64>> {
        table.column(column).map(|cell| Some(style.parse(cell.as_bytes(), None)?.seconds)).collect()
    };
    let Some(first) = table.column(column).next().and_then(|cell| cell.parse().ok()) else {
        return false;
    };
    let is_compact = table.column(column).all(|cell| cell.len() == 8)
        && read(DateStyle::calendar(Order::Ymd)).is_some_and(|days| days.len() >= 3);
    let keeps_time = |seconds: Vec<i64>| {
        let recent = 20 * 365 * DAY..Timestamp::now().seconds + DAY;
        seconds.len() >= 3
            && seconds[0] != seconds[seconds.len() - 1]
            && (seconds.is_sorted() || seconds.iter().rev().is_sorted())
            && seconds.iter().all(|second| recent.contains(second) && second % 60 == 0)
    };
    is_compact || read(DateStyle::Epoch(epoch_power(first))).is_some_and(keeps_time)
}

/// `Dec 23` may be a day with no year. It is a month if the rows step by months into `Jan 24`.
fn months_with_short_years(table: &Table, column: usize) -> Option<DateStyle> {
    let steps_by_months = |style: &DateStyle| {
        let read = |cell: &str| Some(style.parse(cell.as_bytes(), None)?.day());
        let mut days: Vec<i64> = table.column(column).filter_map(read).collect();
        days.dedup();
        let is_month = |pair: &&[i64]| (28..=31).contains(&pair[0].abs_diff(pair[1]));
        let months = || days.windows(2).filter(is_month);
        months().count() >= 2
            && 5 * months().count() >= 4 * (days.len() - 1)
            && months().any(|pair| date_of_day(pair[0]).year() != date_of_day(pair[1]).year())
    };
    let first = table.column(column).next()?;
    let joint = first.get(3..first.len().checked_sub(2)?).filter(|joint| joint.len() <= 2)?;
    let is_plain = joint.bytes().all(|byte| b" -/'.".contains(&byte));
    is_plain.then(|| DateStyle::Pattern(format!("%b{joint}%y"))).filter(steps_by_months)
}

pub fn style_of(table: &Table, column: usize, trust: Trust) -> Option<DateStyle> {
    if table.mostly(column, is_written_date) {
        return Some(DateStyle::calendar(Order::Ymd));
    }
    if trust == Trust::None {
        return None;
    }
    if let Some(style) = months_with_short_years(table, column) {
        return Some(style);
    }
    let counts: Vec<(&str, i64)> = table
        .column(column)
        .filter_map(|cell| Some((cell, whole_and_nanos(cell.as_bytes())?.0)))
        .collect();
    if 2 * counts.len() <= table.column(column).count() {
        return None;
    }
    let nearly_all = |style: &DateStyle| {
        10 * counts.iter().filter(|(cell, _)| style.parse(cell.as_bytes(), None).is_some()).count()
            >= 9 * counts.len()
    };
    let sizes = || counts.iter().map(|(_, count)| count.saturating_abs());
    let (least, most) = (sizes().min()?, sizes().max()?);
    let steps_by_one = counts.windows(2).all(|pair| pair[0].1.abs_diff(pair[1].1) == 1);
    let is_year_month = |(_, count): &(&str, i64)| {
        (190_001..210_000).contains(count) && (1..=12).contains(&(count % 100))
    };
    // `1130304` counts its year from 1900 or from 1911, and is no time in January 1970.
    let has_three_digit_year = |(_, count): &(&str, i64)| {
        (1_000_000..2_000_000).contains(count)
            && (1..=12).contains(&(count / 100 % 100))
            && (1..=31).contains(&(count % 100))
    };
    let calendar = DateStyle::calendar(Order::Ymd);
    // Ten digits from 2000 to 2029 as an epoch can also spell an hour in the 1600s to 1800s.
    let recent_epoch = (900_000_000..1_900_000_000).contains(&most);
    if counts.iter().all(is_year_month) && (counts.len() > 12 || !nearly_all(&calendar)) {
        Some(DateStyle::Pattern("%Y%m".into()))
    } else if !recent_epoch && Order::ALL.map(DateStyle::calendar).iter().any(nearly_all) {
        Some(calendar)
    } else if least >= 3_000
        && most < 80_000
        && (trust == Trust::Named || (least >= 20_000 && !steps_by_one))
    {
        Some(DateStyle::Serial)
    } else if counts.iter().all(has_three_digit_year) {
        None
    } else if most >= if trust == Trust::Named { 1_000_000 } else { 100_000_000 } {
        Some(DateStyle::Epoch(epoch_power(if least >= 100_000_000_000 { least } else { most })))
    } else {
        None
    }
}

/// Adds the column that holds the time of day, if the dates have none of their own.
pub fn with_time(
    mut date: DateColumn,
    header: &Header,
    table: &Table,
    free: &[usize],
) -> DateColumn {
    let is_time = |&at: &usize| {
        let named = header.meaning(at) == Some(Meaning::Time);
        let plausible =
            at == date.column + 1 || header.names[at].to_lowercase().starts_with("time");
        at != date.column
            && (named && table.mostly(at, |cell| parse_time(cell.as_bytes()).is_some())
                || plausible && table.mostly(at, is_written_time))
    };
    let has_own_time = |cell: &str| {
        let read =
            |order| DateStyle::Calendar { order, latest_year: 2000 }.parse(cell.as_bytes(), None);
        Order::ALL.into_iter().find_map(read).is_some_and(|stamp| stamp.second_of_day() != 0)
    };
    date.time = free.iter().copied().find(is_time);
    if date.time.is_some()
        && (matches!(date.style, DateStyle::Epoch(_))
            || table.column(date.column).any(has_own_time))
    {
        date.time = None;
    }
    date
}

/// A column of labels: one named for dates, or else words in the first column.
pub fn find_labels(header: &Header, table: &Table, free: &[usize]) -> Option<DateColumn> {
    let named =
        free.iter().find(|&&at| matches!(header.meaning(at), Some(Meaning::Date | Meaning::Time)));
    let words_first = || {
        let distinct = table.column(0).collect::<HashSet<_>>().len();
        let is_word = |cell: &str| !number::is_number(cell.as_bytes());
        let unclaimed = header.meaning(0).is_none() && names::prices_named(&header.names[..1]) == 0;
        free.first().filter(|&&at| {
            at == 0
                && table.width > 1
                && unclaimed
                && table.mostly(0, is_word)
                && 2 * distinct > table.rows.len()
        })
    };
    named.or_else(words_first).map(|&at| DateColumn::new(at, DateStyle::Label))
}
