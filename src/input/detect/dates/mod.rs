//! Finds the columns that date the rows, and settles how their cells are read.

mod column;
mod eras;
mod order;
mod style;

use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};

use crate::data::{Place, Timestamp};
use crate::diagnostics::{InputError, ReadingError, ReadingWarning};
use crate::input::cells::date::{DateStyle, SHARED_ABBREVIATIONS, ZoneDoubt};
use crate::input::cells::names;
use crate::input::detect::sample::Sample;
use crate::input::schema::{DateColumn, Schema};
use crate::input::table::SampleRow;
pub use column::{at, distinct_times, find, find_labels, given};
use order::{DateCells, SampledDates};
pub use style::can_only_be_dates;

/// A label with so many digits may be a date.
const DIGITS_OF_DATE: usize = 4;
/// Rows are intraday once one in so many repeats its day. A daily series may have the odd repeat.
const ROWS_A_REPEAT: usize = 64;
/// Even shuffled rows show that before a symbol has had so many days.
const DAYS_OF_DAILY_ROWS: usize = 512;

/// Completes `date` from the sample, and from the whole head where the sample leaves a doubt.
pub fn settle(found: DateColumn, sample: &Sample<'_>) -> Result<DateColumn, InputError> {
    let Sample { table, header, .. } = sample;
    let cells_of = |row: &SampleRow| DateCells {
        day: found.date_text(row).into(),
        time: found.time_text(row).map(Vec::from),
    };
    let last_column = found.columns().max().unwrap_or(0);
    let read_head = || sample.rows_up_to(last_column).map(|row| cells_of(&row)).collect();
    let first = table.rows.iter().map(cells_of).collect();
    let dates = &SampledDates { sample, first, head: LazyCell::new(&read_head) };
    let mut date = DateColumn { time_digits: time_digits(dates), ..found.clone() };
    if sample.date_format(date.column).is_none() && ends_in_offset(&date, &dates.first) {
        date.style = DateStyle::pattern("%Y-%m-%d%z");
    }
    if let DateStyle::Calendar(_) = date.style {
        date = order::settle(&date, dates)?;
        settle_abbreviation(&mut date, dates);
        date.zone_doubt = zone_doubt(&date, dates);
    }
    let times: Vec<Timestamp> = dates.first.iter().filter_map(|row| row.read(&date)).collect();
    if date.is_dated() && times.is_empty() {
        let row = &table.rows[0];
        let problem = ReadingError::DatesDoNotFit {
            column: header.cite(date.column),
            cell: row.cell(date.column).to_owned(),
            format: date.style.name().to_owned(),
            reason: date.style.mismatch(&date.date_text(row)),
        };
        let place = Place { location: row.location(), column: Some(date.column) };
        return Err(InputError::at(place, problem));
    }
    date.shows_clock = date.time.is_some()
        || dates.first.iter().any(|cells| cells.day.contains(&b':'))
        || times.iter().any(|time| time.second_of_day() != 0);
    Ok(date)
}

/// Whether some symbol has several rows a day, in whatever order the rows come.
pub fn shares_days(schema: &Schema, sample: &Sample<'_>) -> bool {
    let Some(date) = schema.date.as_ref().filter(|date| date.shows_clock) else { return false };
    let mut days_by_symbol: HashMap<String, HashSet<i64>> = HashMap::default();
    let mut repeats = 0;
    for (index, row) in sample.rows().enumerate() {
        let Some(time) = date.read_row(&*row) else { continue };
        let symbol = schema.symbol.map_or("", |column| row.cell(column));
        let days = days_by_symbol.entry(symbol.to_owned()).or_default();
        repeats += usize::from(!days.insert(time.day()));
        if days.len() == DAYS_OF_DAILY_ROWS {
            break;
        }
        if repeats * ROWS_A_REPEAT > index {
            return true;
        }
    }
    false
}

/// A warning of an era that was inferred, or of a column of dates that were not understood.
pub fn doubt(schema: &Schema, sample: &Sample<'_>) -> Option<ReadingWarning> {
    let Sample { table, header, overrides, .. } = sample;
    let has_digits = |cell: &str| cell.bytes().filter(u8::is_ascii_digit).count() >= DIGITS_OF_DATE;
    let column = schema.date.as_ref().map_or(0, |date| date.column);
    let looks_dated = match &schema.date {
        Some(date) if date.is_dated() => return date.era().map(ReadingWarning::EraInferred),
        Some(_) if overrides.date_format.is_some() => false,
        Some(_) => table.mostly(column, has_digits) || header.keys.iter().any(|key| key == "year"),
        None => {
            let is_unread = schema.groups.iter().all(|group| !group.columns.contains(&Some(0)));
            is_unread && overrides.columns.is_empty() && names::mentions_time(&header.names[0])
        }
    };
    looks_dated.then(|| ReadingWarning::DatesNotUnderstood { column: schema.cite(column) })
}

/// Whether the dates are days with an offset, as XML writes them: `2024-01-02-05:00`. Unlike a time
/// of day, an offset is a whole hour up to 12, is fixed within a day, and shifts by at most one.
fn ends_in_offset(date: &DateColumn, sample: &[DateCells]) -> bool {
    let hour_of = |row: &DateCells| match row.day.get(10..)? {
        &[b'-', tens @ (b'0' | b'1'), ones @ b'0'..=b'9', b':', b'0', b'0'] => {
            (row.day[4] == b'-').then_some(10 * (tens - b'0') + (ones - b'0'))
        }
        _ => None,
    };
    let Some(hours) = sample.iter().map(hour_of).collect::<Option<Vec<u8>>>() else { return false };
    let changes_within_day = sample
        .windows(2)
        .any(|pair| pair[0].day[..10] == pair[1].day[..10] && pair[0].day != pair[1].day);
    date.time.is_none()
        && !changes_within_day
        && hours.iter().all(|&hour| hour <= 12 && hour.abs_diff(hours[0]) <= 1)
}

/// Gives a shared abbreviation its zone only if the head also has its partner. CST beside CDT is
/// Chicago's; alone it may be China's, and gets no offset.
fn settle_abbreviation(date: &mut DateColumn, dates: &SampledDates<'_>) {
    let DateStyle::Calendar(calendar) = &mut date.style else { return };
    let mut with_letters: Vec<&[u8]> = dates.first.iter().map(DateCells::last).collect();
    with_letters.retain(|cell| cell.iter().any(u8::is_ascii_alphabetic));
    for shared in &SHARED_ABBREVIATIONS {
        if !with_letters.iter().any(|cell| shared.is_in(cell) || shared.is_partner_in(cell)) {
            continue;
        }
        let has_name = dates.head.iter().any(|row| shared.is_in(row.last()));
        let has_partner = dates.head.iter().any(|row| shared.is_partner_in(row.last()));
        // Keep GMT alone as a fixed offset: several zones use it, so it does not tell which.
        if has_partner && (has_name || shared.partner != "GMT") {
            calendar.abbreviation = Some(shared);
            date.open_abbreviation = None;
            return;
        }
        if has_name && !dates.sample.head.is_whole() {
            date.open_abbreviation.get_or_insert(shared);
        }
    }
}

/// The whole head is looked through only for `EST`, since the sample may end before the summer.
fn zone_doubt(date: &DateColumn, dates: &SampledDates<'_>) -> Option<ZoneDoubt> {
    let word = ZoneDoubt::word_in(dates.first.last()?.last())?;
    let rows = if word == "EST" { &*dates.head } else { &dates.first };
    rows.iter().find_map(|row| ZoneDoubt::of(row.last(), row.read(date)?))
}

/// How many digits of `hhmmss` a bare time fills: 6 for one such as `93000`, 2 for whole hours.
fn time_digits(dates: &SampledDates<'_>) -> Option<usize> {
    let (digits, _) = longest_bare_time(&dates.first)?;
    // Only short times need the whole head, which may have longer ones.
    let rows = if digits > 4 { &dates.first } else { &*dates.head };
    // Within one day, small numbers may be the minutes after midnight.
    let spans_days = rows.iter().any(|row| row.day != rows[0].day);
    match longest_bare_time(rows)? {
        (5 | 6, _) => Some(6),
        (1 | 2, ..=24) if spans_days => Some(2),
        _ => None,
    }
}

/// The number of digits, and the value, of the longest time that is a bare number.
fn longest_bare_time(rows: &[DateCells]) -> Option<(usize, u32)> {
    let times = rows.iter().filter_map(|row| str::from_utf8(row.time.as_deref()?).ok());
    times.filter_map(|time| Some((time.len(), time.parse().ok()?))).max()
}
