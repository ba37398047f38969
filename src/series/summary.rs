//! What is known of a series once its bars have gone by.

use crate::data::Timestamp;
use crate::time::{Spacing, TRADING_DAYS};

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

    /// Whether a volatility given in percent is too small to be meant as one for a whole year.
    pub fn mistakes_fraction(self, percent: f64) -> bool {
        let is_annual = !matches!(self, Self::Given(bars) if bars < 4.0);
        is_annual && percent > 0.0 && percent < 1.0
    }
}

/// One symbol's bars, in brief.
pub struct SeriesSummary {
    pub symbol: String,
    /// The bars that entered the windows.
    pub bars: u64,
    /// The first and last time, if there are dates.
    pub span: Option<(Timestamp, Timestamp)>,
    /// `None` if the bars are too few, undated, or keep no rhythm.
    pub spacing: Option<Spacing>,
    /// The bars that a year has really held.
    pub density: Option<f64>,
    /// The bars in a year that the figures are annualized by.
    pub trading_periods: f64,
}
