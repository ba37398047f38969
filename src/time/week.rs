//! Finds a market's weekend from the weekdays that its bars fall on.

use crate::data::weekday_of_day;

// As `weekday_of_day` numbers them.
pub(super) const MONDAY: usize = 0;
const FRIDAY: usize = 4;
pub(super) const SATURDAY: usize = 5;
pub(super) const SUNDAY: usize = 6;

/// The first day after a market's weekend, as the days by which it comes before Monday.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum WeekStart {
    /// Also of a market that never closes.
    #[default]
    Monday = 0,
    Sunday = 1,
    Saturday = 2,
}

/// How often a series has traded on each day of the week.
#[derive(Clone, Debug, Default)]
pub struct Weekdays {
    counts: [u32; 7],
    /// The earliest and latest day counted. Those between are not counted again.
    counted: Option<(i64, i64)>,
}

impl Weekdays {
    /// Notes a bar's trading day. Days may come oldest first or newest first.
    #[inline]
    pub fn add(&mut self, day: i64) {
        let (first, last) = match self.counted {
            Some((first, last)) if (first..=last).contains(&day) => return,
            Some(counted) => counted,
            None => (day, day),
        };
        self.counted = Some((first.min(day), last.max(day)));
        self.counts[weekday_of_day(day)] += 1;
    }

    /// Whether the series trades on this day's weekday as a rule, or has not been seen long
    /// enough to tell and it is one from Monday to Friday.
    pub fn is_usual(&self, day: i64) -> bool {
        let weekday = weekday_of_day(day);
        let busiest = self.counts.iter().max().copied().unwrap_or(0);
        let is_brief = self.counted.is_none_or(|(first, last)| last - first < 6);
        2 * self.counts[weekday] >= busiest.max(1) || (is_brief && weekday <= FRIDAY)
    }

    /// Where the series' weeks start. An odd session on a weekend day does not move it.
    pub fn week_start(&self) -> WeekStart {
        const TOO_MANY_TO_BE_ODD: u32 = 8;
        for (start, day, eve) in
            [(WeekStart::Saturday, SATURDAY, FRIDAY), (WeekStart::Sunday, SUNDAY, SATURDAY)]
        {
            let count = self.counts[day];
            let is_regular = count >= TOO_MANY_TO_BE_ODD || 2 * count > self.counts[MONDAY];
            if is_regular && 2 * self.counts[eve] < count {
                return start;
            }
        }
        WeekStart::Monday
    }
}
