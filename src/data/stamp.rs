//! A bar's time, and its ISO 8601 spelling.

use jiff::civil::Date;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

pub const DAY: i64 = 86_400;
const EPOCH: Date = Date::constant(1970, 1, 1);

/// Days since 1970-01-01.
pub fn day_of_date(date: Date) -> i64 {
    date.duration_since(EPOCH).as_secs() / DAY
}

/// The inverse of [`day_of_date`], held to the years that a date can have.
pub fn date_of_day(day: i64) -> Date {
    match Timestamp::from_second(day.saturating_mul(DAY)) {
        Ok(midnight) => Offset::UTC.to_datetime(midnight).date(),
        Err(_) => EPOCH.saturating_add(SignedDuration::from_secs(day.saturating_mul(DAY))),
    }
}

/// Monday is 0.
pub fn weekday_of_day(day: i64) -> usize {
    (day + 3).rem_euclid(7) as usize
}

/// In an input with no dates, `seconds` counts the series' bars instead.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stamp {
    /// Since 1970 on the input's own clock.
    pub seconds: i64,
    pub nanos: u32,
    /// Minutes east of UTC, if the input gave them.
    pub offset: Option<i16>,
}

impl Stamp {
    /// 0001-01-01 up to the end of 9998.
    pub const SECONDS: std::ops::Range<i64> = -719_162 * DAY..2_932_532 * DAY;

    pub fn at(seconds: i64) -> Self {
        Self { seconds, ..Self::default() }
    }

    pub fn now() -> Self {
        Self { seconds: Timestamp::now().as_second(), nanos: 0, offset: Some(0) }
    }

    pub fn day(self) -> i64 {
        self.seconds.div_euclid(DAY)
    }

    pub fn second_of_day(self) -> i64 {
        self.seconds.rem_euclid(DAY)
    }

    /// What stamps are ordered by: UTC seconds and nanoseconds.
    #[inline]
    pub fn instant(self) -> (i64, u32) {
        (self.seconds - 60 * i64::from(self.offset.unwrap_or(0)), self.nanos)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Zone {
    #[default]
    Unstated,
    Utc,
    Offset,
}

/// How much of a stamp is printed, so that a column keeps one shape.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DateShape {
    pub clock: bool,
    pub fraction_digits: u8,
    pub zone: Zone,
}

impl DateShape {
    /// The least shape that holds both this one and all of `stamp`.
    #[inline]
    pub fn fitting(self, stamp: Stamp) -> Self {
        let fraction_digits = match stamp.nanos {
            0 => 0,
            nanos if nanos % 1_000_000 == 0 => 3,
            nanos if nanos % 1_000 == 0 => 6,
            _ => 9,
        };
        let zone =
            stamp.offset.map_or(Zone::Unstated, |o| if o == 0 { Zone::Utc } else { Zone::Offset });
        let clock = zone != Zone::Unstated || fraction_digits > 0 || stamp.second_of_day() != 0;
        self.union(Self { clock, fraction_digits, zone })
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            clock: self.clock || other.clock,
            fraction_digits: self.fraction_digits.max(other.fraction_digits),
            zone: self.zone.max(other.zone),
        }
    }

    pub fn text(self, stamp: Stamp) -> String {
        let mut bytes = Vec::new();
        DateWriter::new(self).write(stamp, &mut bytes);
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

/// Spells stamps, working out the calendar date only when the day changes.
pub struct DateWriter {
    shape: DateShape,
    midnight: i64,
    day_text: [u8; 11],
}

#[inline(always)]
fn two_digits(number: u32) -> [u8; 2] {
    [b'0' + (number / 10) as u8, b'0' + (number % 10) as u8]
}

impl DateWriter {
    pub fn new(shape: DateShape) -> Self {
        Self { shape, midnight: 0, day_text: *b"1970-01-01T" }
    }

    /// A stamp that does not fit the shape is printed in full rather than cut.
    #[inline(always)]
    pub fn write(&mut self, stamp: Stamp, out: &mut Vec<u8>) {
        if !(0..DAY).contains(&(stamp.seconds - self.midnight)) {
            self.turn_to(stamp.day());
        }
        let second = (stamp.seconds - self.midnight) as u32;
        let plain = stamp.nanos == 0 && stamp.offset.is_none();
        if plain && second == 0 && !self.shape.clock {
            return out.extend_from_slice(&self.day_text[..10]);
        }
        let mut text = [b':'; 19];
        text[..11].copy_from_slice(&self.day_text);
        text[11..13].copy_from_slice(&two_digits(second / 3600));
        text[14..16].copy_from_slice(&two_digits(second / 60 % 60));
        text[17..].copy_from_slice(&two_digits(second % 60));
        out.extend_from_slice(&text);
        if !plain || self.shape.fraction_digits > 0 {
            self.write_fraction_and_zone(stamp, out);
        }
    }

    fn turn_to(&mut self, day: i64) {
        let date = date_of_day(day);
        let year = u32::from(date.year().unsigned_abs());
        let pairs =
            [(0, year / 100), (2, year % 100), (5, date.month() as u32), (8, date.day() as u32)];
        for (at, number) in pairs {
            self.day_text[at..at + 2].copy_from_slice(&two_digits(number));
        }
        self.midnight = day * DAY;
    }

    fn write_fraction_and_zone(&self, stamp: Stamp, out: &mut Vec<u8>) {
        let shape = self.shape.fitting(stamp);
        if shape.fraction_digits > 0 {
            out.push(b'.');
            let places = (0..9).rev().take(shape.fraction_digits.into());
            out.extend(places.map(|place| b'0' + (stamp.nanos / 10u32.pow(place) % 10) as u8));
        }
        match stamp.offset {
            None => {}
            Some(_) if shape.zone == Zone::Utc => out.push(b'Z'),
            Some(offset) => {
                let minutes = u32::from(offset.unsigned_abs());
                let ([h1, h2], [m1, m2]) = (two_digits(minutes / 60), two_digits(minutes % 60));
                out.extend_from_slice(&[
                    if offset < 0 { b'-' } else { b'+' },
                    h1,
                    h2,
                    b':',
                    m1,
                    m2,
                ]);
            }
        }
    }
}
