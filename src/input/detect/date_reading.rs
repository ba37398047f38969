//! Settles how the cells of the chosen date column are read.

use std::cell::OnceCell;

use super::date_order::{self, DateCells};
use crate::data::{Place, Timestamp};
use crate::diagnostics::{InputError, ReadingError};
use crate::input::cells::date::{Calendar, DateStyle, Order, SHARED_ABBREVIATIONS};
use crate::input::cells::names;
use crate::input::overrides::Overrides;
use crate::input::schema::{DateColumn, Schema};
use crate::input::table::{Head, Table};

/// Completes `date` from the sample, and from the whole head where the sample leaves a doubt.
pub fn settle(
    mut date: DateColumn,
    schema: &Schema,
    table: &Table,
    head: Head<'_>,
    overrides: &Overrides,
) -> Result<DateColumn, InputError> {
    let sample: Vec<DateCells> = table.rows.iter().map(|row| DateCells::of(&date, row)).collect();
    let head = HeadDates { head, date: date.clone(), cells: OnceCell::new() };
    date.time_digits = time_digits(&sample, &head);
    date.looks_dated = overrides.date_format.is_none() && looks_dated(&date, schema, table);
    if overrides.date_format.is_none() && ends_in_offset(&date, &sample) {
        date.style = DateStyle::Pattern("%Y-%m-%d%z".into());
    }
    if let DateStyle::Calendar(Calendar { order, .. }) = date.style {
        let orders = if overrides.date_format.is_some() { &[order][..] } else { &Order::ALL };
        date = match date_order::settle_by_sample(&date, orders, &sample) {
            Ok(settled) => settled,
            Err(open_orders) => {
                let is_whole = head.head.is_whole();
                date_order::settle(&date, &open_orders, head.cells(), &schema.names, is_whole)?
            }
        };
        settle_abbreviation(&mut date, &sample, &head);
    }
    let times: Vec<Timestamp> = sample.iter().filter_map(|cells| cells.read(&date)).collect();
    if date.is_dated() && times.is_empty() {
        let row = &table.rows[0];
        let problem = ReadingError::DatesDoNotFit {
            column: schema.cite(date.column),
            cell: row.cell(date.column).to_owned(),
            format: date.style.name().to_owned(),
            reason: date.style.mismatch(&date.date_text(row)),
        };
        let place = Place { location: row.location(), column: Some(date.column) };
        return Err(InputError::at(place, problem));
    }
    date.shows_clock = date.time.is_some()
        || sample.iter().any(|cells| cells.day.contains(&b':'))
        || times.iter().any(|time| time.second_of_day() != 0);
    date.is_intraday =
        date.shows_clock && times.windows(2).any(|pair| pair[0].day() == pair[1].day());
    Ok(date)
}

/// The date cells of the whole head, read when they are first asked for.
struct HeadDates<'a> {
    head: Head<'a>,
    date: DateColumn,
    cells: OnceCell<Vec<DateCells>>,
}

impl HeadDates<'_> {
    fn cells(&self) -> &[DateCells] {
        self.cells.get_or_init(|| {
            let mut cells = Vec::new();
            self.head.scan(|row| {
                cells.push(DateCells::of(&self.date, row));
                true
            });
            cells
        })
    }
}

/// Whether the dates are days with an offset, as XML writes them: `2024-01-02-05:00`. Were that a
/// time of day, it would change within a day, or not be a whole hour behind Greenwich.
fn ends_in_offset(date: &DateColumn, sample: &[DateCells]) -> bool {
    let mut hours = Vec::new();
    for row in sample {
        match row.day.get(10..) {
            Some(&[b'-', tens @ (b'0' | b'1'), ones @ b'0'..=b'9', b':', b'0', b'0'])
                if row.day[4] == b'-' =>
            {
                hours.push(10 * (tens - b'0') + (ones - b'0'));
            }
            _ => return false,
        }
    }
    let Some(&first) = hours.first() else { return false };
    let changes_within_day = sample
        .windows(2)
        .any(|pair| pair[0].day[..10] == pair[1].day[..10] && pair[0].day != pair[1].day);
    date.time.is_none()
        && !changes_within_day
        && hours.iter().all(|&hour| hour <= 12 && hour.abs_diff(first) <= 1)
}

/// CST is Chicago's in a file that also has CDT. Alone it may be China's, and gets no offset.
fn settle_abbreviation(date: &mut DateColumn, sample: &[DateCells], head: &HeadDates<'_>) {
    let DateStyle::Calendar(calendar) = &mut date.style else { return };
    for shared in &SHARED_ABBREVIATIONS {
        let mut sampled = sample.iter().map(DateCells::last);
        if !sampled.any(|cell| shared.is_in(cell) || shared.is_partner_in(cell)) {
            continue;
        }
        let has_name = head.cells().iter().any(|row| shared.is_in(row.last()));
        let has_partner = head.cells().iter().any(|row| shared.is_partner_in(row.last()));
        // GMT is not Ireland's alone, as CDT is Chicago's.
        if has_partner && (has_name || shared.partner != "GMT") {
            calendar.abbreviation = Some(shared);
            date.open_abbreviation = None;
            return;
        }
        if has_name && !head.head.is_whole() {
            date.open_abbreviation.get_or_insert(shared);
        }
    }
}

fn looks_dated(date: &DateColumn, schema: &Schema, table: &Table) -> bool {
    table.mostly(date.column, |cell| cell.bytes().filter(u8::is_ascii_digit).count() >= 4)
        || schema.names.iter().any(|name| names::key(name) == "year")
}

/// 6 for times such as `93000`, and 2 for whole hours.
fn time_digits(sample: &[DateCells], head: &HeadDates<'_>) -> Option<usize> {
    let (digits, _) = longest_bare_time(sample)?;
    if digits > 4 {
        return (digits <= 6).then_some(6);
    }
    let rows = head.cells();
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
