//! Dates written as year, month and day, in any order and with any separators.

use jiff::civil::Date;

use super::clock::{Clock, split_digits};
use super::words;
use super::years::{ShortYears, is_plausible_year, western_year};
use super::zone::{SharedAbbreviation, WrittenZone};
use crate::data::{DAY, Timestamp, day_of_date};

/// The order of year, month and day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Ymd,
    Dmy,
    Mdy,
}

impl Order {
    /// Every order.
    pub const ALL: [Self; 3] = [Self::Ymd, Self::Dmy, Self::Mdy];

    /// The name that `--date-format` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ymd => "ymd",
            Self::Dmy => "dmy",
            Self::Mdy => "mdy",
        }
    }

    /// Puts three parts in the order year, month, day.
    fn arrange<T>(self, [a, b, c]: [T; 3]) -> [T; 3] {
        match self {
            Self::Ymd => [a, b, c],
            Self::Dmy => [c, b, a],
            Self::Mdy => [c, a, b],
        }
    }
}

/// Seconds since 1970 at the start of a date, if there is such a date.
#[inline]
pub fn midnight(year: i16, month: i8, day: i8) -> Option<i64> {
    let seconds = day_of_date(Date::new(year, month, day).ok()?) * DAY;
    Timestamp::SECONDS.contains(&seconds).then_some(seconds)
}

/// Whether a date has a year and a month but no day, as `2024-01` and `Jan 2024` do.
pub fn is_month(date: &str) -> bool {
    DateParts::read(date).is_some_and(|(parts, _)| parts.len() == 2)
}

/// What has been decided over a file, for the cells that do not settle it themselves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calendar {
    pub order: Order,
    pub short_years: ShortYears,
    /// The abbreviation, such as CST, whose zone the file has shown.
    pub abbreviation: Option<&'static SharedAbbreviation>,
}

impl Calendar {
    /// Dates in this order, with two-digit years as given.
    pub const fn new(order: Order, short_years: ShortYears) -> Self {
        Self { order, short_years, abbreviation: None }
    }

    /// Reads a date, and the time of day if it has one.
    pub(super) fn parse(self, text: &str) -> Option<Timestamp> {
        if let Some(midnight) = iso_midnight(text) {
            return Some(Timestamp::at(midnight));
        }
        if let Some((year_before_era, date)) = words::era(text) {
            let (year, rest) = split_digits(date);
            let year = year_before_era + i16::from(year.parse::<u8>().ok()?);
            return self.parse(&format!("{year}{rest}"));
        }
        let (digits, rest) = split_digits(text);
        match digits.len() {
            // A column of numbers may have been saved as `20240102.0`.
            6 | 8 if rest == ".0" => Some(Timestamp::at(self.compact(digits)?)),
            6 | 8 => self.with_time(self.compact(digits)?, rest),
            10 => Some(Timestamp::at(self.compact(&digits[..8])? + hour(&text[8..])?)),
            12 | 14 | 17 => self.with_time(self.compact(&digits[..8])?, &text[8..]),
            _ => match self.separated(text) {
                Some((midnight, rest)) => self.with_time(midnight, rest),
                None => self.with_early_clock(text),
            },
        }
    }

    /// Reads what follows a date.
    fn with_time(self, midnight: i64, rest: &str) -> Option<Timestamp> {
        // XML gives a date a zone and no time. `-05:00` could be a time, and is left to detection.
        if rest == "Z" || rest.trim_start().starts_with('+') {
            return WrittenZone::parse(rest, None)?.timestamp(midnight, 0);
        }
        let rest = skip_fillers(rest);
        if rest.is_empty() {
            return Some(Timestamp::at(midnight));
        }
        let time = rest.strip_prefix(['T', 't', 'D']).unwrap_or(rest);
        // A short number after a date is no time: `2024-01-02 5`.
        if time.len() < 4 && !rest.starts_with('T') {
            return None;
        }
        if time.len() == 2 {
            return Some(Timestamp::at(midnight + hour(time)?));
        }
        Clock::parse(time, self.abbreviation)?.on_day(midnight)
    }

    /// `Tue Jan 02 09:30:00 EST 2024` or `09:30 02.01.2024`: the date's last word follows the clock.
    fn with_early_clock(self, text: &str) -> Option<Timestamp> {
        let clock_start = text[..text.find(':')?].rfind(' ').map_or(0, |space| space + 1);
        let (time, last_word) = text[clock_start..].rsplit_once(' ')?;
        if !last_word.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let date = [&text[..clock_start], last_word].concat();
        let (midnight, "") = self.separated(&date)? else { return None };
        Clock::parse(time.trim_end_matches([',', ' ']), self.abbreviation)?.on_day(midnight)
    }

    /// The midnight of six or eight digits.
    fn compact(self, digits: &str) -> Option<i64> {
        let first = if self.order == Order::Ymd { digits.len() - 4 } else { 2 };
        let parts = [&digits[..first], &digits[first..first + 2], &digits[first + 2..]];
        let [year, month, day] = self.order.arrange(parts);
        // Any eight digits can be read as a date in some century.
        if year.len() != 2 && !is_plausible_year(year) {
            return None;
        }
        midnight(self.short_years.read(year)?, month.parse().ok()?, day.parse().ok()?)
    }

    /// The midnight of up to three separated parts, and the text after them.
    fn separated(self, text: &str) -> Option<(i64, &str)> {
        let (parts, rest) = DateParts::read(text)?;
        let (year, month, day) = match (parts.named_month, parts.numbers()) {
            (None, &[a, b, c]) => {
                let order = if a.len() > 2 { Order::Ymd } else { self.order };
                let [year, month, day] = order.arrange([a, b, c]);
                (year, day_or_month(month)?, day_or_month(day)?)
            }
            (Some(month), &[a, b]) => {
                let is_year_first = a.len() == 4
                    || (self.order == Order::Ymd
                        && parts.numbers_before_month == 1
                        && b.len() <= 2);
                let (year, day) = if is_year_first { (a, b) } else { (b, a) };
                (year, month, day_or_month(day)?)
            }
            // A month alone, as in monthly series, stands for its first day.
            (Some(month), &[year]) if is_plausible_year(year) => (year, month, 1),
            (None, &[year, month] | &[month, year])
                if is_plausible_year(year) && month.len() == 2 =>
            {
                (year, day_or_month(month)?, 1)
            }
            _ => return None,
        };
        Some((midnight(self.short_years.read(year)?, month, day)?, rest))
    }
}

/// The numbers of a date as they are written, and its month if that is a word.
#[derive(Default)]
struct DateParts<'a> {
    numbers: [&'a str; 3],
    count: usize,
    named_month: Option<i8>,
    numbers_before_month: usize,
}

impl<'a> DateParts<'a> {
    /// Reads up to three parts, and returns the text after them too.
    fn read(whole: &'a str) -> Option<(Self, &'a str)> {
        let mut parts = Self::default();
        let mut text = whole;
        while parts.len() < 3 && !text.is_empty() {
            let (digits, rest) = split_digits(text);
            if !digits.is_empty() {
                // A colon may join a clock to a whole date, but the 09 in `Jan 02 09:00` is no year.
                let stands_apart = whole[..whole.len() - text.len()].ends_with([' ', '_']);
                let ends_date = parts.len() == 2 && (digits.len() == 4 || !stands_apart);
                if (rest.starts_with(':') && !ends_date) || digits.len() > 4 {
                    return None;
                }
                parts.numbers[parts.count] = digits;
                parts.count += 1;
                text = rest;
            } else if let Some(rest) = text.strip_prefix(is_separator) {
                text = rest;
            } else {
                let (word, rest) = split_word(text);
                parts.add_word(&word.to_lowercase())?;
                text = rest;
            }
        }
        Some((parts, text))
    }

    /// `None` if the word has no place in a date.
    fn add_word(&mut self, word: &str) -> Option<()> {
        match words::month(word) {
            Some(month) if self.named_month.is_none() => {
                self.named_month = Some(month);
                self.numbers_before_month = self.count;
            }
            None if words::is_filler(word) => {}
            _ => return None,
        }
        Some(())
    }

    fn len(&self) -> usize {
        self.count + usize::from(self.named_month.is_some())
    }

    fn numbers(&self) -> &[&'a str] {
        &self.numbers[..self.count]
    }
}

/// A shortcut for `2024-01-15`, which most cells are and which every order reads alike.
fn iso_midnight(text: &str) -> Option<i64> {
    let [_, _, _, _, b'-', _, _, b'-', _, _] = text.as_bytes() else { return None };
    if text.bytes().filter(u8::is_ascii_digit).count() != 8 {
        return None;
    }
    let year = western_year(text[..4].parse().ok()?);
    midnight(year, text[5..7].parse().ok()?, text[8..].parse().ok()?)
}

fn day_or_month(digits: &str) -> Option<i8> {
    if digits.len() > 2 { None } else { digits.parse().ok() }
}

/// A whole hour, in seconds.
fn hour(digits: &str) -> Option<i64> {
    let hour: u8 = digits.parse().ok()?;
    (hour < 24).then_some(i64::from(hour) * 3600)
}

fn is_separator(c: char) -> bool {
    matches!(c, ' ' | '-' | '/' | '.' | ',' | '_' | '\'' | '(' | ')' | ';' | ':' | '*')
}

/// The word that `text` starts with, and the rest. Thai abbreviations hold points: `ม.ค.`.
fn split_word(text: &str) -> (&str, &str) {
    if text.starts_with(words::is_thai) {
        return text.split_at(text.find(|c| !words::is_thai(c) && c != '.').unwrap_or(text.len()));
    }
    text.split_at(text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len()))
}

fn skip_fillers(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_separator);
        let (word, rest) = split_word(text);
        if word.is_empty() || word == "T" || !words::is_filler(&word.to_lowercase()) {
            return text;
        }
        text = rest;
    }
}
