//! Reads several files as one input, for `--concat`.
//!
//! Long files that do not overlap in time are scanned once and then streamed one after another.
//! Any others are sorted together in memory.

use std::sync::Arc;

use anyhow::Result;

use super::config::RunConfig;
use super::inputs::Input;
use super::memory::MemoryWatch;
use super::outcome::Outcome;
use super::reader::{KeptNames, OpenFile};
use super::replay::{BackwardRoute, Replay, Step};
use super::scan::Scan;
use super::scheduler::{Limits, Scheduler};
use super::supply::{Forward, Piece, Supply};
use crate::data::{Batch, Price, Timestamp, Zone};
use crate::diagnostics::{InputError, JoinDifference, Origin, RunError};
use crate::input::Head;
use crate::input::plan::ReadPlan;
use crate::series::{self, Direction, Preview, Survey};

/// Joined files, ready for the driver.
pub struct Joined<'a> {
    /// The first file's.
    pub plan: Arc<ReadPlan>,
    pub preview: Preview,
    pub rows: JoinedRows<'a>,
}

/// The rows of joined files, each symbol's oldest first.
pub enum JoinedRows<'a> {
    Sorted(Box<Batch>),
    InTurn(FilesInTurn<'a>),
}

/// Scans the files, and adds their issues and warnings to `outcome`.
pub fn join<'a>(
    config: &'a RunConfig,
    files: &'a [Input],
    kept_names: &'a KeptNames,
    threads: usize,
    outcome: &mut Outcome,
) -> Result<Joined<'a>> {
    let scanner = FileScanner { config, files, kept_names, threads };
    if are_worth_streaming(config, files) {
        let mut trial = Outcome {
            origin: outcome.origin.clone(),
            issues: config.new_issue_log(),
            ..Outcome::default()
        };
        let scanned = scanner.scan_all(false, &mut trial);
        let order = scanned.as_ref().ok().and_then(|all| chronological(&all.spans, &all.plan));
        if scanned.is_err() || order.is_some() {
            *outcome = trial;
        }
        let Union { plan, preview, unshared_prices, .. } = scanned?;
        if let Some(order) = order {
            let files = FilesInTurn { scanner, order, unshared_prices, position: 0, current: None };
            return Ok(Joined { plan, preview, rows: JoinedRows::InTurn(files) });
        }
    }
    let Union { plan, mut preview, mut rows, .. } = scanner.scan_all(true, outcome)?;
    preview.renumber(&mut rows).map_err(|error| outcome.origin.error(error))?;
    let mut survey = Survey::default();
    survey.observe(&rows);
    series::sort(&mut rows, &survey);
    Ok(Joined { plan, preview, rows: JoinedRows::Sorted(Box::new(rows)) })
}

/// Whether the files can be read twice, and are together longer than one short input.
fn are_worth_streaming(config: &RunConfig, files: &[Input]) -> bool {
    let total: Option<u64> = files.iter().map(Input::size).sum();
    match (total, config.read.head) {
        (Some(total), Head::Bytes(head)) => total > head as u64,
        _ => false,
    }
}

/// Where a file's rows lie in time, and how to read them oldest first.
#[derive(Clone)]
struct FileSpan {
    file: usize,
    times: Option<(Timestamp, Timestamp)>,
    direction: Direction,
    backward_steps: Vec<Step>,
}

/// The files from earliest to latest, if each runs one way and none overlaps the next.
fn chronological(spans: &[FileSpan], plan: &ReadPlan) -> Option<Vec<FileSpan>> {
    if spans.iter().any(|span| span.direction == Direction::Mixed) {
        return None;
    }
    let mut order = spans.to_vec();
    order.sort_by_key(|span| span.times.map(|(first, _)| first.instant()));
    let times: Vec<_> = order.iter().filter_map(|span| span.times).collect();
    for pair in times.windows(2) {
        let (end, start) = (pair[0].1.instant(), pair[1].0.instant());
        // Downloads often share their boundary bar. A lone series can drop it in passing.
        if start < end || (start == end && plan.schema.names_symbols()) {
            return None;
        }
    }
    Some(order)
}

/// One scanned file.
struct Part {
    plan: Arc<ReadPlan>,
    preview: Preview,
    span: FileSpan,
    /// Sorted; empty unless they are to be held.
    rows: Batch,
}

/// The files that have been scanned so far.
struct Union {
    /// That of the first file that has a wanted symbol.
    plan: Arc<ReadPlan>,
    preview: Preview,
    spans: Vec<FileSpan>,
    /// The optional prices that some file lacks, and that are therefore taken from none.
    unshared_prices: Vec<Price>,
    rows: Batch,
}

impl Union {
    fn add(&mut self, mut part: Part) -> Result<(), JoinDifference> {
        if let Some(difference) = plan_difference(&self.plan, &part.plan) {
            return Err(difference);
        }
        if self.plan.groups.is_empty() {
            self.plan = Arc::clone(&part.plan);
        }
        let both_have_times =
            part.span.times.is_some() && self.spans.iter().any(|span| span.times.is_some());
        if both_have_times
            && (self.preview.shape.zone == Zone::Unstated)
                != (part.preview.shape.zone == Zone::Unstated)
        {
            return Err(JoinDifference::Zone);
        }
        for location in &mut part.rows.locations {
            *location = location.in_file(part.span.file);
        }
        for price in Price::ALL {
            let is_unshared =
                !part.plan.groups.is_empty() && self.plan.reads(price) != part.plan.reads(price);
            if is_unshared && !self.unshared_prices.contains(&price) {
                self.unshared_prices.push(price);
            }
        }
        for &price in &self.unshared_prices {
            self.rows[price].clear();
            part.rows[price].clear();
        }
        if self.rows.is_empty() {
            self.rows = part.rows;
        } else {
            self.rows.append(&part.rows);
        }
        self.preview = self.preview.join(&part.preview);
        self.spans.push(part.span);
        Ok(())
    }
}

fn plan_difference(a: &ReadPlan, b: &ReadPlan) -> Option<JoinDifference> {
    let dating = |plan: &ReadPlan| plan.schema.date.as_ref().map(|date| date.is_dated());
    let kept = |plan: &ReadPlan| -> Vec<String> {
        plan.kept.iter().map(|kept| kept.name().to_lowercase()).collect()
    };
    if dating(a) != dating(b) {
        Some(JoinDifference::Dates)
    } else if a.schema.names_symbols() != b.schema.names_symbols() {
        Some(JoinDifference::Symbols)
    } else if kept(a) != kept(b) || a.aggregates != b.aggregates {
        Some(JoinDifference::KeptColumns)
    } else if a.is_trades != b.is_trades
        || a.needed_prices().zip(b.needed_prices()).is_some_and(|(a, b)| a != b)
    {
        Some(JoinDifference::Prices)
    } else {
        None
    }
}

#[derive(Clone, Copy)]
struct FileScanner<'a> {
    config: &'a RunConfig,
    files: &'a [Input],
    kept_names: &'a KeptNames,
    threads: usize,
}

/// A file's scan, between the stages of the scheduler.
#[derive(Default)]
struct PartWork {
    file: usize,
    outcome: Outcome,
    part: Option<Result<Part, InputError>>,
}

impl FileScanner<'_> {
    /// The first file goes alone, since it settles the columns that the others must have.
    fn scan_all(self, holds_rows: bool, outcome: &mut Outcome) -> Result<Union> {
        let mut first = PartWork::default();
        self.scan(&mut first, holds_rows, self.threads);
        let part = self.take_part(&mut first, outcome)?;
        let mut union = Union {
            plan: part.plan,
            preview: part.preview,
            spans: vec![part.span],
            unshared_prices: Vec::new(),
            rows: part.rows,
        };
        let mut later = 1..self.files.len();
        let threads_each = (self.threads / later.len()).max(1);
        let limits = Limits::for_files(self.threads, later.len());
        let mut memory = MemoryWatch::default();
        Scheduler::reading(|work: &mut PartWork| {
            let Some(file) = later.next() else { return false };
            work.file = file;
            true
        })
        .in_parallel(|work| self.scan(work, holds_rows, threads_each))
        .run(limits, |work| {
            let part = self.take_part(work, outcome)?;
            memory.check(&part.rows).map_err(|error| outcome.origin.error(error))?;
            union.add(part).map_err(|difference| {
                let first = self.files[0].name.clone();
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

    fn new_outcome(self, file: usize) -> Outcome {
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
        let opened = OpenFile::open(self.config, &self.files[file], self.kept_names, outcome)?;
        let plan = Arc::clone(&opened.reader.plan);
        let issues = &mut outcome.issues;
        let mut route = BackwardRoute::default();
        let (scan, rows) = if holds_rows {
            Scan::sorted_rows(self.config, opened, threads, issues)?
        } else {
            let supply =
                &mut Forward { chunks: opened.source.into_chunks(&plan)?, reader: opened.reader };
            let scan = Scan::of(self.config, &plan, supply, threads, issues, |batch| {
                route.observe(batch)
            })?;
            (scan, Batch::default())
        };
        scan.refuse_early(self.config, &plan, issues)?;
        let direction = scan.survey.direction();
        outcome.set_direction(direction);
        let backward_steps =
            if direction == Direction::NewestFirst { route.into_steps() } else { Vec::new() };
        let span = FileSpan { file, times: scan.survey.span, direction, backward_steps };
        Ok(Part { plan, preview: scan.preview, span, rows })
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

/// The pieces of each file in turn, oldest first. A file is opened again when its turn comes.
pub struct FilesInTurn<'a> {
    scanner: FileScanner<'a>,
    order: Vec<FileSpan>,
    unshared_prices: Vec<Price>,
    position: usize,
    current: Option<Box<dyn Supply>>,
}

impl FilesInTurn<'_> {
    fn reopen(&self, span: &FileSpan) -> Result<Box<dyn Supply>, InputError> {
        let FileScanner { config, files, kept_names, .. } = self.scanner;
        let outcome = &mut self.scanner.new_outcome(span.file);
        let OpenFile { source, mut reader } =
            OpenFile::open(config, &files[span.file], kept_names, outcome)?;
        reader.dropped_prices.clone_from(&self.unshared_prices);
        if span.direction == Direction::OldestFirst {
            return Ok(Box::new(Forward { chunks: source.into_chunks(&reader.plan)?, reader }));
        }
        let mut replay = Replay::new(source.into_stored(&reader.plan)?, reader);
        replay.follow(span.backward_steps.clone());
        Ok(Box::new(replay))
    }
}

impl Supply for FilesInTurn<'_> {
    fn next(&mut self, piece: &mut Piece) -> Result<bool, InputError> {
        while let Some(span) = self.order.get(self.position) {
            let mut supply = match self.current.take() {
                Some(supply) => supply,
                None => self.reopen(span)?,
            };
            if supply.next(piece)? {
                piece.file = span.file;
                self.current = Some(supply);
                return Ok(true);
            }
            self.position += 1;
        }
        Ok(false)
    }

    fn rewind(&mut self) {
        self.position = 0;
        self.current = None;
    }
}
