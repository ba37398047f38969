//! A bar's time.

use std::ops::Range;

use jiff::SignedDuration;
use jiff::civil::Date;
use jiff::tz::Offset;

/// The seconds in a day.
pub const DAY: i64 = 86_400;
/// The seconds in an hour.
pub const HOUR: i64 = 3600;
const EPOCH: Date = Date::constant(1970, 1, 1);

/// Days since 1970-01-01.
pub fn day_of_date(date: Date) -> i64 {
    date.duration_since(EPOCH).as_secs() / DAY
}

/// The inverse of [`day_of_date`], held to the years that a date can have.
pub fn date_of_day(day: i64) -> Date {
    match jiff::Timestamp::from_second(day.saturating_mul(DAY)) {
        Ok(midnight) => Offset::UTC.to_datetime(midnight).date(),
        Err(_) => EPOCH.saturating_add(SignedDuration::from_secs(day.saturating_mul(DAY))),
    }
}

/// Monday is 0.
pub fn weekday_of_day(day: i64) -> usize {
    (day + 3).rem_euclid(7) as usize
}

/// A date and a time of day, as a clock showed them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Timestamp {
    /// Since 1970 on the input's own clock.
    pub seconds: i64,
    pub nanos: u32,
    /// Minutes east of UTC, if the input gave them.
    pub offset: Option<i16>,
}

impl Timestamp {
    /// 0001-01-01 up to the end of 9998.
    pub const SECONDS: Range<i64> = -719_162 * DAY..2_932_532 * DAY;

    /// A time with no fraction and no offset.
    pub fn at(seconds: i64) -> Self {
        Self { seconds, ..Self::default() }
    }

    /// The midnight of each day.
    pub fn of_days(days: &[i64]) -> Vec<Self> {
        days.iter().map(|&day| Self::at(day * DAY)).collect()
    }

    /// The present second, in UTC.
    pub fn now() -> Self {
        Self { seconds: jiff::Timestamp::now().as_second(), nanos: 0, offset: Some(0) }
    }

    /// Milliseconds on the input's own clock.
    pub fn millis(self) -> i64 {
        self.seconds * 1000 + i64::from(self.nanos / 1_000_000)
    }

    /// Milliseconds in UTC, or on the input's own clock if it gave no offset.
    pub fn instant_millis(self) -> i64 {
        self.millis() - 60_000 * i64::from(self.offset.unwrap_or(0))
    }

    /// The date on the time's own clock, in days since 1970. A bar's trading day may be another.
    pub fn day(self) -> i64 {
        self.seconds.div_euclid(DAY)
    }

    /// The seconds since midnight.
    pub fn second_of_day(self) -> i64 {
        self.seconds.rem_euclid(DAY)
    }

    /// In UTC if both give their offset, else as if they shared a clock.
    pub fn seconds_after(self, other: Self) -> i64 {
        match self.offset.and(other.offset) {
            Some(_) => self.instant().0 - other.instant().0,
            None => self.seconds - other.seconds,
        }
    }

    /// What times are ordered by: UTC seconds and nanoseconds.
    #[inline]
    pub fn instant(self) -> (i64, u32) {
        (self.seconds - 60 * i64::from(self.offset.unwrap_or(0)), self.nanos)
    }
}
