//! Opens an input and reads chunks into clean bars; an input held whole is also sorted here.

use super::inputs::Input;
use super::job::Job;
use super::outcome::{About, Dates, Outcome, Reading};
use crate::data::{Batch, DateShape, Dirt, Fault, Findings, Zone};
use crate::input::Source;
use crate::input::carry::Keep;
use crate::input::chunks::{Chunk, Chunks};
use crate::input::parser::Parser;
use crate::input::plan::{Plan, Request};
use crate::series::{Survey, Symbols, clean, notes};

/// Detects the input's layout, records it in `outcome`, and checks that the job can be done on it.
pub fn open(
    job: &Job,
    input: &Input,
    joined: bool,
    wait_for_turn: impl FnOnce(),
    outcome: &mut Outcome,
) -> Result<(Source, Plan), Fault> {
    let (source, layout) =
        Source::open(input.path.as_deref(), &job.overrides, job.head, &job.progress)?;
    outcome.reading = Some(Reading {
        container: source.container,
        encoding: source.encoding.name(),
        layout: layout.clone(),
        direction: None,
    });
    let undecided = layout.date.as_ref().is_some_and(|date| date.undecided);
    if let Some(flag) = job.dates_needed_by.or((joined && undecided).then_some("--concat")) {
        if undecided {
            return Err(Fault::new(format!(
                "{flag} needs to know whether days or months come first, and the dates hold both ways; \
                 pass --date-format dmy or --date-format mdy"
            )));
        }
        if !layout.is_dated() {
            return Err(Fault::new(format!(
                "{flag} needs dates and none were recognized; name them with --columns date=NAME and --date-format"
            )));
        }
    }
    if let Some(flag) =
        job.prices_shown_by.or(joined.then_some("--concat")).filter(|_| layout.decimal_guessed)
    {
        return Err(Fault::new(format!(
            "{flag} needs the size of the prices, and a price such as 1,234 could be about one or about a \
             thousand here; pass --decimal , or --decimal ."
        )));
    }
    if !matches!(job.request.keep, Keep::All) {
        return Ok((source, Plan::new(layout, &job.request)?));
    }
    if job.all_columns.get().is_none() {
        wait_for_turn();
    }
    let keep = job.all_columns.get().map_or(Keep::All, |names| Keep::Like(names.clone()));
    let plan = Plan::new(layout, &Request { keep, ..job.request.clone() })?;
    job.all_columns.get_or_init(|| plan.kept.iter().map(|kept| kept.name().to_owned()).collect());
    Ok((source, plan))
}

/// How the rows will be printed, given the shape of the stamps seen so far.
pub fn describe(job: &Job, plan: &Plan, symbol: &str, mut shape: DateShape) -> About {
    let dates = match &plan.layout.date {
        None => Dates::Counted,
        Some(date) if date.prints_as_typed() => Dates::Typed,
        Some(date) => {
            // The first rows may all fall on a midnight.
            shape.clock |= job.is_live() && date.shows_clock;
            Dates::Stamps(match job.shaping.resample {
                Some(interval) if interval.is_intraday() => {
                    DateShape { clock: true, fraction_digits: 0, ..shape }
                }
                Some(_) => DateShape { clock: false, fraction_digits: 0, zone: Zone::Unstated },
                None => shape,
            })
        }
    };
    About {
        symbol: (!plan.layout.names_symbols()).then(|| symbol.to_owned()),
        dates,
        kept: plan.kept.clone(),
    }
}

/// One chunk on its way to being a batch of clean bars.
#[derive(Default)]
pub struct Piece {
    pub chunk: Chunk,
    parser: Parser,
    pub batch: Batch,
    pub findings: Findings,
}

impl Piece {
    /// After a fault the batch holds the rows before it.
    pub fn read(&mut self, job: &Job, plan: &Plan) -> Result<(), Fault> {
        let Self { chunk, parser, batch, findings } = self;
        *findings = Findings::default();
        let unreadable = parser.parse(plan, chunk, job.tuning.use_shortcut, batch, findings).err();
        let cut_at = |batch: &mut Batch, fault: &Fault| {
            batch.truncate(batch.lines.partition_point(|&line| Some(line) < fault.line));
        };
        unreadable.iter().for_each(|fault| cut_at(batch, fault));
        clean(batch, findings);
        // Whether a line of text is a footer is known only at the end.
        let refused = notes::notable(findings).filter(|&dirt| job.strict && dirt != Dirt::Prose);
        let dirty = notes::first_strict_fault(refused, findings);
        dirty.iter().for_each(|fault| cut_at(batch, fault));
        dirty.or(unreadable).map_or(Ok(()), Err)
    }
}

/// Reads `chunks` in file order, handing each batch to `keep` once it has been surveyed.
pub fn survey(
    job: &Job,
    plan: &Plan,
    chunks: &mut dyn Chunks,
    symbols: &mut Symbols,
    findings: &mut Findings,
    mut keep: impl FnMut(&mut Batch),
) -> Result<Survey, Fault> {
    let (mut piece, mut survey) = (Piece::default(), Survey::default());
    while chunks.next(&mut piece.chunk)? {
        let read = piece.read(job, plan);
        findings.absorb(&piece.findings);
        symbols.identify(&mut piece.batch).and(read)?;
        survey.observe(&piece.batch);
        keep(&mut piece.batch);
    }
    Ok(survey)
}

/// Refuses findings that are too many, or under `--strict` any.
pub fn judge(job: &Job, findings: &Findings) -> Result<(), Fault> {
    notes::verdict(findings)?;
    notes::first_strict_fault(notes::notable(findings).filter(|_| job.strict), findings)
        .map_or(Ok(()), Err)
}

/// An input's clean bars, each symbol's oldest first.
#[derive(Default)]
pub struct Whole {
    pub rows: Batch,
    pub symbols: Symbols,
    pub shape: DateShape,
}

pub fn whole(
    job: &Job,
    plan: &Plan,
    source: Source,
    outcome: &mut Outcome,
) -> Result<Whole, Fault> {
    let (mut rows, mut symbols) = (Batch::default(), Symbols::default());
    let findings = &mut outcome.findings;
    let survey =
        survey(job, plan, &mut source.into_chunks(job.pace()), &mut symbols, findings, |batch| {
            rows.append(batch)
        })?;
    outcome.reading.iter_mut().for_each(|reading| reading.direction = Some(survey.direction()));
    survey.note_disorder(findings);
    survey.sort(&mut rows, findings);
    judge(job, findings)?;
    Ok(Whole { rows, symbols, shape: survey.shape })
}
