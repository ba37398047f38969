//! The first pass over the files that are joined, several at a time.

use std::sync::Arc;

use anyhow::Result;

use super::union::{FileSpan, Part, Union};
use crate::data::Batch;
use crate::diagnostics::{InputError, Origin, RunError};
use crate::pipeline::config::RunConfig;
use crate::pipeline::files::Input;
use crate::pipeline::outcome::Outcome;
use crate::pipeline::reader::OpenFile;
use crate::pipeline::replay::BackwardRoute;
use crate::pipeline::scan::Scan;
use crate::pipeline::scheduler::{Limits, Scheduler};
use crate::pipeline::supply::Forward;
use crate::series::Direction;

/// Reads each file once, to learn its span or to hold its rows.
#[derive(Clone, Copy)]
pub struct FileScanner<'a> {
    pub config: &'a RunConfig,
    pub files: &'a [Input],
    pub threads: usize,
}

/// A file's scan, between the stages of the scheduler.
#[derive(Default)]
struct PartWork {
    file: usize,
    outcome: Outcome,
    part: Option<Result<Part, InputError>>,
}

impl PartWork {
    fn has_no_rows(&self) -> bool {
        matches!(&self.part, Some(Err(error)) if error.is_lack_of_rows())
    }
}

impl FileScanner<'_> {
    /// The first file with rows goes alone, since it settles the columns that the others must have.
    pub fn scan_all(self, holds_rows: bool, outcome: &mut Outcome) -> Result<Union> {
        let mut first = PartWork::default();
        self.scan(&mut first, holds_rows, self.threads);
        while first.has_no_rows() && first.file + 1 < self.files.len() {
            first.file += 1;
            self.scan(&mut first, holds_rows, self.threads);
        }
        let mut union = Union::of(self.take_part(&mut first, outcome)?);
        let mut later = first.file + 1..self.files.len();
        let threads_each = (self.threads / later.len().max(1)).max(1);
        let limits = Limits::for_files(self.threads, later.len().max(1));
        Scheduler::reading(|work: &mut PartWork| {
            let Some(file) = later.next() else { return false };
            work.file = file;
            true
        })
        .in_parallel(|work| self.scan(work, holds_rows, threads_each))
        .run(limits, |work| {
            if work.has_no_rows() {
                return Ok(());
            }
            let part = self.take_part(work, outcome)?;
            union.add(part).map_err(|difference| {
                let first = self.files[first.file].name.clone();
                let problem = RunError::CannotJoin { first, difference };
                work.outcome.origin.error(InputError::new(problem))
            })
        })?;
        Ok(union)
    }

    fn scan(self, work: &mut PartWork, holds_rows: bool, threads: usize) {
        work.outcome = self.new_outcome(work.file);
        work.part = Some(self.read_part(work.file, holds_rows, threads, &mut work.outcome));
    }

    /// An empty outcome for one of the files.
    pub fn new_outcome(self, file: usize) -> Outcome {
        Outcome {
            origin: Origin::new([self.files[file].name.as_str()]),
            issues: self.config.new_issue_log(),
            ..Outcome::default()
        }
    }

    fn read_part(
        self,
        file: usize,
        holds_rows: bool,
        threads: usize,
        outcome: &mut Outcome,
    ) -> Result<Part, InputError> {
        let opened = OpenFile::open(self.config, &self.files[file], outcome)?;
        let plan = Arc::clone(&opened.reader.plan);
        let issues = &mut outcome.issues;
        let mut route = BackwardRoute::default();
        let (scan, rows) = if holds_rows {
            Scan::sorted_rows(self.config, opened, threads, issues)?
        } else {
            let OpenFile { source, reader } = opened;
            let supply = &mut Forward { chunks: source.into_chunks(&reader.file_plan)?, reader };
            let scan = Scan::of(self.config, &plan, supply, threads, issues, &mut |batch| {
                route.observe(batch)
            })?;
            (scan, Batch::default())
        };
        scan.refuse_early(self.config, issues)?;
        let direction = scan.survey.direction();
        outcome.set_direction(direction);
        let backward_steps =
            if direction == Direction::NewestFirst { route.into_steps() } else { Vec::new() };
        let span = FileSpan { file, times: scan.survey.span, direction, backward_steps };
        Ok(Part { preview: scan.preview, span, rows })
    }

    /// Moves what was learnt of one file into the `outcome` of all.
    fn take_part(self, work: &mut PartWork, outcome: &mut Outcome) -> Result<Part> {
        let own = &mut work.outcome;
        if let Some(interpretation) = own.interpretation.take() {
            outcome.origin.set_row_names(work.file, interpretation.format.row_names.clone());
            outcome.interpretation.get_or_insert(interpretation);
        }
        outcome.diagnostics.append(&mut own.diagnostics);
        outcome.issues.merge(&std::mem::take(&mut own.issues).into_part(work.file));
        let part = work.part.take().expect("a file is scanned before it is taken");
        part.map_err(|error| own.origin.error(error))
    }
}
