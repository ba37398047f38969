//! The one place where a bar gets its trading day.

use std::ops::Range;

use super::interval::Interval;
use super::session::Session;
use super::week::{MONDAY, SATURDAY, WeekStart};
use crate::data::{DAY, Timestamp, weekday_of_day};

/// What a bar's time marks.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum BarTime {
    #[default]
    Start,
    End,
}

/// Cuts the market's clock into trading days, which are numbered as dates are, from 1970.
///
/// The default cuts at midnight.
#[derive(Clone, Copy, Debug, Default)]
pub struct TradingDays {
    session: Option<Session>,
    /// The seconds to go back from a bar's time to be just inside its start.
    lag: i64,
    /// The night from Friday to Saturday is the start of Monday.
    pub carries_friday_night: bool,
    pub week_start: WeekStart,
}

impl TradingDays {
    /// The days of bars whose times mark their start.
    pub fn new(session: Option<Session>) -> Self {
        Self { session, ..Self::default() }
    }

    /// The same days for bars whose times mark their end, and which last this many seconds.
    pub fn for_end_times(self, bar_length: Option<i64>) -> Self {
        // A second short of the length also serves times such as 09:34:59.
        let within_day = bar_length.filter(|&length| length < DAY / 2);
        Self { lag: within_day.map_or(1, |length| (length - 1).max(1)), ..self }
    }

    /// The same days for the bars that these are merged into. An intraday one carries its start,
    /// and a longer one the date of its last trading day.
    pub fn once_merged(self, into: Option<Interval>) -> Self {
        match into {
            None => self,
            Some(Interval::Seconds(_)) => Self { lag: 0, ..self },
            Some(_) => Self { week_start: self.week_start, ..Self::default() },
        }
    }

    /// Whether the times mark the ends of their bars.
    pub fn has_end_times(self) -> bool {
        self.lag > 0
    }

    /// When the bar at `time` starts, to within a second, on the market's clock.
    #[inline]
    pub fn start_of_bar(self, time: Timestamp) -> i64 {
        time.seconds - self.lag
    }

    /// The trading day of the bar at `time`.
    #[inline]
    pub fn day_of(self, time: Timestamp) -> i64 {
        let day = self.date_of_closing(time);
        if self.carries_friday_night && weekday_of_day(day) >= SATURDAY {
            return day + 7 - weekday_of_day(day) as i64;
        }
        day
    }

    /// The date on which the session that holds `time` would close, were there no weekend.
    #[inline]
    fn date_of_closing(self, time: Timestamp) -> i64 {
        (self.start_of_bar(time) - self.turn_of_day()).div_euclid(DAY)
    }

    /// The times that the bars of `day` can have.
    #[inline]
    pub fn times_of(self, day: i64) -> Range<i64> {
        let first = day * DAY + self.turn_of_day() + self.lag;
        let holds_weekend = self.carries_friday_night && weekday_of_day(day) == MONDAY;
        if holds_weekend { first - 2 * DAY..first + DAY } else { first..first + DAY }
    }

    /// When `day` closes: with its session, or at midnight.
    pub fn closing(self, day: i64) -> i64 {
        day * DAY + self.session.map_or(DAY, Session::closing)
    }

    /// The start of the bucket of `length` seconds that holds the bar at `time`, and the first
    /// time that is past it. Buckets count from the day's opening.
    #[inline]
    pub fn bucket_of(self, time: Timestamp, length: i64) -> Range<i64> {
        let day = self.date_of_closing(time);
        let opening = day * DAY + self.session.map_or(0, Session::opening);
        // A day's last bar may be shorter than the rest, so an end time is its own best guide.
        let nudge = self.lag.min(1);
        let start = opening + (time.seconds - nudge - opening).div_euclid(length) * length;
        start..(start + length + nudge).min(self.times_of(day).end)
    }

    /// The seconds from midnight to where one day gives way to the next; zero or less.
    #[inline]
    fn turn_of_day(self) -> i64 {
        self.session.map_or(0, |session| session.opening().min(0))
    }
}

/// The trading days of each series of an input.
#[derive(Clone, Debug, Default)]
pub struct SeriesDays {
    shared: TradingDays,
    /// By series number; empty unless some flag makes the days depend on the bars.
    own: Vec<TradingDays>,
}

impl SeriesDays {
    /// Those of the series with this number.
    #[inline]
    pub fn of(&self, series: usize) -> TradingDays {
        *self.own.get(series).unwrap_or(&self.shared)
    }

    /// The days of the bars that each series' rows are merged into.
    pub fn once_merged(&self, into: Option<Interval>) -> Self {
        let own = self.own.iter().map(|days| days.once_merged(into)).collect();
        Self { shared: self.shared.once_merged(into), own }
    }

    /// Gives one series days of its own.
    pub fn set(&mut self, series: usize, days: TradingDays) {
        self.own.resize(self.own.len().max(series + 1), self.shared);
        self.own[series] = days;
    }
}

impl From<TradingDays> for SeriesDays {
    fn from(shared: TradingDays) -> Self {
        Self { shared, own: Vec::new() }
    }
}

/// The value of `--from` or `--to`.
#[derive(Clone, Copy, Debug)]
pub enum TimeLimit {
    /// A whole trading day.
    Day(i64),
    Time(Timestamp),
}

impl TimeLimit {
    /// Whether the bar at `time` comes before the limit, on it, or after it.
    #[inline]
    pub fn compare(self, time: Timestamp, days: TradingDays) -> std::cmp::Ordering {
        match self {
            Self::Day(day) => days.day_of(time).cmp(&day),
            Self::Time(limit) => time.seconds_after(limit).cmp(&0),
        }
    }
}

impl From<TimeLimit> for Timestamp {
    /// The limit's first second.
    fn from(limit: TimeLimit) -> Self {
        match limit {
            TimeLimit::Day(day) => Self::at(day * DAY),
            TimeLimit::Time(time) => time,
        }
    }
}
