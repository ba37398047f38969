//! Reads a column of ISO dates by what changes from one row to the next.

use crate::data::{DAY, Timestamp, date_of_day};
use crate::input::date::{self, DateStyle};

/// Remembers the last month, day and ending, such as `.000Z`, which rows mostly share.
#[derive(Default)]
pub struct IsoDates {
    /// `yyyy-mm-`, the month's first midnight and its number of days.
    month: Option<([u8; 8], i64, u8)>,
    day: Option<([u8; 10], i64)>,
    ending: Vec<u8>,
    /// The fraction and offset that `ending` stands for.
    ended: Timestamp,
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
        if ending != self.ending {
            self.learn_ending(cell, ending, style)?;
        }
        Some(Timestamp { seconds, ..self.ended })
    }

    #[inline(always)]
    fn turn_to(&mut self, day: &[u8; 10]) -> Option<i64> {
        let [month @ .., tens, ones] = *day;
        let (_, first, days) = match self.month {
            Some(known) if known.0 == month => known,
            _ => *self.month.insert(read_month(month)?),
        };
        let number = pair(tens, ones).filter(|number| (1..=days).contains(number))?;
        Some(self.day.insert((*day, first + i64::from(number - 1) * DAY)).1)
    }

    fn learn_ending(&mut self, cell: &[u8], ending: &[u8], style: &DateStyle) -> Option<()> {
        let is_plain = ending
            .iter()
            .all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b':' | b'+' | b'-' | b'Z'));
        self.ended = style.parse(cell, None).filter(|_| is_plain)?;
        ending.clone_into(&mut self.ending);
        Some(())
    }
}

#[inline(always)]
fn pair(tens: u8, ones: u8) -> Option<u8> {
    (tens.is_ascii_digit() && ones.is_ascii_digit()).then(|| (tens - b'0') * 10 + (ones - b'0'))
}

fn read_month(text: [u8; 8]) -> Option<([u8; 8], i64, u8)> {
    let [y1, y2, y3, y4, b'-', m1, m2, b'-'] = text else { return None };
    let year = i16::from(pair(y1, y2)?) * 100 + i16::from(pair(y3, y4)?);
    let first = date::midnight(year, pair(m1, m2)? as i8, 1)?;
    Some((text, first, date_of_day(first / DAY).days_in_month() as u8))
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
    let (hour, minute, second) = (pairs & 0xff, pairs >> 24 & 0xff, pairs >> 48 & 0xff);
    (hour < 24).then_some((hour * 3600 + minute * 60 + second) as i64)
}
