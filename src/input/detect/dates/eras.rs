//! Tells Taiwanese and Buddhist years of two digits from Western ones.
//!
//! Such a year moves every date to another day of the week, so a wrong era shows as trading on
//! weekends. The script of the header says which era is to be expected.

use crate::data::{Timestamp, date_of_day, weekday_of_day};
use crate::input::cells::date::{Order, ShortYears, is_thai, latest_year_on};
use crate::input::detect::sample::Sample;

/// Characters of price names that are written so only in Traditional Chinese.
const TRADITIONAL_CHARACTERS: [char; 4] = ['盤', '價', '數', '證'];
/// Prices from before this year are rare, and in those eras rarer still.
const FIRST_LIKELY_YEAR: i16 = 1975;

/// What one era makes of the rows' dates.
struct EraTally {
    dates: usize,
    saturdays: usize,
    sundays: usize,
    first_year: i16,
    last_year: i16,
}

impl EraTally {
    fn of(times: &[Option<Timestamp>]) -> Option<Self> {
        let mut days: Vec<i64> = times.iter().flatten().map(|time| time.day()).collect();
        days.sort_unstable();
        days.dedup();
        Some(Self {
            dates: days.len(),
            saturdays: days.iter().filter(|&&day| weekday_of_day(day) == 5).count(),
            sundays: days.iter().filter(|&&day| weekday_of_day(day) == 6).count(),
            first_year: date_of_day(*days.first()?).year(),
            last_year: date_of_day(*days.last()?).year(),
        })
    }
}

/// The era of two-digit years, if it is not the Western one. `times_in` reads the rows in an era.
pub fn infer(
    order: Order,
    western_times: &[Option<Timestamp>],
    times_in: impl Fn(ShortYears) -> Vec<Option<Timestamp>>,
    sample: &Sample<'_>,
) -> Option<ShortYears> {
    let western = EraTally::of(western_times)?;
    let header = sample.header.names.concat();
    let this_year = latest_year_on(sample.overrides.today);
    let eras = [
        (ShortYears::Taiwanese, header.contains(TRADITIONAL_CHARACTERS)),
        (ShortYears::Buddhist, header.contains(is_thai)),
    ];
    let is_one_expected = eras.iter().any(|&(_, is_expected)| is_expected);
    for (era, is_expected) in eras {
        // Taiwan writes the year first, and Thailand does not put the month first.
        let suits_order =
            order == Order::Ymd || (era == ShortYears::Buddhist && order == Order::Dmy);
        if suits_order
            && (is_expected || !is_one_expected)
            && let Some(other) = EraTally::of(&times_in(era))
            && other.last_year <= this_year
            && fits_better(&other, &western, is_expected)
        {
            return Some(era);
        }
    }
    None
}

fn fits_better(other: &EraTally, western: &EraTally, is_expected: bool) -> bool {
    if other.dates < western.dates || other.first_year < FIRST_LIKELY_YEAR || other.sundays > 0 {
        return false;
    }
    let is_western_old = western.last_year < FIRST_LIKELY_YEAR;
    if is_expected {
        // Taiwan traded on Saturdays until 2000, so those alone prove nothing.
        let is_western_recent = western.first_year >= 2000 && western.saturdays == 0;
        return western.sundays > 0 || (!is_western_recent && other.saturdays <= western.saturdays);
    }
    // With no sign in the header, it takes two signs against the Western era, since some markets
    // do trade on Saturdays or on Sundays.
    let weekend_days = usize::from(western.saturdays > 1) + usize::from(western.sundays > 1);
    other.saturdays == 0 && weekend_days + usize::from(is_western_old) >= 2
}
