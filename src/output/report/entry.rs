//! What the report shows of one symbol.

use crate::analysis::Volatility;
use crate::analysis::outlook::Outlook;
use crate::analysis::overview::{LatestSummary, Overview, OverviewColumns};
use crate::analysis::track::Tracked;
use crate::data::counted;
use crate::output::chart::{self, Chart, Plotted, Timeline, ValueFormat};
use crate::output::number::Digits;

const PERCENT: ValueFormat = ValueFormat { digits: Digits::Fixed(2), suffix: "%" };
/// A chart on the page is not much wider than twice this many pixels.
const MOST_STRIPS: usize = 400;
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
    pub gap_shortfall: Option<f64>,
    pub charts: Vec<Chart>,
    pub notes: Vec<String>,
}

impl Entry {
    /// The charts of an overview: volatility with the forecast's fan, price, and the cone.
    pub fn charts(overview: &Overview, columns: &OverviewColumns, span: String) -> Vec<Chart> {
        let timeline = Timeline::new(&[("", &overview.track)], span);
        let mut plotted = Vec::new();
        for shown in &columns.shown {
            plotted.push(Plotted {
                name: shown.column.volatility.column_name(),
                column: Tracked::Column(shown.column.index),
                // More than the headline's band would hide the lines.
                interval: shown.interval.filter(|_| plotted.is_empty()),
                format: PERCENT,
            });
        }
        let mut volatility = timeline.chart("Volatility".to_owned(), &plotted);
        let mut price = timeline.chart("Price".to_owned(), &[Plotted::close()]);
        if let (Some(outlook), Some(first)) = (&overview.outlook, overview.summaries.first()) {
            volatility.add_fan(first.latest, outlook, overview.track.stride);
            price.share_axis_of(&volatility);
        }
        let mut charts = vec![volatility, price];
        if let Some(first) = overview.cone.first() {
            let title = format!("Cone of {}", first.volatility.method_name());
            charts.push(chart::cone(title, &overview.cone, PERCENT));
        }
        charts.retain(|chart| !chart.is_empty());
        for chart in &mut charts {
            chart.thin(MOST_STRIPS);
        }
        charts
    }

    /// `None` if there are too few bars for this volatility.
    pub(super) fn summary(&self, volatility: &Volatility) -> Option<&LatestSummary> {
        self.summaries.iter().find(|summary| summary.volatility == *volatility)
    }

    /// The last value of a volatility, or NaN.
    pub fn latest(&self, volatility: &Volatility) -> f64 {
        self.summary(volatility).map_or(f64::NAN, |summary| summary.latest)
    }

    /// The forecast for the next month, or NaN.
    pub(super) fn forecast(&self) -> f64 {
        self.outlook.as_ref().map_or(f64::NAN, |outlook| outlook.forecast)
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
    } else {
        format!("Next {}", counted(outlook.period as u64, "bar"))
    }
}
