//! What a look at an input's rows tells before its series are made: nothing that changes a figure.

use super::config::SeriesConfig;
use super::kept_texts::KeptTexts;
use super::labels::Labeler;
use super::survey::Survey;
use super::symbols::Symbols;
use crate::data::{Batch, DateShape, Zone};
use crate::diagnostics::{InputError, IssueLog};
use crate::input::plan::ReadPlan;

/// What is known from the head of a long input, or from all of a short one.
#[derive(Clone, Default)]
pub struct Preview {
    pub(super) symbols: Symbols,
    /// How much of each time is printed.
    pub shape: DateShape,
    pub kept_texts: KeptTexts,
}

impl Preview {
    /// What holds for two joined files. Their symbols are numbered when their rows come.
    pub fn join(&self, other: &Self) -> Self {
        Self {
            symbols: Symbols::default(),
            shape: self.shape.union(other.shape),
            kept_texts: self.kept_texts.join(&other.kept_texts),
        }
    }

    /// Labels the input's rows from the start, with the numbers that its symbols have here.
    pub fn labeler(&self, config: &SeriesConfig, plan: &ReadPlan) -> Labeler {
        Labeler::new(config, plan, self.symbols.clone())
    }

    /// Numbers the symbols of rows that were labelled file by file.
    pub fn renumber(&mut self, rows: &mut Batch) -> Result<(), InputError> {
        self.symbols = Symbols::default();
        self.symbols.identify(rows)
    }
}

/// Labels and surveys rows in file order.
pub struct Previewer<'a> {
    config: &'a SeriesConfig,
    labeler: Labeler,
    survey: Survey,
    kept_texts: KeptTexts,
}

impl<'a> Previewer<'a> {
    /// For an input that is read by `plan`.
    pub fn new(config: &'a SeriesConfig, plan: &ReadPlan) -> Self {
        let labeler = Labeler::new(config, plan, Symbols::default());
        Self { config, labeler, survey: Survey::default(), kept_texts: KeptTexts::default() }
    }

    /// Takes the next rows, and leaves them labelled.
    pub fn observe(&mut self, batch: &mut Batch, issues: &mut IssueLog) -> Result<(), InputError> {
        self.labeler.label(batch, issues)?;
        self.survey.observe(batch);
        self.kept_texts.observe(&batch.texts, batch.len());
        Ok(())
    }

    /// What the rows came to.
    pub fn finish(self) -> (Preview, Survey) {
        let mut shape = self.survey.shape;
        // London's winter is UTC, but its rows should look alike all year.
        if let Some(zone) = &self.config.timezone
            && zone.iana_name().is_some_and(|name| name.contains('/') && !name.starts_with("Etc/"))
            && shape.zone == Zone::Utc
        {
            shape.zone = Zone::Offset;
        }
        let preview = Preview { symbols: self.labeler.symbols, shape, kept_texts: self.kept_texts };
        (preview, self.survey)
    }
}
