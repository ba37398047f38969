//! A length of time such as `5m` or `1mo`, and the buckets that it cuts a clock into.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use jiff::civil::Date;

use super::week::WeekStart;
use crate::data::{DAY, Timestamp, date_of_day, day_of_date};

/// The length of a bar, or an age.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interval {
    /// Less than a day.
    Seconds(i64),
    Days(i64),
    Weeks(i64),
    Months(i64),
}

impl Interval {
    /// Whether it is less than a day.
    pub fn is_intraday(self) -> bool {
        matches!(self, Self::Seconds(_))
    }

    /// The length, with a month at its longest.
    pub fn seconds(self) -> i64 {
        match self {
            Self::Seconds(count) => count,
            Self::Days(count) => count * DAY,
            Self::Weeks(count) => count * 7 * DAY,
            Self::Months(count) => count * 31 * DAY,
        }
    }

    /// A number that the times of one bucket share, where days end at midnight.
    pub fn bucket(self, time: Timestamp) -> i64 {
        match self {
            Self::Seconds(step) => time.seconds - time.second_of_day() % step,
            _ => self.days_around(time.day(), WeekStart::Monday).start,
        }
    }

    /// The days of the bucket that holds `day`; the day alone for an intraday interval.
    pub fn days_around(self, day: i64, week_start: WeekStart) -> Range<i64> {
        const DAYS_FROM_MONDAY_TO_1970: i64 = 3;
        let (length, lead) = match self {
            Self::Seconds(_) => (1, 0),
            Self::Days(count) => (count, 0),
            Self::Weeks(count) => (7 * count, DAYS_FROM_MONDAY_TO_1970 + week_start as i64),
            Self::Months(count) => {
                let date = date_of_day(day);
                let month = i64::from(date.year()) * 12 + i64::from(date.month()) - 1;
                let first = month - month % count;
                return first_day_of_month(first)..first_day_of_month(first + count);
            }
        };
        let first = day - (day + lead).rem_euclid(length);
        first..first + length
    }
}

/// For months counted from January of the year 0, and held to the dates that there are.
fn first_day_of_month(month: i64) -> i64 {
    let year = i16::try_from(month / 12).unwrap_or(i16::MAX);
    day_of_date(Date::new(year, (month % 12 + 1) as i8, 1).unwrap_or(Date::MAX))
}

impl FromStr for Interval {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str =
            "expected a count and a unit (s, m, h, d, w, mo), such as 5m, 1h, 1d, 1w or 1mo";
        let (count, unit) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit()).ok_or(EXPECTED)?);
        let Ok(count @ 1..=1_000_000) = count.parse::<i64>() else { return Err(EXPECTED) };
        let seconds = match unit {
            "s" => count,
            "m" | "min" => count * 60,
            "h" | "H" => count * 3600,
            "d" | "D" => return Ok(Self::Days(count)),
            "w" | "W" => return Ok(Self::Weeks(count)),
            "mo" => return Ok(Self::Months(count)),
            _ => return Err(EXPECTED),
        };
        Ok(if seconds % DAY == 0 { Self::Days(seconds / DAY) } else { Self::Seconds(seconds) })
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Seconds(count) if count % 3600 == 0 => write!(out, "{}h", count / 3600),
            Self::Seconds(count) if count % 60 == 0 => write!(out, "{}m", count / 60),
            Self::Seconds(count) => write!(out, "{count}s"),
            Self::Days(count) => write!(out, "{count}d"),
            Self::Weeks(count) => write!(out, "{count}w"),
            Self::Months(count) => write!(out, "{count}mo"),
        }
    }
}
