//! pandas periods, which are stored as their number since 1970.

use jiff::civil::Date;

use crate::data::{DAY, day_of_date};

/// The length of a column's periods.
#[derive(Clone, Copy, Debug)]
pub enum Period {
    Seconds(i64),
    BusinessDay,
    /// With the days from Sunday to the weekday that it ends on.
    Week(i64),
    Months(i64),
}

impl Period {
    /// From a pandas type such as `period[W-FRI]`.
    pub fn named(numpy_type: &str) -> Option<Self> {
        const WEEKS: [&str; 7] = ["W-SUN", "W-MON", "W-TUE", "W-WED", "W-THU", "W-FRI", "W-SAT"];
        let frequency = numpy_type.strip_prefix("period[")?.strip_suffix(']')?;
        // Periods of `5min` are numbered in minutes too.
        Some(match frequency.trim_start_matches(|c: char| c.is_ascii_digit()) {
            "s" | "S" => Self::Seconds(1),
            "min" | "T" => Self::Seconds(60),
            "h" | "H" => Self::Seconds(3600),
            "D" => Self::Seconds(DAY),
            "B" => Self::BusinessDay,
            "M" => Self::Months(1),
            "Q-DEC" => Self::Months(3),
            "Y-DEC" | "A-DEC" => Self::Months(12),
            other => Self::Week(WEEKS.iter().position(|&week| week == other)? as i64),
        })
    }

    /// The start of the period with this number, in seconds since 1970.
    pub fn start(self, number: i64) -> Option<i64> {
        let day = match self {
            Self::Seconds(length) => return number.checked_mul(length),
            Self::BusinessDay => {
                // 1970 began on a Thursday.
                let since_monday = number.checked_add(3)?;
                since_monday
                    .div_euclid(5)
                    .checked_mul(7)?
                    .checked_add(since_monday.rem_euclid(5) - 3)?
            }
            // The week that ends on Sunday 4 January 1970 has the number 1.
            Self::Week(ending) => number.checked_mul(7)?.checked_add(ending - 10)?,
            Self::Months(length) => {
                let months = number.checked_mul(length)?;
                let year = i16::try_from(1970 + months.div_euclid(12)).ok()?;
                day_of_date(Date::new(year, months.rem_euclid(12) as i8 + 1, 1).ok()?)
            }
        };
        day.checked_mul(DAY)
    }
}
