//! Sets a long input up to be streamed oldest first, and reads it ahead only where that is needed.

use super::config::RunConfig;
use super::dates_first::DateSurvey;
use super::driver::RowState;
use super::outcome::Outcome;
use super::reader::OpenFile;
use super::replay::{BackwardRoute, Replay};
use super::scan::{Scan, visit_pieces};
use super::supply::{Forward, Supply};
use crate::diagnostics::{InputError, IssueLog};
use crate::series::{DayStudy, Direction, Preview};

/// Rows that come a piece at a time, each symbol's oldest first.
pub struct Stream<'a> {
    pub preview: Preview,
    pub supply: Box<dyn Supply + 'a>,
    pub progress: RowState,
}

impl Stream<'_> {
    /// Refuses a bad head before anything is printed.
    pub fn of_file(
        config: &RunConfig,
        file: OpenFile,
        threads: usize,
        outcome: &mut Outcome,
    ) -> Result<Self, InputError> {
        let OpenFile { source, reader } = file;
        let (plan, file_plan) = (&reader.plan.clone(), &reader.file_plan.clone());
        let mut study = DayStudy::new(&config.series, plan);
        let mut issues = IssueLog::default();
        let mut head = Forward { chunks: source.head_chunks(file_plan)?, reader: reader.clone() };
        let scan = Scan::of(config, plan, &mut head, threads, &mut issues, &mut |batch| {
            if let Some(study) = &mut study {
                study.observe(batch);
            }
        })?;
        drop(head);
        outcome.set_direction(scan.survey.direction());
        if !config.is_live() {
            scan.refuse_early(config, &issues)?;
            scan.survey.refuse_disorder()?;
        }
        // With `--symbol`, the first rows that are wanted may lie past the head.
        let may_run_backwards = scan.survey.direction() == Direction::NewestFirst
            || (config.required.symbols.is_set()
                && plan.schema.is_dated()
                && !scan.survey.has_direction());
        let needs_study =
            study.is_some_and(|study| plan.schema.names_symbols() || !study.is_settled());
        let Scan { mut preview, .. } = scan;
        let mut progress = RowState::Unread;
        let needs_dates = DateSurvey::is_needed(config, &preview);
        if config.is_live() || !(may_run_backwards || needs_study || needs_dates) {
            let supply = Box::new(Forward { chunks: source.into_chunks(file_plan)?, reader });
            return Ok(Self { preview, supply, progress });
        }
        let mut replay = Replay::new(source.into_stored(file_plan)?, reader);
        if may_run_backwards {
            // In file order first, so that an error named is the first and comes before any output.
            let mut route = BackwardRoute::default();
            let scan =
                Scan::of(config, plan, &mut replay, threads, &mut outcome.issues, &mut |batch| {
                    route.observe(batch)
                })?;
            scan.survey.refuse_disorder()?;
            outcome.set_direction(scan.survey.direction());
            if scan.survey.direction() == Direction::NewestFirst {
                replay.follow(route.into_steps());
            }
            replay.rewind();
            (preview, progress) = (scan.preview, RowState::Scanned);
        }
        let mut stream = Self { preview, supply: Box::new(replay), progress };
        if needs_study {
            stream.study_days(config, threads)?;
        }
        Ok(stream)
    }

    /// Reads all the rows once more, if a flag makes each series' days depend on its bars.
    pub fn study_days(&mut self, config: &RunConfig, threads: usize) -> Result<(), InputError> {
        let Some(mut study) = DayStudy::new(&config.series, &self.preview.plan) else {
            return Ok(());
        };
        let mut labeler = self.preview.labeler(&config.series);
        visit_pieces(config, &mut *self.supply, threads, &mut |piece| {
            labeler.label(&mut piece.chunk.batch, &mut piece.chunk.issues)?;
            study.observe(&piece.chunk.batch);
            Ok(())
        })?;
        self.preview.days = study.finish();
        self.supply.rewind();
        Ok(())
    }
}
