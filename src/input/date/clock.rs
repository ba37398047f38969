//! Times of day, with their fractions and zones.

use super::words::{self, AFTERNOON, MORNING};
use crate::data::Timestamp;

pub fn on_day(midnight: i64, time: Timestamp) -> Timestamp {
    Timestamp { seconds: midnight + time.seconds, ..time }
}

/// The digits after a decimal mark, as nanoseconds.
pub fn nanos(fraction: &str) -> u32 {
    let digits = fraction.bytes().chain(std::iter::repeat(b'0')).take(9);
    digits.fold(0, |nanos, digit| nanos * 10 + u32::from(digit - b'0'))
}

pub fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// `9:30`, `09:30:00.250`, `093000`, `930`, `9:30 PM`, each with an optional zone after it.
pub fn parse(text: &str) -> Option<Timestamp> {
    let (early_half, text) = half_of_day(text);
    let (first, mut rest) = split_digits(text);
    let number: i64 = first.parse().ok()?;
    let (mut hms, mut fraction) = ([number, 0, 0], 0);
    if rest.starts_with([':', '.']) && first.len() <= 2 {
        for part in &mut hms[1..] {
            let Some(after) = rest.strip_prefix([':', '.']) else { break };
            let (digits, after) = split_digits(after);
            (*part, rest) = (digits.parse().ok().filter(|_| digits.len() <= 2)?, after);
        }
    } else {
        let (compact, millis) = match first.len() {
            1 | 2 if early_half.or(closing_half(rest).0).is_some() => (number * 10_000, 0),
            1..=4 => (number * 100, 0),
            5 | 6 => (number, 0),
            8 | 9 => (number / 1000, number % 1000),
            _ => return None,
        };
        (hms, fraction) =
            ([compact / 10_000, compact / 100 % 100, compact % 100], millis as u32 * 1_000_000);
    }
    if let Some(after) = rest.strip_prefix(['.', ',', ':']) {
        let (digits, after) = split_digits(after);
        (fraction, rest) = (nanos(digits), after);
    }
    let (late_half, rest) = closing_half(rest);
    let [hour, minute, second] = hms;
    let hour = match early_half.or(late_half) {
        Some(half) if hour <= 12 => hour % 12 + half,
        _ => hour,
    };
    let valid = (hour < 24 && minute < 60 && second < 60) || hms == [24, 0, 0];
    valid.then_some(Timestamp {
        seconds: hour * 3600 + minute * 60 + second,
        nanos: fraction,
        offset: zone(rest)?,
    })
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
    if text.starts_with(char::is_alphabetic) {
        for (hours, word) in
            MORNING.map(|word| (0, word)).into_iter().chain(AFTERNOON.map(|word| (12, word)))
        {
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

/// `None` if the text is no zone. A zone known only by a name leaves the clock as it stands.
fn zone(text: &str) -> Option<Option<i16>> {
    let text = text.split(['[', '(']).next().unwrap_or(text).trim();
    let (name, signed) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let name = name.trim();
    if signed.is_empty() {
        let abbreviation = name.len() <= 4 && name.bytes().all(|byte| byte.is_ascii_uppercase());
        let region = name.contains('/') && name.starts_with(char::is_alphabetic);
        return words::zone(name).map(Some).or((abbreviation || region).then_some(None));
    }
    let (digits, rest) = split_digits(&signed[1..]);
    let number: i16 = digits.parse().ok()?;
    let (hours, minutes, rest) = match (digits.len(), rest.strip_prefix(':').map(split_digits)) {
        (1 | 2, Some((minutes, rest))) => (number, minutes.parse().ok()?, rest),
        (1 | 2, None) => (number, 0, rest),
        (3 | 4, None) => (number / 100, number % 100, rest),
        _ => return None,
    };
    let named_well = name.is_empty() || words::zone(name) == Some(0);
    let ends_well = rest.trim().chars().all(char::is_alphabetic);
    let sign = if signed.starts_with('-') { -1 } else { 1 };
    (named_well && ends_well && hours < 24 && minutes < 60)
        .then(|| Some(sign * (hours * 60 + minutes)))
}
