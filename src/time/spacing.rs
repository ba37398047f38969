//! How a series' bars are spaced, and the ways in which some may not keep to that.

use super::interval::Interval;

/// The days a year of a market that trades on weekdays.
pub const TRADING_DAYS: f64 = 252.0;
/// The days a year of a market that trades six days a week.
pub const SIX_DAY_YEAR: f64 = 302.0;
/// From 09:30 to 16:00, in seconds.
pub const STOCK_SESSION: i64 = 6 * 3600 + 1800;

/// The rhythm that a series' bars keep.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spacing {
    pub per_year: f64,
    /// As in "the bars are ...".
    pub description: String,
    /// There are bars enough to contradict a default.
    pub(super) is_evident: bool,
    /// Another year that the data is too brief to rule out, and the market that has it.
    pub(super) alternative: Option<(f64, &'static str)>,
    pub is_intraday: bool,
}

impl Spacing {
    /// Whether the bars plainly make another year than the default.
    pub fn contradicts_default(&self) -> bool {
        self.is_evident && !(0.8..1.15).contains(&(self.per_year / TRADING_DAYS))
    }

    /// To follow a sentence that gives `per_year`.
    pub fn doubt(&self) -> String {
        self.alternative.map_or(String::new(), |(bars, market)| {
            format!(" (the data is too brief to be sure: {market} has {bars})")
        })
    }
}

/// A way in which some bars do not keep the spacing of the rest.
#[derive(Clone, Debug, PartialEq)]
pub enum Irregularity {
    /// The latest bars have this other spacing.
    LatestDiffer(String),
    /// Among daily or longer bars, some share a day with the one before.
    SharedDays(SharedDays),
    /// The last row falls in the same week or month as the bar before it.
    PartialLastRow { day: i64, interval: Interval },
    /// The seconds that the earliest and the latest sessions last.
    SessionChanged { before: i64, after: i64 },
    /// The dates hold only this many bars a year.
    Sparse(f64),
    /// Intraday bars keep no rhythm, and come about this many times a year.
    NoRhythm(f64),
}

/// The bars that share a day with the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SharedDays {
    pub count: u64,
    pub first_day: i64,
    pub last_day: i64,
}
