//! What is known of a series once its bars have gone by.

use crate::data::Timestamp;
use crate::time::{Irregularity, Spacing};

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
    pub irregularities: Vec<Irregularity>,
    /// The bars in a year that the figures are annualized by.
    pub trading_periods: f64,
}
