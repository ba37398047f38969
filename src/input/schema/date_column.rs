//! The columns that date a row.

use std::borrow::Cow;

use crate::data::Timestamp;
use crate::diagnostics::Era;
use crate::input::cells::date::{DateStyle, Order, SharedAbbreviation, ShortYears, ZoneDoubt};
use crate::input::cells::row::{RowCells, bare};

/// Where a row's date is, and how it is read.
#[derive(Clone, Debug)]
pub struct DateColumn {
    pub column: usize,
    /// The rest of a date that is spread over several columns, as a year's month and day are.
    pub more_date_parts: Vec<usize>,
    /// The time of day, where it has a column of its own.
    pub time: Option<usize>,
    /// The minutes and seconds, where `time` holds only the hour.
    pub more_time_parts: Vec<usize>,
    pub style: DateStyle,
    /// Where times are bare numbers that do not end in minutes: how many digits of `hhmmss` they
    /// fill, once their leading zeros are put back.
    pub time_digits: Option<usize>,
    /// The cells spell out a time of day, if only midnight.
    pub shows_clock: bool,
    /// Day first and month first both hold, in the same order; `style` is one of them.
    pub undecided: bool,
    /// The head has this abbreviation and not its partner, so a later row may yet show its zone.
    pub open_abbreviation: Option<&'static SharedAbbreviation>,
    pub zone_doubt: Option<ZoneDoubt>,
}

impl DateColumn {
    /// Dates in one column, of which nothing more is known yet.
    pub fn new(column: usize, style: DateStyle) -> Self {
        Self {
            column,
            more_date_parts: Vec::new(),
            time: None,
            more_time_parts: Vec::new(),
            style,
            time_digits: None,
            shows_clock: false,
            undecided: false,
            open_abbreviation: None,
            zone_doubt: None,
        }
    }

    /// Whether the cells put the rows in order.
    pub fn is_dated(&self) -> bool {
        self.style != DateStyle::Label
    }

    /// Whether the output repeats the cells, and does not spell the dates anew.
    pub fn prints_as_typed(&self) -> bool {
        self.undecided || !self.is_dated()
    }

    /// Every column that has a part of the date or time.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let date = std::iter::once(&self.column).chain(&self.more_date_parts);
        date.chain(&self.time).chain(&self.more_time_parts).copied()
    }

    /// Whether the date is all in one cell, and so is the time.
    pub fn has_whole_cells(&self) -> bool {
        self.more_date_parts.is_empty() && self.more_time_parts.is_empty()
    }

    /// A row's date as one text.
    pub fn date_text<'a>(&self, row: &'a (impl RowCells + ?Sized)) -> Cow<'a, [u8]> {
        joined(row, self.column, &self.more_date_parts, b' ')
    }

    /// A row's time of day as one text, if it has columns of its own.
    pub fn time_text<'a>(&self, row: &'a (impl RowCells + ?Sized)) -> Option<Cow<'a, [u8]>> {
        Some(joined(row, self.time?, &self.more_time_parts, b':'))
    }

    /// Whether a part of the date or time is in this column.
    pub fn uses(&self, column: usize) -> bool {
        self.columns().any(|own| own == column)
    }

    /// A row's date and time.
    pub fn read_row(&self, row: &(impl RowCells + ?Sized)) -> Option<Timestamp> {
        self.read(&self.date_text(row), self.time_text(row).as_deref())
    }

    /// The time that a date cell and a time cell give.
    pub fn read(&self, date: &[u8], time: Option<&[u8]>) -> Option<Timestamp> {
        if let Some(time) = time.map(bare)
            && let Some(digits) = self.time_digits
            && (1..=digits).contains(&time.len())
        {
            let mut padded = *b"000000";
            padded[digits - time.len()..digits].copy_from_slice(time);
            return self.style.parse(date, Some(&padded));
        }
        self.style.parse(date, time)
    }

    /// How `check` describes the dates.
    pub(super) fn describe(&self) -> String {
        if self.undecided {
            return "day first and month first both hold; --date-format dmy or mdy settles it"
                .into();
        }
        let meaning = match self.style {
            DateStyle::Calendar(calendar) => match calendar.order {
                Order::Ymd => "year first, or the month by name",
                Order::Dmy => "day first",
                Order::Mdy => "month first",
            },
            DateStyle::Epoch(_) => "time since 1970, UTC",
            DateStyle::Serial => "spreadsheet day numbers",
            DateStyle::Pattern(..) => "by pattern",
            DateStyle::Label => "no dates; passed through",
        };
        let era = self.era().map_or(String::new(), |era| format!(", in {} years", era.name()));
        format!("{meaning}{era} ({})", self.style.name())
    }

    /// The era of the two-digit years, if it is not the Western one.
    pub fn era(&self) -> Option<Era> {
        let DateStyle::Calendar(calendar) = self.style else { return None };
        match calendar.short_years {
            ShortYears::UpTo(_) => None,
            ShortYears::Taiwanese => Some(Era::Taiwanese),
            ShortYears::Buddhist => Some(Era::Buddhist),
        }
    }
}

fn joined<'a>(
    row: &'a (impl RowCells + ?Sized),
    first: usize,
    more: &[usize],
    separator: u8,
) -> Cow<'a, [u8]> {
    if more.is_empty() {
        return Cow::Borrowed(bare(row.bytes(first)));
    }
    let mut text = Vec::new();
    for &column in std::iter::once(&first).chain(more) {
        let part = bare(row.bytes(column));
        if column != first {
            text.push(separator);
        }
        // A month alone has two digits after its year.
        if part.len() == 1 {
            text.push(b'0');
        }
        // A column of numbers with a hole in it is often saved as floats.
        text.extend_from_slice(part.strip_suffix(b".0").unwrap_or(part));
    }
    Cow::Owned(text)
}
