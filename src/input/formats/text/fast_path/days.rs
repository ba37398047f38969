//! Reads dates of any spelling once for each day, and after that only their clocks.

use memchr::{memchr, memrchr};

use super::iso::{second_of_day, split_fraction};
use crate::data::{DAY, Timestamp};
use crate::input::schema::DateColumn;

/// The day of the row before.
#[derive(Default)]
pub struct LastDay {
    known: Option<KnownDay>,
    day: i64,
    /// How many rows of that day went to the general parser.
    slow_rows: usize,
}

/// The text before and after the clock, which all the rows of one day share.
struct KnownDay {
    date: Vec<u8>,
    clock_length: usize,
    zone: Vec<u8>,
    midnight: i64,
    offset: Option<i16>,
}

impl LastDay {
    /// Gives what [`DateColumn::read`] would, for a column of calendar dates. `None` also for a
    /// row that shows the zone of an open abbreviation, which the record reader must see.
    #[inline(always)]
    pub fn read(
        &mut self,
        date: &DateColumn,
        cell: &[u8],
        time: Option<&[u8]>,
    ) -> Option<Timestamp> {
        match self.known.as_ref().and_then(|known| known.read(cell, time)) {
            Some(timestamp) => Some(timestamp),
            None => self.read_slowly(date, cell, time),
        }
    }

    fn read_slowly(
        &mut self,
        date: &DateColumn,
        cell: &[u8],
        time: Option<&[u8]>,
    ) -> Option<Timestamp> {
        if date.open_abbreviation.is_some_and(|shared| shared.is_partner_in(time.unwrap_or(cell))) {
            return None;
        }
        let timestamp = date.read(cell, time)?;
        if timestamp.day() != self.day {
            self.day = timestamp.day();
            self.slow_rows = 0;
        }
        self.slow_rows += 1;
        // Learning costs as much as three rows, so it waits for a day to have more than one, and
        // is tried ever more rarely where it fails.
        if self.slow_rows > 1 && self.slow_rows.is_power_of_two() {
            self.known = KnownDay::learn(date, cell, time, timestamp);
        }
        Some(timestamp)
    }
}

impl KnownDay {
    #[inline(always)]
    fn read(&self, cell: &[u8], time: Option<&[u8]>) -> Option<Timestamp> {
        let (date, rest) = match time {
            Some(time) => (cell, time),
            None => cell.split_at_checked(self.date.len())?,
        };
        let (clock, rest) = rest.split_at_checked(self.clock_length)?;
        let (nanos, zone) = if clock.len() == 8 { split_fraction(rest)? } else { (0, rest) };
        let is_same_zone = zone.len() == self.zone.len() && (zone.is_empty() || zone == self.zone);
        if date != self.date || !is_same_zone {
            return None;
        }
        Some(Timestamp { seconds: self.midnight + plain_clock(clock)?, nanos, offset: self.offset })
    }

    /// Takes a row apart around its clock, and keeps the parts if the general parser agrees with
    /// them at the start, the middle and the end of the day. That rules out AM and PM, a day on
    /// which the clocks change, and digits that only look like a clock.
    fn learn(
        column: &DateColumn,
        cell: &[u8],
        time: Option<&[u8]>,
        timestamp: Timestamp,
    ) -> Option<Self> {
        let (date, rest) = match time {
            Some(time) => (cell, time),
            None => cell.split_at(clock_start(cell)?),
        };
        let probes: [&[u8]; 3] = match rest {
            [_, _, b':', _, _, b':', ..] => [b"00:00:01", b"12:34:56", b"23:59:59"],
            [_, _, b':', ..] => [b"00:01", b"12:34", b"23:59"],
            _ => [b"000001", b"123456", b"235959"],
        };
        let clock_length = probes[0].len();
        let (_, zone) = split_fraction(rest.get(clock_length..)?)?;
        if !matches!(zone.first(), None | Some(b' ' | b'\r' | b'Z' | b'+' | b'-' | b'[')) {
            return None;
        }
        let midnight = timestamp.day() * DAY;
        for probe in probes {
            let clock = [probe, zone].concat();
            let read = match time {
                Some(_) => column.read(date, Some(&clock)),
                None => column.read(&[date, &clock].concat(), None),
            };
            if read?
                != (Timestamp { seconds: midnight + plain_clock(probe)?, nanos: 0, ..timestamp })
            {
                return None;
            }
        }
        let offset = timestamp.offset;
        Some(Self { date: date.to_vec(), clock_length, zone: zone.to_vec(), midnight, offset })
    }
}

/// Two digits before the first colon, or else after the last space.
fn clock_start(cell: &[u8]) -> Option<usize> {
    match memchr(b':', cell) {
        Some(colon) => colon.checked_sub(2),
        None => Some(memrchr(b' ', cell)? + 1),
    }
}

/// `hh:mm`, `hhmmss` or `hh:mm:ss`, as seconds.
#[inline(always)]
fn plain_clock(clock: &[u8]) -> Option<i64> {
    second_of_day(u64::from_le_bytes(match *clock {
        [h1, h2, colon, m1, m2] => [h1, h2, colon, m1, m2, b':', b'0', b'0'],
        [h1, h2, m1, m2, s1, s2] => [h1, h2, b':', m1, m2, b':', s1, s2],
        _ => clock.try_into().ok()?,
    }))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::cells::date::{DateStyle, Order};
    use crate::testing::seeded;

    const DAYS: &str = r"(02\.01\.2024|1/2/24|2024010[23]|01/02|01|Jan 2024|2024-01-02 (AM|09)|2024-11-0[23]|10 Mar 2024) ";
    const ZONES: &str = "| PM| AM| CDT| EST|Z| America/New_York|\\+01:00";
    const CLOCKS: &str = "[0-2][0-4](:[0-6][01]|:[0-6][01]:[0-6][01]|[0-6][01][0-6][01]|:30:00\\.[0-9]{0,4}|:00 PM|)";

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn equals_the_general_parser(
            days in prop::collection::vec((DAYS, ZONES, prop::collection::vec(CLOCKS, 1..20)), 1..4),
            order in prop::sample::select(&Order::ALL[..]),
            time_digits in prop::sample::select(&[None, Some(2), Some(6)][..]),
            is_split: bool,
        ) {
            let date = DateColumn { time_digits, ..DateColumn::new(0, DateStyle::calendar(order)) };
            let mut last = LastDay::default();
            for (day, zone, clocks) in &days {
                for clock in clocks {
                    let clock = format!("{clock}{zone}");
                    let cell = if is_split { day.clone() } else { format!("{day}{clock}") };
                    let (cell, time) = (cell.as_bytes(), is_split.then_some(clock.as_bytes()));
                    prop_assert_eq!(last.read(&date, cell, time), date.read(cell, time), "{}{}", day, clock);
                }
            }
        }
    }
}
