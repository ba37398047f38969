//! Reads a calendar, `[symbol,]date[,when]`, from a table with any other columns beside those.
//!
//! A list that was typed by hand may mix its separators and leave out its symbols. So a row that
//! does not fit the table's columns is read as a line of words.

use std::ops::Range;
use std::path::Path;

use super::calendar::{CalendarEntry, EventCalendar};
use super::layout::cell_text;
use super::table::SideTable;
use super::values::read_dates;
use super::when::{MarketHours, Timing};
use crate::data::{Location, Place, date_of_day};
use crate::diagnostics::{InputError, SideTableError};
use crate::input::cells::date::{is_month, is_written_date, parse_any_order};
use crate::input::cells::delimiter::Delimiter;
use crate::input::cells::number::is_number;
use crate::input::typed::GridRow;

/// These win over a plain `date`, which beside one of them is the end of the fiscal period.
const DATE_NAMES: &str = "earningsdate reportdate reporteddate reportingdate announcementdate \
    announcedate eventdate releasedate nextearningsdate anndats rdq";
const WHEN_NAMES: &str = "when timing timeofday timeoftheday beforeaftermarket beforeafter \
    reporttime earningstime earningscalltime calltime releasetime announcementtime eventtime \
    anntims session time hour";

/// A date has at most so many words: `Wednesday 31 January 2024`.
const WORDS_OF_A_DATE: usize = 4;

/// Reads the calendar in a file of any format.
pub fn read_calendar(path: &Path, clock: &MarketHours) -> anyhow::Result<EventCalendar> {
    let table = SideTable::read(path, &[DATE_NAMES, WHEN_NAMES])?;
    let mut calendar = calendar_of(&table, clock).map_err(|error| table.origin().error(error))?;
    calendar.origin = table.origin().clone();
    Ok(calendar)
}

/// Reads a date and perhaps a `when`, as in `2024-01-31 amc` or `2024-01-31T16:05`.
pub fn parse_entry(text: &str, clock: &MarketHours) -> Option<CalendarEntry> {
    let written = WrittenEntry::in_line(text, Place::default())?;
    let time = read_dates(&[&written.date], |_| written.place).ok()?[0];
    let settled = clock.settle(time, Timing::parse(&written.when)?);
    written.symbol.is_empty().then(|| CalendarEntry::new("", settled, None))
}

fn calendar_of(table: &SideTable, clock: &MarketHours) -> Result<EventCalendar, InputError> {
    let columns = CalendarColumns::find(table)?;
    let mut written = Vec::new();
    for row in (0..table.len()).map(|row| table.row(row)) {
        written.push(read_row(table, row, columns.as_ref())?);
    }
    // A line with other separators than the rest can pass for a title or a footnote.
    written.extend(
        table.outer_rows().filter_map(WrittenEntry::in_words).filter(WrittenEntry::is_clear),
    );

    let dates: Vec<&str> = written.iter().map(|entry| entry.date.as_str()).collect();
    let times = read_dates(&dates, |index| written[index].place)?;
    let mut calendar = EventCalendar::default();
    for (WrittenEntry { symbol, when, place, .. }, time) in written.into_iter().zip(times) {
        let Some(timing) = Timing::parse(&when) else {
            return Err(InputError::at(place.location, SideTableError::NotWhen(when)));
        };
        calendar.push(CalendarEntry::new(&symbol, clock.settle(time, timing), Some(place)));
    }
    Ok(calendar)
}

fn read_row(
    table: &SideTable,
    row: GridRow<'_>,
    columns: Option<&CalendarColumns>,
) -> Result<WrittenEntry, InputError> {
    // Spaces also stand inside `4:05 PM`, and a comment may hold anything.
    let has_comment = (0..row.width).any(|column| cell_text(row, column).contains('#'));
    let is_list =
        table.name(3).is_empty() && (table.delimiter == Delimiter::EVERY_SPACE || has_comment);
    if is_list && let Some(entry) = WrittenEntry::in_words(row).filter(WrittenEntry::is_clear) {
        return Ok(entry);
    }
    let entry = columns.and_then(|columns| columns.read(row));
    entry.or_else(|| WrittenEntry::in_words(row)).ok_or_else(|| {
        InputError::at(Location::of_row(row.number), SideTableError::NotEntry(line_of(row)))
    })
}

fn line_of(row: GridRow<'_>) -> String {
    (0..row.width).map(|column| cell_text(row, column)).collect::<Vec<_>>().join(",")
}

/// Whether some words are a whole date. Tickers may be digits, so `200102` is none, and neither is
/// `7203 Jan 17`.
fn is_date(words: &str) -> bool {
    const YEARS: Range<i16> = 1800..2200;
    let Some(time) = parse_any_order(words) else { return false };
    (words.len() >= "yyyymmdd".len() || is_written_date(words))
        && !is_month(words)
        && (!words.contains(' ') || YEARS.contains(&date_of_day(time.day()).year()))
}

struct CalendarColumns {
    symbol: Option<usize>,
    date: usize,
    when: Option<usize>,
    /// The dates are bare numbers, such as times since 1970.
    are_counts: bool,
}

impl CalendarColumns {
    /// `None` if no one column holds the dates.
    fn find(table: &SideTable) -> Result<Option<Self>, InputError> {
        let Some(date) = table.named(DATE_NAMES).first().copied().or_else(|| table.date_column())
        else {
            let has_both = |first, second| {
                (0..table.len())
                    .any(|row| [first, second].iter().all(|&at| is_date(table.text(row, at))))
            };
            return match table.date_columns()[..] {
                [first, second, ..] if table.has_header() && has_both(first, second) => {
                    let (first, second) = (table.cite(first), table.cite(second));
                    Err(InputError::new(SideTableError::SeveralDates { first, second }))
                }
                _ => Ok(None),
            };
        };
        let mut symbol = table.symbol_column().filter(|&column| column != date);
        let holds_timings = |&column: &usize| {
            // AMC and BMO are tickers too.
            let is_symbol = symbol == Some(column) && (table.has_header() || column < date);
            column != date
                && !is_symbol
                && table.mostly(column, |cell| Timing::parse(cell).is_some())
        };
        let mut when = (table.named(WHEN_NAMES).into_iter().find(|&column| column != date))
            .or_else(|| (0..table.width()).find(holds_timings));
        if when == symbol {
            symbol = None;
        }
        // With no header, the word after a symbol and a date can only be the `when`.
        if when.is_none() && !table.has_header() && symbol == Some(0) && date == 1 {
            when = Some(2).filter(|&column| !table.mostly(column, is_number));
        }
        let are_counts =
            table.date_columns().contains(&date) && !table.mostly(date, is_written_date);
        Ok(Some(Self { symbol, date, when, are_counts }))
    }

    /// `None` if the row has no date in its column.
    fn read(&self, row: GridRow<'_>) -> Option<WrittenEntry> {
        let text = |column: Option<usize>| column.map_or("", |at| cell_text(row, at)).to_owned();
        let date = text(Some(self.date));
        let is_count = self.are_counts && is_number(&date);
        if !is_count && !is_date(&date) {
            return None;
        }
        let place = Place { location: Location::of_row(row.number), column: Some(self.date) };
        Some(WrittenEntry { symbol: text(self.symbol), date, when: text(self.when), place })
    }
}

/// The parts of an entry as they are written. Those that are left out are empty.
struct WrittenEntry {
    symbol: String,
    date: String,
    when: String,
    place: Place,
}

impl WrittenEntry {
    fn in_words(row: GridRow<'_>) -> Option<Self> {
        Self::in_line(&line_of(row), Location::of_row(row.number).into())
    }

    /// The shortest run of words that is a date, with the symbol before it and the `when` after it.
    fn in_line(line: &str, place: Place) -> Option<Self> {
        let words = line.split([',', ';', '|', '\t', ' ', '"']).filter(|word| !word.is_empty());
        let words: Vec<&str> = words.take_while(|word| !word.starts_with('#')).collect();
        for length in 1..=WORDS_OF_A_DATE {
            for (start, run) in words.windows(length).enumerate() {
                let date = run.join(" ");
                if is_date(&date) {
                    let (symbol, when) =
                        (words[..start].join(" "), words[start + length..].join(" "));
                    return Some(Self { symbol, date, when, place });
                }
            }
        }
        None
    }

    fn is_clear(&self) -> bool {
        Timing::parse(&self.when).is_some()
    }
}
