//! The report: one HTML page that needs no network and no script.
//!
//! `page.html` lays it out, and `symbol.html` is one symbol's part. The templates escape all that
//! they print, but for the SVG of the charts, which escapes its own text.

mod entry;
mod text;

use askama::Template;

pub use entry::Entry;

use super::chart::svg;
use crate::analysis::{ConfidenceModel, Volatility};
use text::Spell;

/// With more symbols than this, each one's section starts folded.
const MOST_UNFOLDED: usize = 6;
/// The charts of all symbols share this many strips, which keeps a long report small.
const STRIPS_IN_ALL: usize = 24_000;
const FEWEST_STRIPS: usize = 40;

/// The page.
#[derive(Template)]
#[template(path = "page.html", config = "src/output/report/askama.toml")]
pub struct Report {
    /// The first is the headline.
    pub volatilities: Vec<Volatility>,
    /// The percentages of the volatilities' intervals and of the forecast's range.
    pub confidence: f64,
    pub forecast_confidence: f64,
    pub confidence_model: ConfidenceModel,
    pub entries: Vec<Entry>,
    pub failures: Vec<String>,
    /// Notes on files that hold several symbols.
    pub notes: Vec<String>,
}

impl Report {
    /// Renders the page.
    pub fn into_html(mut self) -> askama::Result<String> {
        let strips = (STRIPS_IN_ALL / self.entries.len().max(1)).max(FEWEST_STRIPS);
        for chart in self.entries.iter_mut().flat_map(|entry| &mut entry.charts) {
            chart.thin(strips);
        }
        self.render()
    }

    fn title(&self) -> String {
        match &self.entries[..] {
            [] => "Volatility report".to_owned(),
            [only] => format!("Volatility of {}", only.symbol),
            entries => format!("Volatility of {} symbols", entries.len()),
        }
    }

    fn headline(&self) -> Volatility {
        self.volatilities[0]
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

    fn has_noted_entry(&self) -> bool {
        self.entries.iter().any(|entry| !entry.notes.is_empty())
    }

    fn has_entry_behind(&self, newest: &Entry) -> bool {
        self.entries.iter().any(|entry| entry.is_behind(newest))
    }
}
