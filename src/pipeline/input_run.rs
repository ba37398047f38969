//! Chooses how one input's rows are put in order, and hands them to the driver.
//!
//! A short input is sorted in memory. A long one is streamed, from its end if it runs newest
//! first. That choice is all that depends on an input's length.

use std::sync::Arc;

use anyhow::Result;

use super::config::RunConfig;
use super::dates_first::{DateSurvey, refuse_other_than_days};
use super::driver::{OrderedRows, RowState, conflict_cause, drive};
use super::files::Input;
use super::join::{self, Joined, JoinedRows};
use super::outcome::{Outcome, OutputSchema};
use super::reader::OpenFile;
use super::replay::{BackwardRoute, Replay};
use super::run_warnings;
use super::scan::{Scan, refuse_issues, visit_pieces};
use super::sink::Sink;
use super::supply::{Forward, Slices, Supply};
use crate::analysis::FromDates;
use crate::data::Batch;
use crate::diagnostics::{InputError, IssueLog, Origin};
use crate::input::Chunk;
use crate::input::plan::ReadPlan;
use crate::series::{DayStudy, Direction, Preview, SeriesProcessor};
use crate::time::{SeriesDays, TradingDays};

/// Fewer rows are done before another thread would have started.
const ROWS_WORTH_THREADS: usize = 200_000;
/// The most computed cells that an input may hold while it waits for its turn.
const MOST_WAITING_CELLS: usize = 250_000;

/// Rows in memory, each symbol's oldest first.
struct Sorted {
    plan: Arc<ReadPlan>,
    rows: Batch,
    preview: Preview,
}

/// How far an input has been taken.
enum State {
    Unopened,
    Opened(OpenFile),
    Sorted(Box<Sorted>),
    /// `--symbol` asks for nothing in it.
    Unwanted,
    Failed(InputError),
}

/// One file, or several joined, on its way through the pipeline.
pub struct InputRun<'a> {
    config: &'a RunConfig,
    files: &'a [Input],
    state: State,
    pub outcome: Outcome,
}

impl<'a> InputRun<'a> {
    /// An input that has not been opened.
    pub fn new(config: &'a RunConfig, files: &'a [Input]) -> Self {
        let origin = Origin::new(files.iter().map(|file| file.name.as_str()));
        let outcome = Outcome { origin, issues: config.new_issue_log(), ..Outcome::default() };
        Self { config, files, state: State::Unopened, outcome }
    }

    /// Does what can be done before the input's turn, and says whether the rest is small enough
    /// to be done now too. A long input is left until it can have all the threads.
    pub fn prepare(&mut self) -> bool {
        let [file] = self.files else { return false };
        if file.is_long(self.config) {
            return false;
        }
        self.state = self.open().unwrap_or_else(State::Failed);
        match &self.state {
            State::Opened(_) => false,
            State::Sorted(sorted) => {
                sorted.rows.len() * self.config.columns.columns().len() <= MOST_WAITING_CELLS
            }
            _ => true,
        }
    }

    /// Takes the input to its end.
    pub fn finish(&mut self, sink: Sink<'_>, threads: usize) -> Result<()> {
        let state = std::mem::replace(&mut self.state, State::Unopened);
        self.run_from(state, sink, threads).map_err(|failure| match failure {
            Failure::Input(error) => self.outcome.origin.error(error),
            Failure::Worded(error) => error,
        })
    }

    fn run_from(&mut self, state: State, sink: Sink<'_>, threads: usize) -> Result<(), Failure> {
        match state {
            State::Unopened if self.files.len() > 1 => self.run_joined(sink, threads),
            State::Unopened => {
                let opened = self.open()?;
                self.run_from(opened, sink, threads)
            }
            State::Opened(file) if self.config.sort_input => {
                let sorted = self.sort(file, threads)?;
                self.run_sorted(sorted, sink, threads)
            }
            State::Opened(file) => self.run_streamed(file, sink, threads),
            State::Sorted(sorted) => self.run_sorted(*sorted, sink, threads),
            State::Unwanted => {
                self.outcome.diagnostics.clear();
                self.outcome.shortfall = run_warnings::shortfall(self.config, &[]);
                Ok(())
            }
            State::Failed(error) => Err(error.into()),
        }
    }

    fn open(&mut self) -> Result<State, InputError> {
        let input = &self.files[0];
        if let Some(for_closes) = &self.config.for_closes
            && input.has_closes_only(self.config) == Some(true)
        {
            self.config = for_closes;
        }
        let file = OpenFile::open(self.config, input, &mut self.outcome)?;
        let is_wanted = self.config.required.symbols.wants(input.symbol.as_bytes());
        if !is_wanted && !file.reader.plan.schema.names_symbols() {
            return Ok(State::Unwanted);
        }
        if !file.source.is_short() {
            return Ok(State::Opened(file));
        }
        Ok(State::Sorted(Box::new(self.sort(file, 1)?)))
    }

    fn sort(&mut self, file: OpenFile, threads: usize) -> Result<Sorted, InputError> {
        let plan = Arc::clone(&file.reader.plan);
        let (scan, rows) = Scan::sorted_rows(self.config, file, threads, &mut self.outcome.issues)?;
        self.outcome.set_direction(scan.survey.direction());
        Ok(Sorted { plan, rows, preview: scan.preview })
    }

    /// All the rows pass the series stage at once, so bad data is refused before any is printed.
    fn run_sorted(
        &mut self,
        sorted: Sorted,
        sink: Sink<'_>,
        threads: usize,
    ) -> Result<(), Failure> {
        let Sorted { plan, mut rows, preview } = sorted;
        let mut days = self.plain_days();
        if let Some(mut study) = DayStudy::new(&self.config.series, &plan) {
            study.observe(&rows);
            days = study.finish();
        }
        let mut series = self.start_series(&plan, preview, days);
        series.advance(&mut rows, true, &mut self.outcome.issues)?;
        refuse_issues(self.config, &self.outcome.issues, conflict_cause(self.config))?;
        if let Some(flag) = self.config.columns.flag_needing_days() {
            refuse_other_than_days(flag, &series.summaries())?;
        }
        let mut survey = DateSurvey::new(self.config);
        survey.observe(&rows, &self.outcome.schema.days);
        let from_dates = survey.finish(&series)?;
        let threads = if rows.len() < ROWS_WORTH_THREADS { 1 } else { threads };
        let supply = &mut Slices::new(&rows, self.config.read.chunk_bytes);
        let progress = RowState::Processed;
        let rows = OrderedRows { plan: &plan, supply, progress, series, from_dates };
        drive(self.config, rows, sink, threads, &mut self.outcome).map_err(Failure::Worded)
    }

    fn run_streamed(
        &mut self,
        file: OpenFile,
        sink: Sink<'_>,
        threads: usize,
    ) -> Result<(), Failure> {
        let plan = Arc::clone(&file.reader.plan);
        let mut study = self.day_study(&plan);
        let head = self.scan_head(&file, threads, &mut study)?;
        let direction = head.survey.direction();
        // With `--symbol`, the first rows that are wanted may lie past the head.
        let is_unknown = self.config.required.symbols.is_set()
            && plan.schema.is_dated()
            && !head.survey.has_direction();
        let scans_all =
            (direction == Direction::NewestFirst || is_unknown) && !self.config.is_live();
        let is_settled =
            study.is_none_or(|study| study.is_settled() && !plan.schema.names_symbols());
        let study = self.day_study(&plan).filter(|_| !is_settled);
        let mut stream =
            Stream { plan: &plan, progress: RowState::Unread, preview: head.preview, study };
        drop(head.survey);
        let OpenFile { source, reader } = file;
        if !scans_all && is_settled && !DateSurvey::is_needed(self.config) {
            let mut supply = Forward { chunks: source.into_chunks(&reader.file_plan)?, reader };
            return self.run_stream(stream, &mut supply, sink, threads);
        }
        let mut replay = Replay::new(source.into_stored(&reader.file_plan)?, reader);
        if scans_all {
            stream.preview = self.scan_all(&plan, &mut replay, threads)?;
            stream.progress = RowState::Scanned;
        }
        self.run_stream(stream, &mut replay, sink, threads)
    }

    /// Refuses a bad head before anything is printed. `study` is shown its rows in file order.
    fn scan_head(
        &mut self,
        file: &OpenFile,
        threads: usize,
        study: &mut Option<DayStudy>,
    ) -> Result<Scan, InputError> {
        let plan = &file.reader.plan;
        let mut head = Forward {
            chunks: file.source.head_chunks(&file.reader.file_plan)?,
            reader: file.reader.clone(),
        };
        let mut issues = IssueLog::default();
        let scan = Scan::of(self.config, plan, &mut head, threads, &mut issues, |batch| {
            if let Some(study) = study {
                study.observe(batch);
            }
        })?;
        self.outcome.set_direction(scan.survey.direction());
        if !self.config.is_live() {
            scan.refuse_early(self.config, plan, &issues)?;
            scan.survey.refuse_disorder()?;
        }
        Ok(scan)
    }

    /// Reads a file in its own order, so that an error named is the first and comes before any
    /// output. `replay` then gives each symbol's rows oldest first.
    fn scan_all(
        &mut self,
        plan: &ReadPlan,
        replay: &mut Replay,
        threads: usize,
    ) -> Result<Preview, InputError> {
        let mut route = BackwardRoute::default();
        let issues = &mut self.outcome.issues;
        let scan =
            Scan::of(self.config, plan, replay, threads, issues, |batch| route.observe(batch))?;
        scan.survey.refuse_disorder()?;
        self.outcome.set_direction(scan.survey.direction());
        if scan.survey.direction() == Direction::NewestFirst {
            replay.follow(route.into_steps());
        }
        replay.rewind();
        Ok(scan.preview)
    }

    /// A study for which the rows are read ahead, if a flag needs one.
    fn day_study(&self, plan: &ReadPlan) -> Option<DayStudy> {
        DayStudy::new(&self.config.series, plan).filter(|_| !self.config.is_live())
    }

    fn plain_days(&self) -> SeriesDays {
        TradingDays::new(self.config.series.session).into()
    }

    fn run_joined(&mut self, sink: Sink<'_>, threads: usize) -> Result<(), Failure> {
        let joined = join::join(self.config, self.files, threads, &mut self.outcome);
        let Joined { plan, preview, rows } = joined.map_err(Failure::Worded)?;
        match rows {
            JoinedRows::Sorted(rows) => {
                self.run_sorted(Sorted { plan, rows: *rows, preview }, sink, threads)
            }
            JoinedRows::InTurn(mut files) => {
                let study = self.day_study(&plan);
                let stream = Stream { plan: &plan, progress: RowState::Scanned, preview, study };
                self.run_stream(stream, &mut files, sink, threads)
            }
        }
    }

    /// Where a flag needs all the dates first, the rows are read more than once.
    fn run_stream(
        &mut self,
        stream: Stream<'_>,
        supply: &mut dyn Supply,
        sink: Sink<'_>,
        threads: usize,
    ) -> Result<(), Failure> {
        let Stream { plan, progress, preview, study } = stream;
        let mut days = self.plain_days();
        if let Some(mut study) = study {
            let mut labeler = preview.labeler(&self.config.series, plan);
            visit_pieces(self.config, supply, threads, |piece| {
                labeler.label(&mut piece.chunk.batch, &mut piece.chunk.issues)?;
                study.observe(&piece.chunk.batch);
                Ok(())
            })?;
            days = study.finish();
            supply.rewind();
        }
        let mut from_dates = FromDates::default();
        if DateSurvey::is_needed(self.config) {
            let mut trial = self.start_series(plan, preview.clone(), days.clone());
            let mut survey = DateSurvey::new(self.config);
            visit_pieces(self.config, supply, threads, |piece| {
                let Chunk { batch, issues, .. } = &mut piece.chunk;
                trial.label(batch, issues)?;
                trial.advance(batch, piece.is_last, issues)?;
                survey.observe(batch, &self.outcome.schema.days);
                Ok(())
            })?;
            from_dates = survey.finish(&trial)?;
            supply.rewind();
        }
        let series = self.start_series(plan, preview, days);
        let rows = OrderedRows { plan, supply, progress, series, from_dates };
        drive(self.config, rows, sink, threads, &mut self.outcome).map_err(Failure::Worded)
    }

    /// A fresh series stage, which also settles how the rows will be printed.
    fn start_series(
        &mut self,
        plan: &ReadPlan,
        preview: Preview,
        days: SeriesDays,
    ) -> SeriesProcessor<'a> {
        let symbol = &self.files[0].symbol;
        let (shape, kept_texts) = (preview.shape, preview.kept_texts.clone());
        let series = SeriesProcessor::new(&self.config.series, plan, symbol, preview, days);
        let origin = &self.outcome.origin;
        self.outcome.schema = OutputSchema::new(
            self.config,
            plan,
            origin,
            symbol,
            shape,
            kept_texts,
            series.bar_days.clone(),
        );
        series
    }
}

/// Why an input was not taken to its end.
enum Failure {
    /// It has yet to be given the input's name.
    Input(InputError),
    Worded(anyhow::Error),
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

/// What is known of rows that will be streamed.
struct Stream<'a> {
    plan: &'a ReadPlan,
    progress: RowState,
    preview: Preview,
    /// It has yet to be shown the rows.
    study: Option<DayStudy>,
}
