//! Tells from a market's bars whether its Friday night trades on Monday's account.

use super::session::Session;
use super::trading_days::TradingDays;
use super::week::{MONDAY, SATURDAY, SUNDAY};
use crate::data::{DAY, HOUR, Timestamp, weekday_of_day};

/// A night session is over by this time of day, and a day session has not begun.
const MORNING: i64 = 8 * HOUR;

/// Watches the weekends of a session that opens in the evening.
///
/// Most such markets open their week on Sunday evening. Some, as in Shanghai, Osaka and Sydney,
/// open it on Friday evening, and then pause until Monday morning.
#[derive(Clone, Copy, Default)]
pub struct WeekendWatch {
    first_saturday: Option<i64>,
    last_monday: Option<i64>,
    /// Some bar has come between Saturday morning and Monday morning.
    trades_on_weekend: bool,
}

impl WeekendWatch {
    /// Takes more times, in any order.
    pub fn observe(&mut self, times: &[Timestamp], session: Session) {
        if !session.passes_midnight() || session.opening() < -DAY / 2 {
            return;
        }
        let days = TradingDays::new(Some(session));
        for &time in times {
            if self.trades_on_weekend {
                return;
            }
            if session.holds(time.seconds) {
                let day = days.day_of(time);
                self.observe_bar(day, time.seconds - day * DAY < MORNING);
            }
        }
    }

    fn observe_bar(&mut self, day: i64, is_night: bool) {
        match (weekday_of_day(day), is_night) {
            (SATURDAY, true) => {
                self.first_saturday = Some(self.first_saturday.unwrap_or(day).min(day));
            }
            (MONDAY, false) => self.last_monday = self.last_monday.max(Some(day)),
            (SATURDAY | SUNDAY | MONDAY, _) => self.trades_on_weekend = true,
            _ => {}
        }
    }

    /// What two sets of rows show together.
    pub fn join(self, other: Self) -> Self {
        Self {
            first_saturday: self.first_saturday.into_iter().chain(other.first_saturday).min(),
            last_monday: self.last_monday.max(other.last_monday),
            trades_on_weekend: self.trades_on_weekend || other.trades_on_weekend,
        }
    }

    /// Whether a Friday night has been followed by a Monday morning, with nothing between.
    pub fn carries_friday_night(self) -> bool {
        let has_seen_weekend =
            self.first_saturday.is_some() && self.last_monday > self.first_saturday;
        has_seen_weekend && !self.trades_on_weekend
    }
}
