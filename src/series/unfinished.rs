//! Tells whether the data fills a series' last resampled bar.

use crate::data::{DAY, Timestamp};
use crate::time::{DayLengths, Interval, TradingDays, Weekdays};

/// The hours and days on which one series trades.
#[derive(Clone, Default)]
pub struct TradingHabits {
    pub weekdays: Weekdays,
    pub day_lengths: DayLengths,
}

/// What the rows that are merged look like.
#[derive(Clone, Copy)]
pub struct RowTiming {
    pub days: TradingDays,
    /// The usual seconds from one row to the next.
    pub bar_length: Option<i64>,
    pub has_session: bool,
    pub is_trades: bool,
}

impl RowTiming {
    /// Whether a bar of `interval` whose last row is at `last` would go on with more data.
    pub fn is_unfinished(
        self,
        interval: Interval,
        last: Timestamp,
        habits: &TradingHabits,
    ) -> bool {
        let is_intraday = self.bar_length.is_some_and(|length| length < DAY / 2);
        let day = self.days.day_of(last);
        let is_day_cut_short = match habits.day_lengths.is_last_day_cut_short() {
            _ if !is_intraday => Some(false),
            None if self.has_session => Some(!self.reaches(last, self.days.closing(day), DAY / 24)),
            known => known,
        };
        if let Interval::Seconds(length) = interval {
            let end = self.days.bucket_of(last, length).start + length;
            return !self.reaches(last, end, length) && is_day_cut_short != Some(false);
        }
        // A weekly or monthly row covers the days up to the next one.
        let days_covered = self.bar_length.map_or(1, |length| (length + DAY / 2) / DAY).max(1);
        let days_covered = if days_covered >= 28 { days_covered + 3 } else { days_covered };
        let bucket = interval.days_around(day, habits.weekdays.week_start());
        let mut days_left = (day + days_covered..bucket.end).take(7);
        is_day_cut_short == Some(true) || days_left.any(|day| habits.weekdays.is_usual(day))
    }

    /// Whether the row at `last` is the final one before `end`. Trades come when they will, so
    /// one in the last tenth of `span` will do.
    fn reaches(self, last: Timestamp, end: i64, span: i64) -> bool {
        let bar_length = self.bar_length.unwrap_or(0).max(1);
        let slack = if self.is_trades { bar_length.max(span / 10) } else { bar_length };
        self.days.start_of_bar(last) + slack >= end
    }
}
