//! A length of time such as `5m` or `1mo`, and the buckets that it cuts a clock into.

use std::fmt;
use std::str::FromStr;

use crate::data::{DAY, Timestamp, date_of_day};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interval {
    /// Less than a day.
    Seconds(i64),
    Days(i64),
    Weeks(i64),
    Months(i64),
}

impl Interval {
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

    /// A number that the stamps of one bucket share. For an intraday bucket it is its start.
    pub fn bucket(self, stamp: Timestamp) -> i64 {
        const DAYS_FROM_MONDAY_TO_1970: i64 = 3;
        match self {
            Self::Seconds(step) => stamp.seconds - stamp.second_of_day() % step,
            Self::Days(count) => stamp.day().div_euclid(count),
            Self::Weeks(count) => (stamp.day() + DAYS_FROM_MONDAY_TO_1970).div_euclid(7 * count),
            Self::Months(count) => {
                let date = date_of_day(stamp.day());
                (i64::from(date.year()) * 12 + i64::from(date.month()) - 1) / count
            }
        }
    }
}

impl FromStr for Interval {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let expected = || {
            "expected a count and a unit (s, m, h, d, w, mo), such as 5m, 1h, 1d, 1w or 1mo"
                .to_owned()
        };
        let (count, unit) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit()).ok_or_else(expected)?);
        let count = count
            .parse()
            .ok()
            .filter(|count| (1..=1_000_000).contains(count))
            .ok_or_else(expected)?;
        let seconds = match unit {
            "s" => count,
            "m" | "min" => count * 60,
            "h" | "H" => count * 3600,
            "d" | "D" => return Ok(Self::Days(count)),
            "w" | "W" => return Ok(Self::Weeks(count)),
            "mo" => return Ok(Self::Months(count)),
            _ => return Err(expected()),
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
