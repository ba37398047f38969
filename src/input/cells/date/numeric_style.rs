//! Tells how a column of bare numbers writes dates: as digits, day numbers or times since 1970.

use std::ops::Range;

use super::counts::{epoch_power, whole_and_nanos};
use super::{DateStyle, Order};

/// Epoch times from 1998 to 2030. They are never read as `yyyymmddhh` in the 1600s to 1800s.
const RECENT_EPOCHS: Range<i64> = 900_000_000..1_900_000_000;
/// Spreadsheet day numbers from 1908 to 2119.
const SERIALS: Range<i64> = 3_000..80_000;
/// Day numbers before 1954 are taken for dates only under a date's name.
const FIRST_LIKELY_SERIAL: i64 = 20_000;
/// The least count that is taken for a time since 1970, with a date's name and with none.
const LEAST_NAMED_EPOCH: i64 = 1_000_000;
const LEAST_UNNAMED_EPOCH: i64 = 100_000_000;
/// From here on a count cannot be in seconds, which would be past the year 5000.
const LEAST_SUBSECOND_EPOCH: i64 = 100_000_000_000;
/// The share of cells that must be dates such as `20240102`, which leaves room for a few typos.
const COMPACT_SHARE: f64 = 0.9;
/// So many different times are not all multiples of 1,000 minutes by chance.
const TIMES_THAT_SHOW_A_UNIT: usize = 3;
const MONTHS_A_YEAR: usize = 12;

impl DateStyle {
    /// The style of cells that are mostly bare numbers, if they can be dates. `is_named` says that
    /// the column's name speaks of a date or time. The order of day and month is left open.
    pub fn of_numbers<'a>(cells: &[&'a str], is_named: bool) -> Option<Self> {
        let as_number = |&cell: &&'a str| Some((cell, whole_and_nanos(cell.as_bytes())?.0));
        let (numeric, numbers): (Vec<&str>, Vec<i64>) = cells.iter().filter_map(as_number).unzip();
        if 2 * numbers.len() <= cells.len() {
            return None;
        }
        let least = numbers.iter().map(|number| number.saturating_abs()).min()?;
        let most = numbers.iter().map(|number| number.saturating_abs()).max()?;

        // `202401` is a month, unless it is one of a few dates such as 2020-01-03 written `200103`.
        if numbers.iter().all(|&number| is_year_and_month(number))
            && (numbers.len() > MONTHS_A_YEAR || !are_compact_dates(&numeric, Order::Ymd))
        {
            return Some(Self::pattern("%Y%m"));
        }
        if !RECENT_EPOCHS.contains(&most)
            && Order::ALL.into_iter().any(|order| are_compact_dates(&numeric, order))
        {
            return Some(Self::UNSETTLED);
        }
        if SERIALS.contains(&least) && SERIALS.contains(&most) {
            let counts_rows = numbers.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1);
            let is_believed = is_named || (least >= FIRST_LIKELY_SERIAL && !counts_rows);
            return is_believed.then_some(Self::Serial);
        }
        let least_epoch = if is_named { LEAST_NAMED_EPOCH } else { LEAST_UNNAMED_EPOCH };
        if most < least_epoch || numbers.iter().all(|&number| has_three_digit_year(number)) {
            return None;
        }
        // A source may have changed to a finer unit part way. The coarser one is the column's.
        let typical = if least >= LEAST_SUBSECOND_EPOCH { least } else { most };
        Some(Self::Epoch(refined_power(epoch_power(typical), numbers)))
    }
}

/// Near 1970 the size of a count does not tell its unit. Take the next finer unit while the counts
/// are all whole minutes in it.
fn refined_power(mut power: u32, mut counts: Vec<i64>) -> u32 {
    counts.dedup();
    while power < 9
        && counts.len() >= TIMES_THAT_SHOW_A_UNIT
        && counts.iter().all(|count| count % (60 * 10i64.pow(power + 3)) == 0)
    {
        power += 3;
    }
    power
}

fn is_year_and_month(number: i64) -> bool {
    (190_001..210_000).contains(&number) && (1..=12).contains(&(number % 100))
}

/// `1130304` counts its year from 1900 or from 1911, and is no time in January 1970.
fn has_three_digit_year(number: i64) -> bool {
    (1_000_000..2_000_000).contains(&number)
        && (1..=12).contains(&(number / 100 % 100))
        && (1..=31).contains(&(number % 100))
}

fn are_compact_dates(cells: &[&str], order: Order) -> bool {
    let style = DateStyle::calendar(order);
    let dates = cells.iter().filter(|cell| style.reads(cell)).count();
    dates as f64 >= COMPACT_SHARE * cells.len() as f64
}
