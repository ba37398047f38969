//! Tells Taiwanese and Buddhist years of two digits from Western ones.
//!
//! Such a year moves every date to another day of the week, so a wrong era shows as trading on
//! weekends. The script of the header says which era is to be expected.

use jiff::civil::{Date, Weekday};

use crate::input::cells::date::{Order, ShortYears, is_thai, latest_year_on};
use crate::input::detect::sample::Sample;

/// Characters of price names that are written so only in Traditional Chinese.
const TRADITIONAL_CHARACTERS: [char; 4] = ['盤', '價', '數', '證'];
/// Prices from before this year are rare, and in those eras rarer still.
const FIRST_LIKELY_YEAR: i16 = 1975;

/// The era of two-digit years, if it is not the Western one. `dates_in` gives the rows' different
/// dates in an era, in order.
pub fn infer(
    order: Order,
    western: &[Date],
    dates_in: impl Fn(ShortYears) -> Vec<Date>,
    sample: &Sample<'_>,
) -> Option<ShortYears> {
    let header = sample.header.names.concat();
    let likely_years = FIRST_LIKELY_YEAR..=latest_year_on(sample.overrides.today);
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
            && let dates = dates_in(era)
            && dates.iter().all(|date| likely_years.contains(&date.year()))
            && fits_better(&dates, western, is_expected)
        {
            return Some(era);
        }
    }
    None
}

fn fits_better(other: &[Date], western: &[Date], is_expected: bool) -> bool {
    let count = |dates: &[Date], day| dates.iter().filter(|date| date.weekday() == day).count();
    if other.len() < western.len() || count(other, Weekday::Sunday) > 0 {
        return false;
    }
    let other_saturdays = count(other, Weekday::Saturday);
    let [saturdays, sundays] = [Weekday::Saturday, Weekday::Sunday].map(|day| count(western, day));
    if is_expected {
        // Taiwan traded on Saturdays until 2000, so those alone prove nothing.
        let is_western_recent = western.iter().all(|date| date.year() >= 2000) && saturdays == 0;
        return sundays > 0 || (!is_western_recent && other_saturdays <= saturdays);
    }
    // With no sign in the header, it takes two signs against the Western era, since some markets
    // do trade on Saturdays or on Sundays.
    let is_western_old = western.iter().all(|date| date.year() < FIRST_LIKELY_YEAR);
    let signs = usize::from(saturdays > 1) + usize::from(sundays > 1) + usize::from(is_western_old);
    other_saturdays == 0 && signs >= 2
}
