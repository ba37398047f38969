//! Chooses how one input's rows are put in order, and hands them to the driver.
//!
//! A short input is sorted in memory. A long one is streamed, from its end if it runs newest
//! first. That choice is all that depends on an input's length.

use anyhow::Result;

use super::config::RunConfig;
use super::dates_first::{DateSurvey, refuse_other_than_days};
use super::driver::{OrderedRows, RowState, conflict_cause, drive};
use super::files::Input;
use super::join::{self, Joined};
use super::outcome::{Outcome, OutputSchema};
use super::reader::OpenFile;
use super::run_warnings;
use super::scan::{Scan, refuse_issues, visit_pieces};
use super::sink::Sink;
use super::stream::Stream;
use super::supply::Slices;
use crate::analysis::FromDates;
use crate::data::Batch;
use crate::diagnostics::{InputError, Origin};
use crate::input::Chunk;
use crate::series::{DayStudy, Preview, SeriesProcessor};

/// Fewer rows are done before another thread would have started.
const ROWS_WORTH_THREADS: usize = 200_000;

/// How far an input has been taken.
enum State {
    Unopened,
    Opened(OpenFile),
    /// Its rows are in memory, each symbol's oldest first.
    Sorted(Preview, Box<Batch>),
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
    /// The file's symbols that have closes alone, where its others have been given other methods.
    pub rest: Option<Input>,
}

impl<'a> InputRun<'a> {
    /// An input that has not been opened.
    pub fn new(config: &'a RunConfig, files: &'a [Input]) -> Self {
        let origin = Origin::new(files.iter().map(|file| file.name.as_str()));
        let outcome = Outcome { origin, issues: config.new_issue_log(), ..Outcome::default() };
        Self { config, files, state: State::Unopened, outcome, rest: None }
    }

    /// Does what can be done before the input's turn, and says whether the rest, of `most_rows` at
    /// most, can be done now too. A long input is left until it can have all the threads.
    pub fn prepare(&mut self, most_rows: usize) -> bool {
        let [file] = self.files else { return false };
        if file.is_long(self.config) {
            return false;
        }
        self.state = self.open().unwrap_or_else(State::Failed);
        match &self.state {
            State::Opened(_) => false,
            State::Sorted(_, rows) => rows.len() <= most_rows,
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
        let config = self.config;
        match state {
            State::Unopened if self.files.len() > 1 => {
                match join::join(config, self.files, threads, &mut self.outcome)
                    .map_err(Failure::Worded)?
                {
                    Joined::Sorted(preview, rows) => self.run_sorted(preview, *rows, sink, threads),
                    Joined::InTurn(mut stream) => {
                        stream.study_days(config, threads)?;
                        self.run_stream(stream, sink, threads)
                    }
                }
            }
            State::Unopened => {
                let opened = self.open()?;
                self.run_from(opened, sink, threads)
            }
            State::Opened(file) if config.sort_input => {
                let sorted = self.sort(file, threads)?;
                self.run_from(sorted, sink, threads)
            }
            State::Opened(file) => {
                let stream = Stream::of_file(config, file, threads, &mut self.outcome)?;
                self.run_stream(stream, sink, threads)
            }
            State::Sorted(preview, rows) => self.run_sorted(preview, *rows, sink, threads),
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
        if let Some(for_closes) = &self.config.for_closes {
            self.rest = input.split_off_closes(self.config);
            if input.has_closes_only(self.config) == Some(true) {
                self.config = for_closes;
            }
        }
        let file = OpenFile::open(self.config, input, &mut self.outcome)?;
        let is_wanted = self.config.required.symbols.wants(input.symbol.as_bytes());
        if !is_wanted && !file.reader.plan.schema.names_symbols() {
            return Ok(State::Unwanted);
        }
        if file.source.is_short() { self.sort(file, 1) } else { Ok(State::Opened(file)) }
    }

    fn sort(&mut self, file: OpenFile, threads: usize) -> Result<State, InputError> {
        let (scan, rows) = Scan::sorted_rows(self.config, file, threads, &mut self.outcome.issues)?;
        self.outcome.set_direction(scan.survey.direction());
        Ok(State::Sorted(scan.preview, Box::new(rows)))
    }

    /// All the rows pass the series stage at once, so bad data is refused before any is printed.
    fn run_sorted(
        &mut self,
        mut preview: Preview,
        mut rows: Batch,
        sink: Sink<'_>,
        threads: usize,
    ) -> Result<(), Failure> {
        if let Some(mut study) = DayStudy::new(&self.config.series, &preview.plan) {
            study.observe(&rows);
            preview.days = study.finish();
        }
        let mut series = self.start_series(preview);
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
        let rows = OrderedRows { supply, progress, series, from_dates };
        drive(self.config, rows, sink, threads, &mut self.outcome).map_err(Failure::Worded)
    }

    /// Where a flag needs all the bars' dates first, the rows are read twice.
    fn run_stream(
        &mut self,
        stream: Stream<'_>,
        sink: Sink<'_>,
        threads: usize,
    ) -> Result<(), Failure> {
        let Stream { preview, mut supply, progress } = stream;
        let mut from_dates = FromDates::default();
        if DateSurvey::is_needed(self.config, &preview) {
            let mut trial = self.start_series(preview.clone());
            let mut survey = DateSurvey::new(self.config);
            visit_pieces(self.config, &mut *supply, threads, &mut |piece| {
                let Chunk { batch, issues, .. } = &mut piece.chunk;
                trial.label(batch, issues)?;
                trial.advance(batch, piece.is_last, issues)?;
                survey.observe(batch, &self.outcome.schema.days);
                Ok(())
            })?;
            from_dates = survey.finish(&trial)?;
            supply.rewind();
        }
        let series = self.start_series(preview);
        let rows = OrderedRows { supply: &mut *supply, progress, series, from_dates };
        drive(self.config, rows, sink, threads, &mut self.outcome).map_err(Failure::Worded)
    }

    /// A fresh series stage, which also settles how the rows will be printed.
    fn start_series(&mut self, preview: Preview) -> SeriesProcessor<'a> {
        let symbol = &self.files[0].symbol;
        self.outcome.schema =
            OutputSchema::new(self.config, &preview, &self.outcome.origin, symbol);
        SeriesProcessor::new(&self.config.series, symbol, preview)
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
