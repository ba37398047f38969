//! What is known of a series once its bars have gone by.

use super::config::Annualization;
use crate::data::Timestamp;
use crate::time::{Irregularity, Spacing, Timetable, UsualDays};

/// One symbol's bars, in brief.
#[derive(Default)]
pub struct SeriesSummary {
    pub symbol: String,
    /// The bars that entered the windows.
    pub bars: u64,
    /// The first and last time, if there are dates.
    pub span: Option<(Timestamp, Timestamp)>,
    /// `None` if the bars are too few, undated, or keep no rhythm.
    pub spacing: Option<Spacing>,
    /// The times are more than dates alone.
    pub has_clock: bool,
    /// Most days have several bars.
    pub is_intraday: bool,
    /// The days of the week on which it trades.
    pub usual_days: UsualDays,
    /// The most days that have passed between two rows.
    pub longest_pause: i64,
    /// What the input says that its latest price is in.
    pub currency: Option<String>,
    pub irregularities: Vec<Irregularity>,
    /// The bars in a year that the figures are annualized by.
    pub trading_periods: f64,
}

impl SeriesSummary {
    /// Adds what the series' times tell. Without `has_whole_dates`, day and month may have been
    /// swapped, so that only the clock can be trusted.
    pub(super) fn add_times(
        &mut self,
        times: &Timetable,
        has_whole_dates: bool,
        year: Annualization,
    ) {
        self.span = times.span();
        self.usual_days = UsualDays::of(times.weekdays());
        self.has_clock = times.has_clock();
        self.is_intraday = times.is_intraday();
        if has_whole_dates || self.is_intraday {
            self.spacing = Spacing::of(times);
            self.irregularities = Irregularity::all_of(times, self.spacing.as_ref());
        }
        self.trading_periods = year.trading_periods(self.spacing.as_ref());
    }
}
