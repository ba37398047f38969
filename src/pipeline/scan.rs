//! Reads rows ahead of the driver, to learn their order or to hold them in memory.

use std::sync::Arc;

use super::config::RunConfig;
use super::reader::OpenFile;
use super::scheduler::{Limits, Scheduler};
use super::supply::{Feeder, Forward, Piece, Supply};
use crate::data::Batch;
use crate::diagnostics::{ConflictCause, InputError, IssueLog};
use crate::input::plan::ReadPlan;
use crate::series::{self, Preview, Survey, verdict};

/// Decodes every piece, and shows each to `visit` in order. The rows before an error are shown.
pub fn visit_pieces(
    config: &RunConfig,
    supply: &mut dyn Supply,
    threads: usize,
    visit: &mut (dyn FnMut(&mut Piece) -> Result<(), InputError> + Send),
) -> Result<(), InputError> {
    let mut feeder = Feeder::new(config, supply);
    Scheduler::reading(|piece: &mut Piece| feeder.fill(piece))
        .in_parallel(|piece| piece.decode(config))
        .after_delivery(|piece| piece.chunk.work_ahead())
        .run(Limits::for_chunks(threads), |piece| {
            visit(piece)?;
            piece.error.take().map_or(Ok(()), Err)
        })
}

/// What a pass over rows in file order has found.
pub struct Scan {
    pub preview: Preview,
    pub survey: Survey,
}

impl Scan {
    /// Reads all of `supply`, logs its issues, and shows each chunk's rows to `visit`.
    pub fn of(
        config: &RunConfig,
        plan: &Arc<ReadPlan>,
        supply: &mut dyn Supply,
        threads: usize,
        issues: &mut IssueLog,
        visit: &mut (dyn FnMut(&Batch) + Send),
    ) -> Result<Self, InputError> {
        let mut preview = Preview::new(&config.series, Arc::clone(plan));
        let (mut labeler, mut survey) = (preview.labeler(&config.series), Survey::default());
        visit_pieces(config, supply, threads, &mut |piece| {
            if piece.is_last {
                return Ok(());
            }
            let batch = &mut piece.chunk.batch;
            issues.merge(&piece.chunk.issues);
            labeler.label(batch, issues)?;
            survey.observe(batch);
            preview.kept_texts.observe(&batch.texts, batch.len());
            visit(batch);
            Ok(())
        })?;
        preview.symbols = labeler.symbols;
        preview.set_shape(survey.shape, &config.series);
        Ok(Self { preview, survey })
    }

    /// Reads a whole file into memory, with each symbol's rows oldest first.
    pub fn sorted_rows(
        config: &RunConfig,
        file: OpenFile,
        threads: usize,
        issues: &mut IssueLog,
    ) -> Result<(Self, Batch), InputError> {
        let OpenFile { source, reader } = file;
        let plan = Arc::clone(&reader.plan);
        let mut supply = Forward { chunks: source.into_chunks(&reader.file_plan)?, reader };
        let mut rows = Batch::default();
        let scan =
            Self::of(config, &plan, &mut supply, threads, issues, &mut |batch| rows.append(batch))?;
        scan.survey.log_disorder(issues);
        series::sort(&mut rows, &scan.survey);
        Ok((scan, rows))
    }

    /// Refuses the scanned rows before any is printed, if their `issues` and repeats call for it.
    pub fn refuse_early(&self, config: &RunConfig, issues: &IssueLog) -> Result<(), InputError> {
        let mut issues = issues.clone();
        if !self.preview.plan.is_trades {
            issues.merge(&self.survey.repeats);
        }
        refuse_issues(config, &issues, ConflictCause::MixedRows)
    }
}

/// Refuses issues that are too many, or under `--strict` any.
pub fn refuse_issues(
    config: &RunConfig,
    issues: &IssueLog,
    cause: ConflictCause,
) -> Result<(), InputError> {
    verdict::refuse_mixed_up_columns(issues)?;
    verdict::refuse_conflicts(issues, cause)?;
    if config.series.is_strict { verdict::refuse_strict(issues, true) } else { Ok(()) }
}
