//! What a look at an input's rows tells before its series are made.

use super::config::SeriesConfig;
use super::kept_texts::KeptTexts;
use super::labels::Labeler;
use super::survey::Survey;
use super::symbols::{Symbols, state_of};
use crate::data::{Batch, DateShape, Zone};
use crate::diagnostics::{InputError, IssueLog};
use crate::input::plan::ReadPlan;
use crate::time::{Interval, TradingDays, Weekdays, WeekendWatch};

/// What is known from the head of a long input, or from all of a short one.
#[derive(Clone, Default)]
pub struct Preview {
    pub(super) symbols: Symbols,
    /// How much of each time is printed.
    pub shape: DateShape,
    pub kept_texts: KeptTexts,
    /// The usual seconds from one row to the next.
    pub(super) bar_length: Option<i64>,
    /// By series; counted only for `--resample` to weeks.
    pub(super) weekdays: Vec<Weekdays>,
    /// Watched only under `--session`.
    pub(super) weekends: WeekendWatch,
}

impl Preview {
    /// What holds for two joined files. Their symbols are numbered when their rows come.
    pub fn join(&self, other: &Self) -> Self {
        let is_alone = self.symbols.is_empty();
        Self {
            symbols: Symbols::default(),
            shape: self.shape.union(other.shape),
            kept_texts: self.kept_texts.join(&other.kept_texts),
            bar_length: self.bar_length.or(other.bar_length),
            weekends: self.weekends.join(other.weekends),
            weekdays: if is_alone { self.weekdays.clone() } else { Vec::new() },
        }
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
    weekdays: Vec<Weekdays>,
    weekends: WeekendWatch,
}

impl<'a> Previewer<'a> {
    /// For an input that is read by `plan`.
    pub fn new(config: &'a SeriesConfig, plan: &ReadPlan) -> Self {
        let labeler = Labeler::new(config, plan, Symbols::default());
        Self {
            config,
            labeler,
            survey: Survey::default(),
            kept_texts: KeptTexts::default(),
            weekdays: Vec::new(),
            weekends: WeekendWatch::default(),
        }
    }

    /// Takes the next rows, and leaves them labelled.
    pub fn observe(&mut self, batch: &mut Batch, issues: &mut IssueLog) -> Result<(), InputError> {
        self.labeler.label(batch, issues)?;
        self.survey.observe(batch);
        self.kept_texts.observe(&batch.texts, batch.len());
        if let Some(session) = self.config.session {
            self.weekends.observe(&batch.timestamps, session);
        }
        if let Some(Interval::Weeks(_)) = self.config.resample {
            let days = TradingDays::new(self.config.session);
            for (row, &time) in batch.timestamps.iter().enumerate() {
                state_of(&mut self.weekdays, batch.series_of(row)).add(days.day_of(time));
            }
        }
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
        let bar_length = self.survey.bar_length();
        let preview = Preview {
            weekends: self.weekends,
            symbols: self.labeler.symbols,
            shape,
            kept_texts: self.kept_texts,
            bar_length,
            weekdays: self.weekdays,
        };
        (preview, self.survey)
    }
}
