//! Learns each series' own trading days, for the flags under which they depend on its bars.
//!
//! `--bar-time end` needs the length of a bar, `--resample` to weeks the market's weekend, and a
//! `--session` that opens in the evening what becomes of Friday night.

use super::config::SeriesConfig;
use super::symbols::state_of;
use crate::data::{Batch, DAY};
use crate::input::plan::ReadPlan;
use crate::time::{BarTime, Interval, SeriesDays, Session, Timetable, TradingDays, Weekends};

/// Takes an input's rows in order, before they are made into bars.
pub struct DayStudy {
    /// The days as far as the flags alone tell.
    plain: TradingDays,
    has_end_times: bool,
    merges_weeks: bool,
    evening_session: Option<Session>,
    series: Vec<(Timetable, Weekends)>,
}

impl DayStudy {
    /// `None` if the flags alone settle the days.
    pub fn new(config: &SeriesConfig, plan: &ReadPlan) -> Option<Self> {
        let has_end_times = config.bar_time == BarTime::End && !plan.is_trades;
        let merges_weeks = matches!(config.resample, Some(Interval::Weeks(_)));
        let evening_session =
            config.session.filter(|session| (-DAY / 2..0).contains(&session.opening()));
        let is_needed = has_end_times || merges_weeks || evening_session.is_some();
        let plain = TradingDays::new(config.session);
        is_needed.then_some(Self {
            plain,
            has_end_times,
            merges_weeks,
            evening_session,
            series: Vec::new(),
        })
    }

    /// Takes the next labelled rows.
    pub fn observe(&mut self, batch: &Batch) {
        for (row, &time) in batch.timestamps.iter().enumerate() {
            let (times, weekends) = state_of(&mut self.series, batch.series_of(row));
            if self.has_end_times || self.merges_weeks {
                // A bar that ends at midnight belongs to the day before. A date alone is its own day.
                let is_end = self.has_end_times && times.is_intraday();
                times.observe(
                    &[time],
                    if is_end { self.plain.for_end_times(None) } else { self.plain },
                );
            }
            if self.evening_session.is_some_and(|session| session.holds(time.seconds)) {
                let day = self.plain.day_of(time);
                weekends.observe(day, time.seconds - day * DAY);
            }
        }
    }

    /// Whether no later row of an input with one series could change its days.
    pub fn is_settled(&self) -> bool {
        !self.has_end_times
            && !self.merges_weeks
            && matches!(self.series[..], [(_, Weekends::Trade)])
    }

    /// One series' days, by its rows so far.
    pub fn days_of(&self, series: usize) -> TradingDays {
        let (times, weekends) = &self.series[series];
        let mut days = self.plain;
        if self.has_end_times && times.has_clock() {
            days = days.for_end_times(times.bar_length());
        }
        days.carries_friday_night = *weekends == Weekends::PauseUntilMonday;
        // Friday nights were counted as Saturdays, which such a market does not have.
        if !days.carries_friday_night {
            days.week_start = times.weekdays().week_start();
        }
        days
    }

    /// Every series' days.
    pub fn finish(self) -> SeriesDays {
        let mut days = SeriesDays::from(self.plain);
        for series in 0..self.series.len() {
            days.set(series, self.days_of(series));
        }
        days
    }
}
