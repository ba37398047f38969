//! Dates that a strftime pattern describes. They come out as detection would read them.

use jiff::civil::Time;
use jiff::fmt::strtime::{self, BrokenDownTime};

use super::years::{ShortYears, western_year};
use super::zone::{self, WrittenZone};
use crate::data::{DAY, Timestamp, day_of_date};

/// The directives that give a month, a week or a day.
const PARTS_OF_A_YEAR: [char; 12] = ['m', 'b', 'B', 'h', 'd', 'e', 'j', 'U', 'W', 'V', 'D', 'F'];

/// Reads `text` by `pattern`. The error is jiff's, and says what did not fit.
pub fn parse(
    pattern: &str,
    years: ShortYears,
    text: &[u8],
) -> Result<Option<Timestamp>, jiff::Error> {
    let mut parts = match strtime::parse(pattern, text) {
        Ok(parts) => parts,
        Err(error) => with_any_offset(pattern, text).ok_or(error)?,
    };
    let nanos = parts.subsec_nanosecond().unwrap_or(0).unsigned_abs();
    if let Some(instant) = parts.timestamp() {
        let sign = if instant.as_second() < 0 { -1 } else { 1 };
        let exact = instant.as_nanosecond() + sign * i128::from(nanos);
        let offset = parts.offset().map_or(0, zone::minutes);
        return Ok(Some(Timestamp {
            seconds: exact.div_euclid(1_000_000_000) as i64 + 60 * i64::from(offset),
            nanos: exact.rem_euclid(1_000_000_000) as u32,
            offset: Some(offset),
        }));
    }
    if let Some(year) = parts.year() {
        let is_short = has_directive(pattern, &['y', 'D']) && !has_directive(pattern, &['C']);
        let year = if is_short { years.expand(year % 100) } else { western_year(year) };
        parts.set_year(Some(year))?;
    }
    if parts.year().is_some() && !has_directive(pattern, &PARTS_OF_A_YEAR) {
        parts.set_month(Some(1))?;
    }
    if parts.day().is_none() && parts.month().is_some() {
        parts.set_day(Some(1))?;
    }
    let moment = parts.to_datetime()?;
    let seconds =
        day_of_date(moment.date()) * DAY + moment.time().duration_since(Time::midnight()).as_secs();
    Ok(match (parts.offset(), parts.iana_time_zone()) {
        (None, Some(name)) => WrittenZone::named(name).timestamp(seconds, nanos),
        (offset, _) => Some(Timestamp { seconds, nanos, offset: offset.map(zone::minutes) }),
    })
}

/// jiff has a directive for each spelling of an offset. Here `%z` and `%:z` take them all.
fn with_any_offset(pattern: &str, text: &[u8]) -> Option<BrokenDownTime> {
    let (before, after) = pattern.split_once("%z").or_else(|| pattern.split_once("%:z"))?;
    for spelling in ["%:z", "%z", "%:::z", "Z", "UTC", "GMT"] {
        if let Ok(mut parts) = strtime::parse(format!("{before}{spelling}{after}"), text) {
            parts.set_offset(parts.offset().or(Some(jiff::tz::Offset::UTC)));
            return Some(parts);
        }
    }
    None
}

/// Whether the pattern has one of these directives, with or without flags as in `%-y`.
fn has_directive(pattern: &str, letters: &[char]) -> bool {
    let mut directives = pattern.split("%%").flat_map(|part| part.split('%').skip(1));
    directives
        .any(|text| text.trim_start_matches(|c: char| !c.is_alphabetic()).starts_with(letters))
}
