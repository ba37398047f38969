//! The ISO 8601 spelling of times.

use std::fmt;

use std::ops::Range;

use super::{DAY, Slot, Timestamp, date_of_day};

/// How a time ends: with nothing, with `Z`, or with an offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Zone {
    #[default]
    Unstated,
    Utc,
    Offset,
}

/// How much of a time is printed, so that a column keeps one shape.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DateShape {
    pub clock: bool,
    pub fraction_digits: u8,
    pub zone: Zone,
}

impl DateShape {
    /// The least shape that holds both this one and all of `time`.
    #[inline]
    pub fn fitting(self, time: Timestamp) -> Self {
        let fraction_digits = match time.nanos {
            0 => 0,
            nanos if nanos % 1_000_000 == 0 => 3,
            nanos if nanos % 1_000 == 0 => 6,
            _ => 9,
        };
        let zone = match time.offset {
            None => Zone::Unstated,
            Some(0) => Zone::Utc,
            Some(_) => Zone::Offset,
        };
        let clock = zone != Zone::Unstated || fraction_digits > 0 || time.second_of_day() != 0;
        self.union(Self { clock, fraction_digits, zone })
    }

    /// The least shape that holds both.
    pub fn union(self, other: Self) -> Self {
        Self {
            clock: self.clock || other.clock,
            fraction_digits: self.fraction_digits.max(other.fraction_digits),
            zone: self.zone.max(other.zone),
        }
    }

    /// One time in this shape.
    pub fn text(self, time: Timestamp) -> String {
        let mut slot = [0; _];
        let length = DateWriter::new(self).write(&time, &mut slot);
        String::from_utf8_lossy(&slot[..length]).into_owned()
    }
}

/// Spells times, working out the date only when the day changes.
pub struct DateWriter {
    shape: DateShape,
    /// The days of the last month spelled, and the start of the last day.
    month: Range<i64>,
    midnight: i64,
    month_text: [u8; 8],
    day_text: [u8; 2],
}

#[inline(always)]
const fn two_digits(number: u32) -> [u8; 2] {
    const TABLE: [[u8; 2]; 128] = {
        let (mut table, mut number) = ([[0; 2]; 128], 0);
        while number < 100 {
            table[number as usize] = [b'0' + number / 10, b'0' + number % 10];
            number += 1;
        }
        table
    };
    TABLE[number as usize % TABLE.len()]
}

/// `Thh:mm:` for each minute of the day, and a spare byte.
static MINUTE_TEXTS: [[u8; 8]; 1440] = {
    let (mut texts, mut minute) = ([[0; 8]; 1440], 0);
    while minute < 1440 {
        let ([h1, h2], [m1, m2]) = (two_digits(minute / 60), two_digits(minute % 60));
        texts[minute as usize] = [b'T', h1, h2, b':', m1, m2, b':', 0];
        minute += 1;
    }
    texts
};

impl DateWriter {
    /// A writer of times in this shape.
    pub fn new(shape: DateShape) -> Self {
        Self { shape, month: 0..0, midnight: i64::MIN, month_text: *b"0000-00-", day_text: *b"00" }
    }

    /// Returns the length. A time that does not fit the shape is printed in full rather than cut.
    #[inline(always)]
    pub fn write(&mut self, time: &Timestamp, slot: &mut Slot) -> usize {
        let mut second = time.seconds.wrapping_sub(self.midnight) as u64;
        if second >= DAY as u64 {
            self.turn_to(time.day());
            second = time.second_of_day() as u64;
        }
        let second = second as u32;
        slot[..8].copy_from_slice(&self.month_text);
        slot[8..10].copy_from_slice(&self.day_text);
        slot[10..18].copy_from_slice(&MINUTE_TEXTS[second as usize / 60]);
        slot[17..19].copy_from_slice(&two_digits(second % 60));
        if time.nanos != 0 || time.offset.is_some() || self.shape.fraction_digits > 0 {
            return 19 + write_fraction_and_zone(self.shape.fitting(*time), *time, &mut slot[19..]);
        }
        if self.shape.clock || second != 0 { 19 } else { 10 }
    }

    #[inline(always)]
    fn turn_to(&mut self, day: i64) {
        if !self.month.contains(&day) {
            (self.month, self.month_text) = month_of(day);
        }
        self.midnight = day * DAY;
        self.day_text = two_digits((day - self.month.start) as u32 + 1);
    }
}

/// The days of this day's month, and its `yyyy-mm-`.
fn month_of(day: i64) -> (Range<i64>, [u8; 8]) {
    let date = date_of_day(day);
    let (year, first) = (u32::from(date.year().unsigned_abs()), day + 1 - i64::from(date.day()));
    let [[y1, y2], [y3, y4], [m1, m2]] =
        [year / 100, year % 100, date.month() as u32].map(two_digits);
    (first..first + i64::from(date.days_in_month()), [y1, y2, y3, y4, b'-', m1, m2, b'-'])
}

fn write_fraction_and_zone(shape: DateShape, time: Timestamp, text: &mut [u8]) -> usize {
    let mut length = 0;
    if shape.fraction_digits > 0 {
        length = 1 + usize::from(shape.fraction_digits);
        let mut nanos = time.nanos;
        for digit in text[..10].iter_mut().rev() {
            (*digit, nanos) = (b'0' + (nanos % 10) as u8, nanos / 10);
        }
        text[0] = b'.';
    }
    let Some(offset) = time.offset else { return length };
    if shape.zone == Zone::Utc {
        text[length] = b'Z';
        return length + 1;
    }
    let minutes = u32::from(offset.unsigned_abs());
    let ([h1, h2], [m1, m2]) = (two_digits(minutes / 60), two_digits(minutes % 60));
    let sign = if offset < 0 { b'-' } else { b'+' };
    text[length..][..6].copy_from_slice(&[sign, h1, h2, b':', m1, m2]);
    length + 6
}

/// ISO 8601, with no more parts than this time needs.
impl fmt::Display for Timestamp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&DateShape::default().text(*self))
    }
}
