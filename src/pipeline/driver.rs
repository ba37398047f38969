//! Takes an input's rows, once they are in order, through every stage to the sink.
//!
//! ```text
//! read -> decode -> series, columns -> render -> print
//! ```
//!
//! Decoding and rendering run on any thread. The other stages see the pieces in order.

use std::sync::Arc;

use anyhow::Result;

use super::column_stage::{ColumnStage, ColumnTally};
use super::config::RunConfig;
use super::dates_first::refuse_other_than_days;
use super::outcome::{Outcome, OutputSchema};
use super::run_warnings::{self, LiveWarnings};
use super::scan::refuse_issues;
use super::scheduler::{Limits, Scheduler};
use super::sink::{Collect, Sink};
use super::supply::{Feeder, Piece, Supply};
use crate::analysis::FromDates;
use crate::diagnostics::{ConflictCause, InputError, IssueLog, Message, Origin, RunWarning};
use crate::input::Chunk;
use crate::series::SeriesProcessor;

/// How far a supply's rows have come before the driver gets them.
#[derive(Clone, Copy, PartialEq)]
pub enum RowState {
    /// They are read for the first time.
    Unread,
    /// They have been read before, and their issues logged.
    Scanned,
    /// They are bars: the series stage has seen them all at once.
    Processed,
}

/// An input whose rows come oldest first.
pub struct OrderedRows<'a> {
    pub supply: &'a mut dyn Supply,
    pub progress: RowState,
    pub series: SeriesProcessor<'a>,
    pub from_dates: FromDates,
}

#[derive(Default)]
struct Work {
    piece: Piece,
    text: Vec<u8>,
    has_value: bool,
    warnings: Vec<Message>,
}

/// Runs the rows to their end, and completes `outcome`.
pub fn drive(
    config: &RunConfig,
    rows: OrderedRows<'_>,
    sink: Sink<'_>,
    threads: usize,
    outcome: &mut Outcome,
) -> Result<()> {
    let (collect, renderer, mut printer) = match sink {
        Sink::Collect(collect) => (Some(collect), None, None),
        Sink::Print(renderer, printer) => (None, Some(renderer), Some(printer)),
    };
    if config.is_for_closes {
        let methods: Vec<&str> =
            config.columns.methods.iter().map(|method| method.name()).collect();
        outcome.warn(RunWarning::ClosesOnly(methods.join(", ")));
    }
    let Outcome { origin, schema, issues, diagnostics, .. } = outcome;
    let (origin, schema) = (&*origin, &*schema);
    let mut feeder = Feeder::new(config, rows.supply);
    let plan = &Arc::clone(&rows.series.plan);
    let mut live = None;
    if config.is_live() {
        live = Some(LiveWarnings::new(plan, std::mem::take(diagnostics)));
    }
    let mut stages = OrderedStages {
        config,
        origin,
        schema,
        issues,
        progress: rows.progress,
        series: rows.series,
        columns: ColumnStage::new(config, &rows.from_dates),
        collect,
        live,
        has_failed: false,
    };
    Scheduler::reading(|work: &mut Work| feeder.fill(&mut work.piece))
        .in_parallel(|work| work.piece.decode(config))
        .in_order(|work| stages.advance(work))
        .in_parallel(|work| {
            work.text.clear();
            if let Some(renderer) = renderer {
                renderer.render(schema, &work.piece.chunk.batch, &mut work.text);
            }
        })
        .after_delivery(|work| work.piece.chunk.work_ahead())
        .run(Limits::for_chunks(if config.is_live() { 1 } else { threads }), |work| {
            let mut printed = Ok(());
            if let Some(printer) = &mut printer {
                printer.warn(&work.warnings)?;
                printed = printer.print(schema, &work.text, work.has_value);
            }
            // Bad input outranks a failure to print, which may be only a closed pipe.
            work.piece.error.take().map_or(printed, |error| Err(origin.error(error)))
        })?;
    let (mut series, columns) = stages.finish();
    refuse_issues(config, &outcome.issues, conflict_cause(config))
        .map_err(|error| outcome.origin.error(error))?;
    let (summaries, of_bars) = series.finish();
    outcome.series = summaries;
    if let Some(flag) = config.columns.flag_needing_days() {
        refuse_other_than_days(flag, &outcome.series)
            .map_err(|error| outcome.origin.error(error))?;
    }
    outcome.horizons.clone_from(&rows.from_dates.horizons);
    outcome.row_count = columns.row_count;
    run_warnings::add_to(outcome, config, plan, &mut series, of_bars, &columns);
    Ok(())
}

/// What to blame if many timestamps come twice with other prices.
pub fn conflict_cause(config: &RunConfig) -> ConflictCause {
    if config.required.is_joined { ConflictCause::JoinedFiles } else { ConflictCause::MixedRows }
}

/// The stages between decoding and rendering, which need each series' rows in order.
struct OrderedStages<'a, 'r, 's> {
    config: &'a RunConfig,
    origin: &'a Origin,
    schema: &'a OutputSchema,
    issues: &'a mut IssueLog,
    progress: RowState,
    series: SeriesProcessor<'r>,
    columns: ColumnStage<'r>,
    collect: Option<Collect<'s>>,
    live: Option<LiveWarnings<'r>>,
    has_failed: bool,
}

impl<'r> OrderedStages<'_, 'r, '_> {
    fn finish(self) -> (SeriesProcessor<'r>, ColumnTally) {
        (self.series, self.columns.finish())
    }

    fn advance(&mut self, work: &mut Work) {
        let piece = &mut work.piece;
        if self.has_failed {
            return piece.chunk.batch.clear();
        }
        if let Err(error) = self.advance_rows(piece) {
            piece.error = Some(error);
        }
        work.has_value = self.columns.has_value();
        if let Some(live) = &mut self.live {
            let series = work.has_value.then_some(&self.series);
            work.warnings = live.take_new(self.config, self.origin, self.issues, series);
            piece.error = piece.error.take().or_else(|| self.refuse_live().err());
        }
        self.has_failed = piece.error.is_some();
    }

    /// Each stage passes on the rows before its error, so a later stage's error is the earlier one.
    fn advance_rows(&mut self, piece: &mut Piece) -> Result<(), InputError> {
        let Chunk { batch, issues: new_issues, .. } = &mut piece.chunk;
        let mut processed = Ok(());
        if self.progress != RowState::Processed {
            let labelled = self.series.label(batch, new_issues);
            if self.progress == RowState::Unread {
                self.issues.merge(new_issues);
            }
            processed = self.series.advance(batch, piece.is_last, self.issues).and(labelled);
        }
        self.columns.advance(batch, self.schema)?;
        if let Some(collect) = &mut self.collect {
            collect(batch, self.schema)?;
            if piece.is_last {
                let left_out = &mut self.series.left_out;
                self.columns.finish_left_out(left_out, self.schema);
                collect(left_out, self.schema)?;
            }
        }
        processed
    }

    /// A live input has no end at which to weigh its issues.
    fn refuse_live(&self) -> Result<(), InputError> {
        // Too few rows prove nothing about the columns.
        if self.issues.priced_rows < 20 {
            return Ok(());
        }
        refuse_issues(self.config, self.issues, ConflictCause::MixedRows)
    }
}
