//! Counts the trading days ahead of a series, from the weekdays that it has traded on.

use super::week::Weekdays;

/// The days of the week on which a series trades as a rule. No holidays are known.
#[derive(Clone, Copy, Default)]
pub struct UsualDays([bool; 7]);

impl UsualDays {
    /// As far as the days that `weekdays` has counted tell.
    pub fn of(weekdays: &Weekdays) -> Self {
        Self(std::array::from_fn(|day| weekdays.is_usual(day as i64)))
    }

    /// How many of them come after the day `last`, up to and including `until`.
    pub fn count(self, last: i64, until: i64) -> usize {
        let days = (until - last).max(0);
        let is_usual = |day: &i64| self.0[day.rem_euclid(7) as usize];
        let in_a_week = (0..7).filter(is_usual).count();
        (days / 7) as usize * in_a_week + (last + 1..=last + days % 7).filter(is_usual).count()
    }
}
