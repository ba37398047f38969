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
    let (count, rest) = leading_count(cell);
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

/// The number that `cell` starts with, and the rest of it.
#[inline(always)]
fn leading_count(cell: &[u8]) -> (i64, &[u8]) {
    // Seconds, milliseconds and microseconds fit two words, which may overlap.
    if let Some(overlap @ 0..8) = 16usize.checked_sub(cell.len())
        && let (Some(first), Some(last)) = (cell.first_chunk(), cell.last_chunk())
        && let (Some(first), Some(last)) = (digit_values(*first), digit_values(*last))
    {
        let count = join_digits(first << (8 * overlap)) * 100_000_000 + join_digits(last);
        return (count as i64, &[]);
    }
    let mut count = 0;
    let rest = append_digits(cell, &mut count);
    (count, rest)
}

/// Each byte's value as a digit, the first in the lowest byte; `None` unless all are digits.
#[inline(always)]
fn digit_values(text: [u8; 8]) -> Option<u64> {
    let values = u64::from_le_bytes(text) ^ u64::from_le_bytes([b'0'; 8]);
    // Adding 0x76 sets the top bit of a byte that is over 9.
    let too_large = values.wrapping_add(u64::from_le_bytes([0x76; 8])) | values;
    (too_large & u64::from_le_bytes([0x80; 8]) == 0).then_some(values)
}

/// Joins neighbouring digits, then pairs, then fours.
#[inline(always)]
fn join_digits(values: u64) -> u64 {
    let pairs = (values * 10 + (values >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    (fours & 0xffff) * 10_000 + (fours >> 32)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::cells::date::DateStyle;
    use crate::testing::seeded;

    #[test]
    fn reads_milliseconds() {
        let time = read::<1000>(b"1704187800250").unwrap();
        assert_eq!(time.to_string(), "2024-01-02T09:30:00.250Z");
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn equals_the_general_parser(cell in r"[0-9]{0,21}(\.[0-9]{0,11})?e?|[0-9]{0,9}[/:é]?[0-9]{4,8}") {
            let cell = cell.as_bytes();
            let quick = [(0, read::<1>(cell)), (3, read::<1000>(cell)), (9, read::<1_000_000_000>(cell))];
            for (power, time) in quick {
                prop_assert!(time.is_none() || time == DateStyle::Epoch(power).parse(cell, None));
            }
        }
    }
}
