//! Tells from a column's cells how it writes dates: in words, or as some count.

use crate::data::{DAY, Timestamp, date_of_day};
use crate::input::cells::date::{DateStyle, ShortYears, epoch_power, is_written_date};
use crate::input::detect::sample::Sample;
use crate::input::detect::verify::share;

/// Labels such as `Dec 23` are months if this share of their steps is one month long.
const SHARE_OF_MONTHS: f64 = 0.8;
/// Fewer numbers than this may look like dates by chance.
const FEWEST_DATES: usize = 3;
/// The start of 1990, in seconds. An earlier epoch time is as likely a volume.
const FIRST_LIKELY_EPOCH: i64 = 20 * 365 * DAY;

/// The style of a column's dates, if it holds any. Under a date's name, more numbers pass for dates.
/// The order of day and month is settled later.
pub fn style_of(sample: &Sample<'_>, column: usize, is_named: bool) -> Option<DateStyle> {
    if sample.table.mostly(column, is_written_date) {
        return Some(DateStyle::UNSETTLED);
    }
    let cells: Vec<&str> = sample.table.column(column).collect();
    let months = months_with_short_years(&cells, sample.overrides.today);
    months.or_else(|| DateStyle::of_numbers(&cells, is_named))
}

/// `Dec 23` may be a day with no year. It is a month if the rows step by months into `Jan 24`.
fn months_with_short_years(cells: &[&str], today: i64) -> Option<DateStyle> {
    let first = cells.first()?;
    let separator = first.get(3..first.len().checked_sub(2)?)?;
    if separator.len() > 2 || !separator.bytes().all(|byte| b" -/'.".contains(&byte)) {
        return None;
    }
    let style = DateStyle::Pattern(format!("%b{separator}%y"), ShortYears::ending_on(today));
    let times = cells.iter().filter_map(|cell| style.parse(cell.as_bytes(), None));
    let mut days: Vec<i64> = times.map(Timestamp::day).collect();
    days.dedup();
    let is_month = |step: &[i64]| (28..=31).contains(&step[0].abs_diff(step[1]));
    let is_new_year = |step: &[i64]| date_of_day(step[0]).year() != date_of_day(step[1]).year();
    let are_months = days.len() >= FEWEST_DATES
        && share(days.windows(2).map(is_month)) >= SHARE_OF_MONTHS
        && days.windows(2).any(|step| is_month(step) && is_new_year(step));
    are_months.then_some(style)
}

/// Whether a column's bare numbers are dates beyond any chance, wherever it stands: all valid
/// `yyyymmdd`, or epoch times since 1990 that run one way in whole minutes.
pub fn can_only_be_dates(sample: &Sample<'_>, column: usize) -> bool {
    let Some(Ok(first)) = sample.table.column(column).next().map(str::parse) else { return false };
    let cells: Vec<&str> = sample.table.column(column).collect();
    if cells.len() < FEWEST_DATES {
        return false;
    }
    if cells.iter().all(|cell| cell.len() == 8 && DateStyle::UNSETTLED.reads(cell)) {
        return true;
    }
    let epoch = DateStyle::Epoch(epoch_power(first));
    let recent = FIRST_LIKELY_EPOCH..(sample.overrides.today + 2) * DAY;
    let mut seconds = Vec::new();
    for cell in cells {
        match epoch.parse(cell.as_bytes(), None) {
            Some(time) if recent.contains(&time.seconds) && time.seconds % 60 == 0 => {
                seconds.push(time.seconds);
            }
            _ => return false,
        }
    }
    seconds.first() != seconds.last() && (seconds.is_sorted() || seconds.iter().rev().is_sorted())
}
