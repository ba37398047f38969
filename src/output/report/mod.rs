//! The report: one HTML page that needs no network and no script.
//!
//! `page.html` lays it out, and `symbol.html` is one symbol's part. The templates escape all that
//! they print, but for the SVG of the charts, which escapes its own text.

mod book;
mod charts;
mod entry;
mod text;

use askama::Template;

pub use book::BookSection;
pub use charts::Charts;
pub use entry::Entry;

use super::chart::{ValueFormat, svg};
use crate::analysis::outlook::OutlookLevels;
use crate::analysis::{ConfidenceModel, Volatility};
use crate::data::date_of_day;
use crate::diagnostics::{Level, Message};
use crate::estimator::moves::Returns;
use text::Spell;

/// With more symbols than this, the sections after the first start folded.
const MOST_UNFOLDED: usize = 6;
/// The charts of all symbols share this many strips, which keeps a long report small.
const STRIPS_IN_ALL: usize = 24_000;
const FEWEST_STRIPS: usize = 40;
/// The dates under a chart.
const MOST_DATES: usize = 7;

/// The page.
#[derive(Template)]
#[template(path = "page.html", config = "src/output/report/askama.toml")]
pub struct Report {
    /// The first is the headline.
    pub volatilities: Vec<Volatility>,
    pub returns: Returns,
    /// The percentage of the volatilities' intervals.
    pub confidence: f64,
    pub levels: OutlookLevels,
    pub has_events: bool,
    pub has_implied: bool,
    /// The entries' messages concern so many of the last bars, or else all.
    pub bars_checked: Option<usize>,
    pub confidence_model: ConfidenceModel,
    /// It goes above the symbols, which are then its holdings.
    pub book: Option<BookSection>,
    pub entries: Vec<Entry>,
    pub failures: Vec<Message>,
}

impl Report {
    /// Renders the page.
    pub fn into_html(mut self) -> askama::Result<String> {
        let strips = (STRIPS_IN_ALL / self.entries.len().max(1)).max(FEWEST_STRIPS);
        for entry in &mut self.entries {
            entry.charts.thin(strips);
        }
        self.render()
    }

    fn title(&self) -> String {
        match &self.entries[..] {
            _ if self.book.is_some() => "Portfolio risk".to_owned(),
            [] => "Volatility report".to_owned(),
            [only] => format!("Volatility of {}", only.symbol),
            entries => format!("Volatility of {} symbols", entries.len()),
        }
    }

    fn headline(&self) -> Volatility {
        self.volatilities[0]
    }

    fn format(&self) -> ValueFormat {
        charts::volatility_format(self.returns)
    }

    fn unit(&self) -> &'static str {
        match self.returns {
            Returns::Log => "percent",
            Returns::Diff => "units of price",
        }
    }

    fn loss_horizon(&self) -> String {
        entry::bars_in_words(self.levels.loss_horizon())
    }

    fn is_folded(&self) -> bool {
        self.entries.len() > MOST_UNFOLDED
    }

    /// The entry whose data goes furthest.
    fn newest(&self) -> Option<&Entry> {
        self.entries.iter().max_by_key(|entry| (entry.last_day, &entry.date))
    }

    /// The bars in a year, if all the symbols have the same.
    fn shared_year(&self) -> Option<&str> {
        let first = &self.entries.first()?.trading_periods;
        self.entries.iter().all(|entry| entry.trading_periods == *first).then_some(first)
    }

    /// How far the forecasts look ahead, if it is the same for all.
    fn shared_horizon(&self) -> Option<String> {
        let outlooks = self.entries.iter().filter_map(|entry| entry.outlook.as_ref());
        let mut horizons = outlooks.map(entry::horizon_in_words);
        let first = horizons.next()?;
        horizons.all(|horizon| horizon == first).then_some(first)
    }

    fn has_entry_with_warning(&self) -> bool {
        self.entries.iter().any(Entry::has_warning)
    }
}
