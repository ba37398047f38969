//! What the flags ask of the series stage.

use std::sync::Arc;

use jiff::tz::TimeZone;

use crate::estimator::moves::Returns;
use crate::input::side::EventCalendar;
use crate::time::{BarTime, Interval, Session, Spacing, TRADING_DAYS, TimeLimit};

/// How many bars make a year.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Annualization {
    /// 252, with a warning if the dates say otherwise.
    #[default]
    Unstated,
    Given(f64),
    /// Each series' own, from its dates.
    Auto,
}

impl Annualization {
    /// The bars in a year of a series whose bars have this spacing.
    pub fn trading_periods(self, spacing: Option<&Spacing>) -> f64 {
        match (self, spacing) {
            (Self::Given(bars), _) => bars,
            (Self::Auto, Some(spacing)) => spacing.per_year,
            _ => TRADING_DAYS,
        }
    }
}

/// What the printed figures depend on, and so which faults are worth a warning.
#[derive(Clone, Copy, Default)]
pub struct Sensitivity {
    /// The move from one bar's close to the next bar.
    pub to_gaps: bool,
    /// Highs and lows.
    pub to_ranges: bool,
    /// The level of past prices, which a split changes even on a day that is left out.
    pub to_past_prices: bool,
    /// The latest close, even on a day that is left out.
    pub to_latest_close: bool,
    /// Where one day ends and the next begins.
    pub to_days: bool,
    /// The bars in the shortest window.
    pub shortest_period: usize,
    /// How many of a series' last bars lie behind the figures, if only its last row is shown.
    pub latest_bars: Option<usize>,
    /// No later bar is shown.
    pub last_shown: Option<TimeLimit>,
}

/// How rows are made into each symbol's bars.
#[derive(Clone, Default)]
pub struct SeriesConfig {
    pub annualization: Annualization,
    pub returns: Returns,
    pub is_adjusted: bool,
    pub is_strict: bool,
    pub is_live: bool,
    /// The market's clock.
    pub timezone: Option<TimeZone>,
    /// The clock of times that have no offset, where it is not the market's.
    pub input_timezone: Option<TimeZone>,
    pub session: Option<Session>,
    pub bar_time: BarTime,
    pub resample: Option<Interval>,
    /// The seconds between the prices that a day's realized variance is summed from.
    pub realized: Option<i64>,
    pub drops_unfinished: bool,
    pub skips_gaps: bool,
    pub exclusions: Option<Arc<EventCalendar>>,
    pub sensitivity: Sensitivity,
}

impl SeriesConfig {
    /// Whether a volatility given in percent is too small to be meant as one for a whole year.
    pub fn mistakes_fraction(&self, percent: f64) -> bool {
        let is_annual = !matches!(self.annualization, Annualization::Given(bars) if bars < 4.0);
        is_annual && self.returns == Returns::Log && percent > 0.0 && percent < 1.0
    }
}
