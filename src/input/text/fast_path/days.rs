//! Reads dates of any spelling once for each day, and after that only their clocks.

use super::iso::second_of_day;
use crate::data::{DAY, Timestamp};
use crate::input::schema::DateColumn;

/// The day of the row before.
#[derive(Default)]
pub struct LastDay {
    text: Vec<u8>,
    clock_length: usize,
    midnight: i64,
}

impl LastDay {
    /// Gives what [`DateColumn::read`] would, for a column of calendar dates.
    #[inline(always)]
    pub fn read(
        &mut self,
        date: &DateColumn,
        cell: &[u8],
        time: Option<&[u8]>,
    ) -> Option<Timestamp> {
        let is_same_day =
            |(day, clock): &(&[u8], &[u8])| clock.len() == self.clock_length && *day == self.text;
        let parts = match time {
            Some(time) => Some((cell, time)),
            None => cell.split_at_checked(self.text.len()),
        };
        match parts.filter(is_same_day).and_then(|(_, clock)| plain_clock(clock)) {
            Some(second) => Some(Timestamp::at(self.midnight + second)),
            None => date.read(cell, time).inspect(|&stamp| self.learn(cell, time, stamp)),
        }
    }

    /// Keeps the day if the general parser has found in the row just a day and a plain clock.
    fn learn(&mut self, cell: &[u8], time: Option<&[u8]>, stamp: Timestamp) {
        let (day, clock) = match time {
            Some(time) => (cell, time),
            None => {
                cell.split_at(cell.iter().rposition(|&byte| byte == b' ').map_or(0, |at| at + 1))
            }
        };
        // At midnight, digits that are part of the date could pass for the clock.
        let second = plain_clock(clock).filter(|&second| second > 0 && !day.is_empty());
        let midnight = stamp.day() * DAY;
        // A half of the day before the clock, as in `오전 11:59`, does not hold for `12:00`.
        if second.is_some_and(|second| stamp == Timestamp::at(midnight + second)) && is_numeric(day)
        {
            day.clone_into(&mut self.text);
            (self.clock_length, self.midnight) = (clock.len(), midnight);
        }
    }
}

fn is_numeric(day: &[u8]) -> bool {
    day.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'/' | b'.' | b' '))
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
    use crate::input::date::{DateStyle, Order};
    use crate::testing::seeded;

    const DAYS: &str = r"(02\.01\.2024|1/2/24|2024010[23]|01/02|01|Jan 2024|2024-01-02 (AM|09)) ";
    const CLOCKS: &str = "[0-2][0-4](:[0-6][01]|:[0-6][01]:[0-6][01]|[0-6][01][0-6][01]|:00 PM|)";

    proptest! {
        #![proptest_config(seeded(1500))]

        #[test]
        fn equals_the_general_parser(
            days in prop::collection::vec((DAYS, prop::collection::vec(CLOCKS, 1..12)), 1..4),
            order in prop::sample::select(&Order::ALL[..]),
            time_digits in prop::sample::select(&[None, Some(2), Some(6)][..]),
            is_split: bool,
        ) {
            let date = DateColumn { time_digits, ..DateColumn::new(0, DateStyle::calendar(order)) };
            let mut last = LastDay::default();
            for (day, clocks) in &days {
                for clock in clocks {
                    let cell = if is_split { day.clone() } else { format!("{day}{clock}") };
                    let (cell, time) = (cell.as_bytes(), is_split.then_some(clock.as_bytes()));
                    prop_assert_eq!(last.read(&date, cell, time), date.read(cell, time), "{}{}", day, clock);
                }
            }
        }
    }
}
