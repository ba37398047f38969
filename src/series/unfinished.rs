//! Tells whether the data fills a series' last resampled bar.

use crate::data::{DAY, HOUR, Timestamp};
use crate::time::{Interval, Timetable, TradingDays, UsualDays};

/// The rows of one series that have been merged.
pub struct MergedRows<'a> {
    pub times: &'a Timetable,
    pub days: TradingDays,
    pub has_session: bool,
    pub is_trades: bool,
}

impl MergedRows<'_> {
    /// Whether a bar of `interval` whose last row is at `last` would go on with more data.
    pub fn is_unfinished(&self, interval: Interval, last: Timestamp) -> bool {
        const SHORTEST_MONTH: i64 = 28;
        let day = self.days.day_of(last);
        let is_day_cut_short = match self.times.is_last_day_cut_short() {
            _ if !self.times.is_intraday() => Some(false),
            None if self.has_session => Some(!self.reaches(last, self.days.closing(day), HOUR)),
            known => known,
        };
        if let Interval::Seconds(length) = interval {
            let end = self.days.bucket_of(last, length).start + length;
            return !self.reaches(last, end, length) && is_day_cut_short != Some(false);
        }
        // A weekly or monthly row covers the days up to the next one, and months differ by three.
        let mut days_covered = (self.times.bar_length().unwrap_or(0) / DAY).max(1);
        if days_covered >= SHORTEST_MONTH {
            days_covered += 3;
        }
        let bucket = interval.days_around(day, self.days.week_start);
        let days_left =
            UsualDays::of(self.times.weekdays()).count(day + days_covered - 1, bucket.end - 1);
        is_day_cut_short == Some(true) || days_left > 0
    }

    /// Whether the row at `last` is the final one before `end`. Trades come when they will, so
    /// one in the last tenth of `span` will do.
    fn reaches(&self, last: Timestamp, end: i64, span: i64) -> bool {
        let bar_length = self.times.bar_length().unwrap_or(0).max(1);
        let slack = if self.is_trades { bar_length.max(span / 10) } else { bar_length };
        self.days.start_of_bar(last) + slack >= end
    }
}
