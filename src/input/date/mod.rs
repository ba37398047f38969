//! Dates and times in the spellings that exports use.

mod calendar;
mod clock;
mod words;

use jiff::fmt::strtime;
use unicode_normalization::UnicodeNormalization;

use super::cell::bare;
use super::number::is_number;
use crate::data::{DAY, Timestamp, date_of_day, day_of_date};
pub use calendar::{Order, midnight};

/// How a column's cells are read as dates.
#[derive(Clone, Debug, PartialEq)]
pub enum DateStyle {
    /// Year, month and day. `order` matters only to a cell that does not settle it itself.
    Calendar { order: Order, latest_year: i16 },
    /// Units since 1970 in UTC, of which 10 to this power make a second.
    Epoch(u32),
    /// A spreadsheet's count of days.
    Serial,
    /// A strftime pattern.
    Pattern(String),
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

pub fn this_year() -> i16 {
    date_of_day(Timestamp::now().day() + 1).year()
}

impl DateStyle {
    pub fn calendar(order: Order) -> Self {
        Self::Calendar { order, latest_year: this_year() }
    }

    /// Reads the value of `--date-format`.
    pub fn named(name: &str) -> Option<Self> {
        let order = Order::ALL.into_iter().find(|order| order.name() == name);
        let word = STYLE_WORDS.into_iter().find(|(word, _)| *word == name);
        let pattern = || name.contains('%').then(|| Self::Pattern(name.to_owned()));
        order.map(Self::calendar).or(word.map(|(_, style)| style)).or_else(pattern)
    }

    /// The value of `--date-format` that selects this style.
    pub fn name(&self) -> &str {
        match self {
            Self::Calendar { order, .. } => order.name(),
            Self::Pattern(pattern) => pattern,
            _ => STYLE_WORDS.iter().find(|(_, style)| style == self).map_or("", |(word, _)| word),
        }
    }

    /// Whether a cell is a date in this style.
    pub fn reads(&self, cell: &str) -> bool {
        self.parse(cell.as_bytes(), None).is_some()
    }

    /// Reads a date cell and, where the time of day has a column of its own, its time cell.
    pub fn parse(&self, date: &[u8], time: Option<&[u8]>) -> Option<Timestamp> {
        let date = bare(date);
        let time = time.map(bare).filter(|time| !time.is_empty());
        let stamp = match self {
            Self::Calendar { order, latest_year } => {
                with_text(date, |text| calendar::parse(text, *order, *latest_year))?
            }
            Self::Epoch(power) => epoch(date, *power)?,
            Self::Serial => serial(date)?,
            Self::Pattern(pattern) => {
                let joined = time.and_then(|time| by_pattern(pattern, &[date, time].join(&b' ')));
                if joined.is_some() {
                    return joined.filter(|stamp| Timestamp::SECONDS.contains(&stamp.seconds));
                }
                by_pattern(pattern, date)?
            }
            Self::Label => return None,
        };
        let stamp = match time {
            Some(time) => clock::on_day(stamp.day() * DAY, parse_time(time)?),
            None => stamp,
        };
        Timestamp::SECONDS.contains(&stamp.seconds).then_some(stamp)
    }
}

/// A written date, in the first order of its parts that gives one.
pub fn parse_any_order(cell: &str) -> Option<Timestamp> {
    Order::ALL.into_iter().find_map(|order| {
        DateStyle::Calendar { order, latest_year: 2000 }.parse(cell.as_bytes(), None)
    })
}

/// Whether a cell is a date that could not be a number.
pub fn is_written_date(cell: &str) -> bool {
    cell.len() >= 6 && parse_any_order(cell).is_some() && !is_number(cell)
}

/// Whether a cell is a time of day that could not be a number.
pub fn is_written_time(cell: &str) -> bool {
    cell.contains(':') && parse_time(cell.as_bytes()).is_some()
}

/// A time of day alone, as a stamp on the first day of 1970.
pub fn parse_time(cell: &[u8]) -> Option<Timestamp> {
    with_text(bare(cell), clock::parse)
}

/// Calls `read` with the cell as text, with full-width digits made plain.
fn with_text<T>(cell: &[u8], read: impl Fn(&str) -> Option<T>) -> Option<T> {
    let text = str::from_utf8(cell).ok().filter(|text| text.len() < 100)?;
    if text.is_ascii() {
        return read(text);
    }
    read(text.nfkc().filter(|&c| c != '\u{feff}').collect::<String>().trim())
}

/// Splits `123.45` into 123 and 450,000,000, with no rounding through a float.
pub fn whole_and_nanos(cell: &[u8]) -> Option<(i64, i64)> {
    let text = str::from_utf8(cell).ok()?;
    if let Ok(whole) = text.parse() {
        return Some((whole, 0));
    }
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        let nanos = i64::from(clock::nanos(fraction));
        return Some((whole.parse().ok()?, if text.starts_with('-') { -nanos } else { nanos }));
    }
    // An exponent that has cost digits, as in a spreadsheet's 1.64E+12, no longer tells the time.
    let digits = fraction.bytes().take_while(u8::is_ascii_digit).count();
    let number = text.parse::<f64>().ok().filter(|number| digits >= 6 && number.abs() < 9e18)?;
    Some((number.round() as i64, 0))
}

/// The unit, as a power of ten per second, that puts this count before the year 2286.
pub fn epoch_power(count: i64) -> u32 {
    [0, 3, 6].into_iter().find(|power| count.unsigned_abs() < 10u64.pow(10 + power)).unwrap_or(9)
}

fn epoch(cell: &[u8], power: u32) -> Option<Timestamp> {
    let (count, fraction) = whole_and_nanos(cell)?;
    let (seconds, nanos) = match power {
        0 => (
            count.checked_add(fraction.div_euclid(1_000_000_000))?,
            fraction.rem_euclid(1_000_000_000),
        ),
        _ => {
            // Some sources changed to a finer unit part way through their history.
            let finer = count.unsigned_abs() / 10u64.pow(power) >= 300_000_000_000;
            let per_second = 10i64.pow(if finer { epoch_power(count) } else { power });
            (
                count.div_euclid(per_second),
                count.rem_euclid(per_second) * (1_000_000_000 / per_second),
            )
        }
    };
    Some(Timestamp { seconds, nanos: nanos as u32, offset: Some(0) })
}

fn serial(cell: &[u8]) -> Option<Timestamp> {
    const SERIAL_OF_1970: i64 = 25_569;
    let (days, fraction) =
        whole_and_nanos(cell).filter(|(days, _)| (1..3_000_000).contains(days))?;
    let second = (fraction * DAY + 500_000_000) / 1_000_000_000;
    Some(Timestamp::at((days - SERIAL_OF_1970) * DAY + second))
}

fn by_pattern(pattern: &str, cell: &[u8]) -> Option<Timestamp> {
    let mut parts = strtime::parse(pattern, cell).ok()?;
    if let Some(instant) = parts.timestamp() {
        return epoch(instant.as_second().to_string().as_bytes(), 0);
    }
    if pattern.contains("%y") {
        parts.set_year(Some(calendar::full_year(parts.year()? % 100, this_year()))).ok()?;
    }
    if parts.day().is_none() && parts.month().is_some() {
        parts.set_day(Some(1)).ok()?;
    }
    let moment = parts.to_datetime().ok()?;
    let second = moment.time().duration_since(jiff::civil::Time::midnight()).as_secs();
    Some(Timestamp {
        seconds: day_of_date(moment.date()) * DAY + second,
        nanos: moment.subsec_nanosecond() as u32,
        offset: parts.offset().map(|offset| (offset.seconds() / 60) as i16),
    })
}

#[cfg(test)]
mod tests;
