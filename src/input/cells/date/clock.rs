//! Times of day, with their fractions and zones.

use super::words::{AFTERNOON, MORNING};
use super::zone::{SharedAbbreviation, WrittenZone};
use crate::data::Timestamp;

/// A time of day.
pub struct Clock {
    seconds: i64,
    nanos: u32,
    zone: WrittenZone,
}

impl Clock {
    /// `9:30`, `09:30:00.250`, `093000`, `930`, `9:30 PM`, each with an optional zone after it.
    pub fn parse(text: &str, shared: Option<&SharedAbbreviation>) -> Option<Self> {
        let (leading_half, text) = half_of_day(text);
        let (mut parts, mut rest) = Parts::read(text, leading_half.is_some())?;
        if let Some(after_mark) = rest.strip_prefix(['.', ',', ':']) {
            let fraction;
            (fraction, rest) = split_digits(after_mark);
            parts.nanos = nanos(fraction);
        }
        let (closing_half, rest) = closing_half(rest);
        let Parts { mut hour, minute, second, nanos } = parts;
        let is_end_of_day = hour == 24 && minute == 0 && second == 0;
        if !is_end_of_day && (hour >= 24 || minute >= 60 || second >= 60) {
            return None;
        }
        if let Some(half) = leading_half.or(closing_half)
            && hour <= 12
        {
            hour = hour % 12 + half;
        }
        let seconds = hour * 3600 + minute * 60 + second;
        Some(Self { seconds, nanos, zone: WrittenZone::parse(rest, shared)? })
    }

    /// This time on the day that starts `midnight` seconds after 1970.
    pub fn on_day(&self, midnight: i64) -> Option<Timestamp> {
        self.zone.timestamp(midnight + self.seconds, self.nanos)
    }
}

/// A time's numbers as they are written.
struct Parts {
    hour: i64,
    minute: i64,
    second: i64,
    nanos: u32,
}

impl Parts {
    /// Reads the start of `text`, and returns the rest too.
    fn read(text: &str, follows_half_of_day: bool) -> Option<(Self, &str)> {
        let (digits, rest) = split_digits(text);
        let number: i64 = digits.parse().ok()?;
        if digits.len() <= 2 && rest.starts_with([':', '.']) {
            let (minute, rest) = next_part(rest)?;
            let (second, rest) = next_part(rest)?;
            return Some((Self { hour: number, minute, second, nanos: 0 }, rest));
        }
        let (closing_half, _) = closing_half(rest);
        let (hhmmss, millis) = match digits.len() {
            1 | 2 if follows_half_of_day || closing_half.is_some() => (number * 10_000, 0),
            1..=4 => (number * 100, 0),
            5 | 6 => (number, 0),
            8 | 9 => (number / 1000, number % 1000),
            _ => return None,
        };
        let parts = Self {
            hour: hhmmss / 10_000,
            minute: hhmmss / 100 % 100,
            second: hhmmss % 100,
            nanos: millis as u32 * 1_000_000,
        };
        Some((parts, rest))
    }
}

/// The minutes or seconds after a separator; 0 if the time ends before them.
fn next_part(text: &str) -> Option<(i64, &str)> {
    let Some(text) = text.strip_prefix([':', '.']) else { return Some((0, text)) };
    let (digits, rest) = split_digits(text);
    if digits.len() > 2 {
        return None;
    }
    Some((digits.parse().ok()?, rest))
}

/// The digits after a decimal mark, as nanoseconds.
pub fn nanos(fraction: &str) -> u32 {
    let digits = fraction.bytes().chain(std::iter::repeat(b'0')).take(9);
    digits.fold(0, |nanos, digit| nanos * 10 + u32::from(digit - b'0'))
}

/// The digits that `text` starts with, and the rest.
pub fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// As [`half_of_day`], after the digits, where a hyphen may join it on.
fn closing_half(text: &str) -> (Option<i64>, &str) {
    match half_of_day(text.strip_prefix('-').unwrap_or(text)) {
        (None, _) => (None, text),
        found => found,
    }
}

/// Takes a leading AM or PM off the text, as the hours that it adds.
fn half_of_day(text: &str) -> (Option<i64>, &str) {
    let text = text.trim_start();
    if !text.starts_with(char::is_alphabetic) {
        return (None, text);
    }
    for (hours, words) in [(0, MORNING), (12, AFTERNOON)] {
        for word in words {
            if let Some((start, rest)) = text.split_at_checked(word.len())
                && start.eq_ignore_ascii_case(word)
                && !rest.starts_with(char::is_alphabetic)
            {
                return (Some(hours), rest.trim_start());
            }
        }
    }
    (None, text)
}
