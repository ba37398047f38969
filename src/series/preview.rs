//! What is known of an input before its series are made.

use std::sync::Arc;

use super::config::SeriesConfig;
use super::kept_texts::KeptTexts;
use super::labels::Labeler;
use super::symbols::Symbols;
use crate::data::{Batch, DateShape, Zone};
use crate::diagnostics::InputError;
use crate::input::plan::ReadPlan;
use crate::time::{SeriesDays, TradingDays};

/// It comes from the head of a long input, so nothing in it may change a figure but the `days`,
/// which a [`super::DayStudy`] takes from all the rows.
#[derive(Clone)]
pub struct Preview {
    /// Of joined files, that of the first which has a wanted symbol.
    pub plan: Arc<ReadPlan>,
    pub symbols: Symbols,
    /// How much of each time is printed.
    pub shape: DateShape,
    pub kept_texts: KeptTexts,
    pub days: SeriesDays,
}

impl Preview {
    /// Of an input that has shown no row.
    pub fn new(config: &SeriesConfig, plan: Arc<ReadPlan>) -> Self {
        let (symbols, shape, kept_texts) = Default::default();
        Self { plan, symbols, shape, kept_texts, days: TradingDays::new(config.session).into() }
    }

    /// Takes the shape of the times. London's winter is UTC, but its rows should look alike all year.
    pub fn set_shape(&mut self, shape: DateShape, config: &SeriesConfig) {
        let zone = config.timezone.as_ref().and_then(|zone| zone.iana_name());
        let is_of_place = zone.is_some_and(|name| name.contains('/') && !name.starts_with("Etc/"));
        self.shape = shape;
        if is_of_place && shape.zone == Zone::Utc {
            self.shape.zone = Zone::Offset;
        }
    }

    /// Adds another file that is joined to this one. Symbols are numbered when their rows come.
    pub fn join(&mut self, other: &Self) {
        self.symbols = Symbols::default();
        self.shape = self.shape.union(other.shape);
        self.kept_texts = self.kept_texts.join(&other.kept_texts);
    }

    /// Labels the input's rows from the start, with the numbers that its symbols have here.
    pub fn labeler(&self, config: &SeriesConfig) -> Labeler {
        Labeler::new(config, &self.plan, self.symbols.clone())
    }

    /// Numbers the symbols of rows that were labelled file by file.
    pub fn renumber(&mut self, rows: &mut Batch) -> Result<(), InputError> {
        self.symbols = Symbols::default();
        self.symbols.identify(rows)
    }
}
