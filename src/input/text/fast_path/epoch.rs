//! Reads times since 1970 that are plain digits.

use super::grouped::append_digits;
use super::iso::split_fraction;
use crate::data::Timestamp;

/// Later than any price, and earlier than a count in a finer unit than the column's would be.
const MOST_SECONDS: i64 = 100_000_000_000;

/// A time in units of which `PER_SECOND` make a second. A constant spares a division on each row.
/// `None` leaves the cell to the general date parser.
#[inline(always)]
pub fn read<const PER_SECOND: i64>(cell: &[u8]) -> Option<Timestamp> {
    let mut count = 0;
    let rest = append_digits(cell, &mut count);
    let digits = cell.len() - rest.len();
    // Nineteen digits can wrap round, but then only into the negative.
    if !(1..=19).contains(&digits) || count < 0 {
        return None;
    }
    let seconds = count / PER_SECOND;
    let (fraction, rest) = if PER_SECOND == 1 { split_fraction(rest)? } else { (0, rest) };
    let nanos = (count % PER_SECOND * (1_000_000_000 / PER_SECOND)) as u32 + fraction;
    (rest.is_empty() && seconds < MOST_SECONDS).then_some(Timestamp {
        seconds,
        nanos,
        offset: Some(0),
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::date::DateStyle;
    use crate::testing::seeded;

    #[test]
    fn reads_milliseconds() {
        let time = read::<1000>(b"1704187800250").unwrap();
        assert_eq!(time.to_string(), "2024-01-02T09:30:00.250Z");
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn equals_the_general_parser(cell in r"[0-9]{0,21}(\.[0-9]{0,11})?e?") {
            let cell = cell.as_bytes();
            let quick = [(0, read::<1>(cell)), (3, read::<1000>(cell)), (9, read::<1_000_000_000>(cell))];
            for (power, time) in quick {
                prop_assert!(time.is_none() || time == DateStyle::Epoch(power).parse(cell, None));
            }
        }
    }
}
