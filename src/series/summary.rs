//! What is known of a series once its bars have gone by.

use crate::data::Timestamp;
use crate::time::{Irregularity, Spacing, Weekdays};

/// One symbol's bars, in brief.
pub struct SeriesSummary {
    pub symbol: String,
    /// The bars that entered the windows.
    pub bars: u64,
    /// The first and last time, if there are dates.
    pub span: Option<(Timestamp, Timestamp)>,
    /// `None` if the bars are too few, undated, or keep no rhythm.
    pub spacing: Option<Spacing>,
    /// Most days have several bars.
    pub is_intraday: bool,
    /// The days of the week on which it trades.
    pub weekdays: Weekdays,
    /// The usual seconds from one bar to the next.
    pub bar_length: Option<i64>,
    pub irregularities: Vec<Irregularity>,
    /// The bars in a year that the figures are annualized by.
    pub trading_periods: f64,
}
