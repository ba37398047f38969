//! Dates and times in the spellings that exports use.

mod calendar;
mod clock;
mod counts;
mod numeric_style;
mod pattern;
mod words;
mod years;
mod zone;

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::number::is_number;
use super::row::bare;
use crate::data::{DAY, Timestamp};
pub use calendar::{Calendar, Order, is_month, midnight};
use clock::Clock;
pub use counts::epoch_power;
pub use words::is_thai;
pub use years::{ShortYears, latest_year_on, western_year};
pub use zone::{SHARED_ABBREVIATIONS, SharedAbbreviation, ZoneDoubt};

/// How a column's cells are read as dates.
#[derive(Clone, Debug, PartialEq)]
pub enum DateStyle {
    /// Year, month and day.
    Calendar(Calendar),
    /// Units since 1970 in UTC, of which 10 to this power make a second.
    Epoch(u32),
    /// A spreadsheet's count of days.
    Serial,
    /// A strftime pattern.
    Pattern(String, ShortYears),
    /// No dates: text that is passed through.
    Label,
}

const STYLE_WORDS: [(&str, DateStyle); 6] = [
    ("epoch-s", DateStyle::Epoch(0)),
    ("epoch-ms", DateStyle::Epoch(3)),
    ("epoch-us", DateStyle::Epoch(6)),
    ("epoch-ns", DateStyle::Epoch(9)),
    ("serial", DateStyle::Serial),
    ("label", DateStyle::Label),
];

impl DateStyle {
    /// Calendar dates whose order and century are still to be settled.
    pub const UNSETTLED: Self = Self::calendar(Order::Ymd);

    /// Calendar dates in this order, for cells whose century is spelled out or does not matter.
    pub const fn calendar(order: Order) -> Self {
        Self::Calendar(Calendar::new(order, ShortYears::UpTo(2000)))
    }

    /// A pattern that has no year of two digits.
    pub fn pattern(pattern: &str) -> Self {
        Self::Pattern(pattern.to_owned(), ShortYears::UpTo(2000))
    }

    /// Reads the value of `--date-format`, given what years of two digits stand for.
    pub fn named(name: &str, years: ShortYears) -> Option<Self> {
        if name.contains('%') {
            return Some(Self::Pattern(name.to_owned(), years));
        }
        if let Some(order) = Order::ALL.into_iter().find(|order| order.name() == name) {
            return Some(Self::Calendar(Calendar::new(order, years)));
        }
        let (_, style) = STYLE_WORDS.into_iter().find(|(word, _)| *word == name)?;
        Some(style)
    }

    /// The value of `--date-format` that selects this style.
    pub fn name(&self) -> &str {
        match self {
            Self::Calendar(calendar) => calendar.order.name(),
            Self::Pattern(pattern, _) => pattern,
            _ => STYLE_WORDS.iter().find(|(_, style)| style == self).map_or("", |(word, _)| word),
        }
    }

    /// Whether a cell is a date in this style.
    pub fn reads(&self, cell: &str) -> bool {
        self.parse(cell.as_bytes(), None).is_some()
    }

    /// What jiff finds wrong with a cell, if this style is a pattern.
    pub fn mismatch(&self, cell: &[u8]) -> Option<String> {
        let Self::Pattern(pattern, years) = self else { return None };
        Some(pattern::parse(pattern, *years, bare(cell)).err()?.to_string())
    }

    /// Reads a date cell and, where the time of day has a column of its own, its time cell.
    pub fn parse(&self, date: &[u8], time: Option<&[u8]>) -> Option<Timestamp> {
        let date = bare(date);
        let timestamp = match time.map(bare) {
            None | Some(b"") => self.parse_cell(date)?,
            Some(time) => self.parse_pair(date, time)?,
        };
        Timestamp::SECONDS.contains(&timestamp.seconds).then_some(timestamp)
    }

    fn parse_cell(&self, cell: &[u8]) -> Option<Timestamp> {
        match self {
            Self::Calendar(calendar) => calendar.parse(&plain_text(cell)?),
            Self::Epoch(power) => counts::epoch(cell, *power),
            Self::Serial => counts::serial(cell),
            Self::Pattern(pattern, years) => pattern::parse(pattern, *years, cell).ok()?,
            Self::Label => None,
        }
    }

    fn parse_pair(&self, date: &[u8], time: &[u8]) -> Option<Timestamp> {
        let mut abbreviation = None;
        match self {
            Self::Calendar(calendar) => abbreviation = calendar.abbreviation,
            // A pattern may describe both cells, or the date alone.
            Self::Pattern(pattern, years) => {
                if let Ok(timestamp) = pattern::parse(pattern, *years, &[date, time].join(&b' ')) {
                    return timestamp;
                }
            }
            _ => {}
        }
        let midnight = self.parse_cell(date)?.day().checked_mul(DAY)?;
        if !Timestamp::SECONDS.contains(&midnight) {
            return None;
        }
        Clock::parse(&plain_text(time)?, abbreviation)?.on_day(midnight)
    }
}

/// A written date, in the first order of its parts that gives one.
pub fn parse_any_order(cell: &str) -> Option<Timestamp> {
    let text = plain_text(bare(cell.as_bytes()))?;
    // Whether it is a date does not depend on the century, except on a 29 February.
    let calendars = Order::ALL.map(|order| Calendar::new(order, ShortYears::UpTo(2000)));
    calendars.into_iter().find_map(|calendar| calendar.parse(&text))
}

/// Whether a cell is a date that could not be a number.
pub fn is_written_date(cell: &str) -> bool {
    cell.len() >= 6
        && cell.contains(char::is_numeric)
        && !is_number(cell)
        && parse_any_order(cell).is_some()
}

/// Whether a cell is a day of the year such as `Apr 14`, and if so its time in a leap year.
pub fn parse_yearless(cell: &str) -> Option<Timestamp> {
    if !cell.contains(char::is_alphabetic) {
        return None;
    }
    Calendar::new(Order::Dmy, ShortYears::UpTo(2000)).parse(&format!("{cell} 2000"))
}

/// Whether a cell can be read as a time of day, as even `930` can.
pub fn may_be_time(cell: &str) -> bool {
    plain_text(bare(cell.as_bytes())).is_some_and(|text| Clock::parse(&text, None).is_some())
}

/// Whether a cell is a time of day that could not be a number.
pub fn is_written_time(cell: &str) -> bool {
    cell.contains(':') && may_be_time(cell)
}

/// A cell as text, with full-width digits made plain; `None` if it is too long for a date.
fn plain_text(cell: &[u8]) -> Option<Cow<'_, str>> {
    if cell.len() >= 100 {
        return None;
    }
    let text = str::from_utf8(cell).ok()?;
    if text.is_ascii() {
        return Some(Cow::Borrowed(text));
    }
    let plain: String = text.nfkc().filter(|&c| c != '\u{feff}').collect();
    Some(Cow::Owned(plain.trim().to_owned()))
}

#[cfg(test)]
mod tests;
