//! What the report shows of one symbol.

use super::Charts;
use crate::analysis::Volatility;
use crate::analysis::outlook::{Losses, Outlook};
use crate::analysis::overview::{LatestSummary, UpcomingEvent};
use crate::data::counted;
use crate::diagnostics::{Code, Level, Message};

/// What a rank below each limit is called.
const RANK_WORDS: [(f64, &str); 4] =
    [(10.0, "very low"), (30.0, "low"), (70.0, "ordinary"), (90.0, "high")];

/// One symbol's figures, charts and notes.
pub struct Entry {
    pub symbol: String,
    /// The last bar's date, as it is printed, and its day if it has one.
    pub date: String,
    pub last_day: Option<i64>,
    pub close: f64,
    pub trading_periods: String,
    pub is_intraday: bool,
    /// The page's, unless the symbol has only closes.
    pub headline: Volatility,
    pub summaries: Vec<LatestSummary>,
    pub outlook: Option<Outlook>,
    pub losses: Losses,
    pub implied: f64,
    pub next_event: Option<UpcomingEvent>,
    pub gap_shortfall: Option<f64>,
    pub charts: Charts,
    /// The notes and warnings that concern it.
    pub messages: Vec<Message>,
}

impl Entry {
    /// `None` if there are too few bars for this volatility.
    pub(super) fn summary(&self, volatility: &Volatility) -> Option<&LatestSummary> {
        self.summaries.iter().find(|summary| summary.volatility == *volatility)
    }

    /// The last value of a volatility, or NaN.
    pub fn latest(&self, volatility: &Volatility) -> f64 {
        self.summary(volatility).map_or(f64::NAN, |summary| summary.latest)
    }

    /// The latest figure of the kind that is forecast.
    pub(super) fn close_to_close(&self) -> Option<&LatestSummary> {
        LatestSummary::close_to_close(&self.summaries)
    }

    /// Each code once. Notes are left out, since they cast no doubt on the figures.
    pub(super) fn warning_codes(&self) -> Vec<Code> {
        let mut codes = Vec::new();
        for message in &self.messages {
            if message.level == Level::Warning && !codes.contains(&message.code) {
                codes.push(message.code);
            }
        }
        codes
    }

    pub(super) fn has_warning(&self) -> bool {
        !self.warning_codes().is_empty()
    }

    /// Whether its last bar is on an earlier day than the newest entry's.
    pub(super) fn is_behind(&self, newest: &Self) -> bool {
        self.last_day.is_some() && self.last_day < newest.last_day
    }
}

/// As in "high for the past year".
pub(super) fn rank_in_words(summary: &LatestSummary) -> String {
    if summary.rank.is_nan() {
        return "no spread of values to rank against".to_owned();
    }
    let word = RANK_WORDS
        .into_iter()
        .find(|&(limit, _)| summary.rank < limit)
        .map_or("very high", |(_, word)| word);
    if summary.has_full_year {
        format!("{word} for the past year")
    } else {
        format!("{word} for the {} values so far", summary.ranked_among)
    }
}

/// As in "Next month".
pub(super) fn horizon_in_words(outlook: &Outlook) -> String {
    if outlook.is_month {
        "Next month".to_owned()
    } else if outlook.period == 1 {
        "Next bar".to_owned()
    } else {
        format!("Next {}", bars_in_words(outlook.period))
    }
}

/// As in "21 bars".
pub(super) fn bars_in_words(bars: usize) -> String {
    counted(bars as u64, "bar")
}
