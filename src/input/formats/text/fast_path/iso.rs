//! Reads a column of ISO dates by what changes from one row to the next.

use super::grouped::append_digits;
use crate::data::{DAY, Timestamp, date_of_day};
use crate::input::cells::date::{self, DateStyle};

/// Remembers the last month, day and zone, which rows mostly share.
#[derive(Default)]
pub struct IsoDates {
    month: Option<Month>,
    /// `yyyy-mm-dd` and its midnight.
    day: Option<([u8; 10], i64)>,
    /// `Z` or an offset as it was written, and as minutes.
    zone: Vec<u8>,
    offset: Option<i16>,
}

#[derive(Clone, Copy)]
struct Month {
    /// `yyyy-mm-`.
    text: [u8; 8],
    first_midnight: i64,
    days: u8,
}

impl IsoDates {
    /// `None` leaves the cell to the general date parser.
    #[inline(always)]
    pub fn read(&mut self, cell: &[u8], style: &DateStyle) -> Option<Timestamp> {
        let (day, rest) = cell.split_first_chunk::<10>()?;
        let midnight = match self.day {
            Some((known, midnight)) if known == *day => midnight,
            _ => self.turn_to(day)?,
        };
        let [b'T' | b' ', rest @ ..] = rest else {
            return rest.is_empty().then_some(Timestamp::at(midnight));
        };
        let (time, ending) = rest.split_first_chunk::<8>()?;
        let seconds = midnight + second_of_day(u64::from_le_bytes(*time))?;
        if ending.is_empty() {
            return Some(Timestamp::at(seconds));
        }
        let (nanos, zone) = split_fraction(ending)?;
        if zone.is_empty() {
            return Some(Timestamp { seconds, nanos, offset: None });
        }
        if zone != self.zone {
            self.learn_zone(cell, zone, style)?;
        }
        Some(Timestamp { seconds, nanos, offset: self.offset })
    }

    #[inline(always)]
    fn turn_to(&mut self, day: &[u8; 10]) -> Option<i64> {
        let [month_text @ .., tens, ones] = *day;
        let month = match self.month {
            Some(known) if known.text == month_text => known,
            _ => *self.month.insert(read_month(month_text)?),
        };
        let number = pair(tens, ones).filter(|number| (1..=month.days).contains(number))?;
        let midnight = month.first_midnight + i64::from(number - 1) * DAY;
        self.day = Some((*day, midnight));
        Some(midnight)
    }

    /// Only a fixed offset is learned. That of a named zone changes with the date.
    fn learn_zone(&mut self, cell: &[u8], zone: &[u8], style: &DateStyle) -> Option<()> {
        let is_fixed = match zone {
            b"Z" | b" UTC" => true,
            [b'+' | b'-', digits @ ..] => digits.iter().all(|byte| matches!(byte, b'0'..=b':')),
            _ => false,
        };
        if !is_fixed {
            return None;
        }
        self.offset = style.parse(cell, None)?.offset;
        zone.clone_into(&mut self.zone);
        Some(())
    }
}

/// The nanoseconds of a leading `.250`, or 0 with no point, and the rest of the text.
#[inline(always)]
pub fn split_fraction(text: &[u8]) -> Option<(u32, &[u8])> {
    const NANOS_OF_LAST_DIGIT: [u32; 10] =
        [0, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1_000, 100, 10, 1];
    let [b'.', digits @ ..] = text else { return Some((0, text)) };
    let mut fraction = 0;
    let rest = append_digits(digits, &mut fraction);
    let unit = NANOS_OF_LAST_DIGIT.get(digits.len() - rest.len())?;
    Some((fraction as u32 * unit, rest))
}

#[inline(always)]
fn pair(tens: u8, ones: u8) -> Option<u8> {
    (tens.is_ascii_digit() && ones.is_ascii_digit()).then(|| (tens - b'0') * 10 + (ones - b'0'))
}

fn read_month(text: [u8; 8]) -> Option<Month> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-'] = text else { return None };
    let year = i16::from(pair(y1, y2)?) * 100 + i16::from(pair(y3, y4)?);
    let first_midnight = date::midnight(date::western_year(year), pair(m1, m2)? as i8, 1)?;
    Some(Month {
        text,
        first_midnight,
        days: date_of_day(first_midnight / DAY).days_in_month() as u8,
    })
}

/// `hh:mm:ss` as a little-endian word.
#[inline(always)]
pub fn second_of_day(word: u64) -> Option<i64> {
    let values = word ^ u64::from_le_bytes(*b"00:00:00");
    // Each byte's top bit is set if it is past its limit: 2, 9, 0, 5, 9, 0, 5, 9.
    let headroom = u64::from_le_bytes([0x7d, 0x76, 0x7f, 0x7a, 0x76, 0x7f, 0x7a, 0x76]);
    if (values.wrapping_add(headroom) | values) & 0x8080_8080_8080_8080 != 0 {
        return None;
    }
    let pairs = values * 10 + (values >> 8);
    let hour = pairs & 0xff;
    let minute = pairs >> 24 & 0xff;
    let second = pairs >> 48 & 0xff;
    (hour < 24).then_some((hour * 3600 + minute * 60 + second) as i64)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::cells::date::Order;
    use crate::testing::seeded;

    const CELL: &str = r"(00|20|25|90)[0-9]{2}-[01][0-9]-[0-3][0-9]([T ][0-2][0-9]:[0-6][0-9:]:[0-6][0-9](\.[0-9]{0,10})?(|Z|-04:00|\+01| PM| UTC|7))?";

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn equals_the_general_parser(cells in prop::collection::vec(CELL, 1..40)) {
            let style = DateStyle::calendar(Order::Dmy);
            let mut iso = IsoDates::default();
            for cell in cells {
                if let Some(time) = iso.read(cell.as_bytes(), &style) {
                    prop_assert_eq!(Some(time), style.parse(cell.as_bytes(), None), "{}", cell);
                }
            }
        }
    }
}
