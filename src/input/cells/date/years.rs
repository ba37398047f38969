//! Years of two and three digits, and the eras other than the Western one.

use std::ops::Range;

use crate::data::date_of_day;

/// Taiwan counts its years from 1912.
const YEAR_BEFORE_TAIWANESE_ERA: i16 = 1911;
/// How far the Buddhist years of Thailand run ahead.
const BUDDHIST_LEAD: i16 = 543;
/// 1857 to 2156. No prices have such a Western year.
const BUDDHIST_YEARS: Range<i16> = 2400..2700;

/// What a year of two digits stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShortYears {
    /// The last Western year up to this one that ends in them.
    UpTo(i16),
    /// 99 is 2010.
    Taiwanese,
    /// 67 is 2567, which is 2024.
    Buddhist,
}

impl ShortYears {
    /// The hundred Western years that end with the one that has this day.
    pub fn ending_on(today: i64) -> Self {
        Self::UpTo(latest_year_on(today))
    }

    /// The Western year for two digits.
    pub fn expand(self, short: i16) -> i16 {
        match self {
            Self::UpTo(latest) => latest - (latest - short).rem_euclid(100),
            Self::Taiwanese => short + YEAR_BEFORE_TAIWANESE_ERA,
            Self::Buddhist => 2500 + short - BUDDHIST_LEAD,
        }
    }

    /// The Western year for a year of two, three or four digits.
    pub fn read(self, digits: &str) -> Option<i16> {
        let number = digits.parse().ok()?;
        match digits.len() {
            2 => Some(self.expand(number)),
            // Only Taiwanese years have three digits, and `099` is one of them.
            3 if (50..200).contains(&number) => Some(number + YEAR_BEFORE_TAIWANESE_ERA),
            4 => Some(western_year(number)),
            _ => None,
        }
    }
}

/// The Western year for a year of four digits, which may be a Buddhist one.
#[inline]
pub fn western_year(year: i16) -> i16 {
    if BUDDHIST_YEARS.contains(&year) { year - BUDDHIST_LEAD } else { year }
}

/// Whether four digits are a year that prices could have.
pub fn is_plausible_year(digits: &str) -> bool {
    digits.len() == 4 && digits.parse().is_ok_and(|year| (1600..2400).contains(&western_year(year)))
}

/// The year on a day in UTC, wherever the new year comes first.
pub fn latest_year_on(day: i64) -> i16 {
    date_of_day(day + 1).year()
}
