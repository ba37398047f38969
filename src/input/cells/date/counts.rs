//! Dates that are counts: of seconds or finer units since 1970, or of a spreadsheet's days.

use std::ops::Range;

use super::clock::nanos;
use crate::data::{DAY, Timestamp};

const NANOS_PER_SECOND: i64 = 1_000_000_000;
/// A count with an exponent needs this many decimals to tell one day from the next.
const DECIMALS_OF_A_TIME: usize = 6;
const SECONDS_PAST_YEAR_9999: u64 = 300_000_000_000;
/// A spreadsheet's day numbers, from 1900 to beyond the year 9999.
const DAY_NUMBERS: Range<i64> = 1..3_000_000;

/// Splits `123.45` or `1.2345e2` into 123 and 450,000,000, with no rounding through a float.
pub fn whole_and_nanos(cell: &[u8]) -> Option<(i64, i64)> {
    let text = str::from_utf8(cell).ok()?;
    if let Ok(whole) = text.parse() {
        return Some((whole, 0));
    }
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if let Some((fraction, exponent)) = fraction.split_once(['e', 'E']) {
        let exponent = usize::from(exponent.parse::<u8>().ok()?);
        // Refuse a count that was rounded for display, such as 1.64E+12: the time is lost.
        if fraction.len() < exponent.min(DECIMALS_OF_A_TIME) || !is_digits(fraction) {
            return None;
        }
        let padded = format!("{fraction:0<exponent$}");
        let (moved, fraction) = padded.split_at(exponent);
        return split(&format!("{whole}{moved}"), fraction);
    }
    split(whole, fraction)
}

fn split(whole: &str, fraction: &str) -> Option<(i64, i64)> {
    if !is_digits(fraction) {
        return None;
    }
    let nanos = i64::from(nanos(fraction));
    Some((whole.parse().ok()?, if whole.starts_with('-') { -nanos } else { nanos }))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The unit, as a power of ten per second, that puts this count before the year 2286.
pub fn epoch_power(count: i64) -> u32 {
    [0, 3, 6].into_iter().find(|power| count.unsigned_abs() < 10u64.pow(10 + power)).unwrap_or(9)
}

/// A time since 1970, in units of which 10 to this `power` make a second.
pub fn epoch(cell: &[u8], mut power: u32) -> Option<Timestamp> {
    let (count, fraction) = whole_and_nanos(cell)?;
    // A count too large for its unit is in a finer one: some sources changed part way.
    if power > 0 && count.unsigned_abs() / 10u64.pow(power) >= SECONDS_PAST_YEAR_9999 {
        power = epoch_power(count);
    }
    let per_second = 10i64.pow(power);
    // Keep the fraction of a second only. That of a finer unit is a float's noise.
    let nanos = if power == 0 {
        fraction
    } else {
        count.rem_euclid(per_second) * (NANOS_PER_SECOND / per_second)
    };
    let seconds = count.div_euclid(per_second).checked_add(nanos.div_euclid(NANOS_PER_SECOND))?;
    Some(Timestamp { seconds, nanos: nanos.rem_euclid(NANOS_PER_SECOND) as u32, offset: Some(0) })
}

/// A spreadsheet's day number, whose fraction is the time of day to the nearest second.
pub fn serial(cell: &[u8]) -> Option<Timestamp> {
    const SERIAL_OF_1970: i64 = 25_569;
    let (days, fraction) = whole_and_nanos(cell)?;
    if !DAY_NUMBERS.contains(&days) {
        return None;
    }
    let second = (fraction * DAY + NANOS_PER_SECOND / 2) / NANOS_PER_SECOND;
    Some(Timestamp::at((days - SERIAL_OF_1970) * DAY + second))
}
