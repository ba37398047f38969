//! Runs an input that is longer than its head, in memory that does not grow with it.

use anyhow::Result;

use super::flow::{Flow, Printer, Render, Sink};
use super::job::{Job, Year};
use super::load::{self, Piece};
use super::outcome::{About, Origin, Outcome};
use super::relay::relay;
use super::remarks;
use crate::data::{Batch, Dirt, Fault, Findings};
use crate::input::Source;
use crate::input::chunks::Chunks;
use crate::input::plan::Plan;
use crate::series::{Direction, Part, Sequencer, Symbols, notes};

#[derive(Default)]
struct Work {
    piece: Piece,
    /// There are no more chunks, and what the stages hold back is due.
    is_last: bool,
    fault: Option<Fault>,
    text: Vec<u8>,
    has_value: bool,
    warnings: Vec<String>,
}

pub fn run(
    job: &Job,
    plan: &Plan,
    source: Source,
    origin: Origin<'_>,
    sink: Sink<'_>,
    outcome: &mut Outcome,
) -> Result<()> {
    let (error, symbol) = (|fault| origin.error(fault), &origin.0[0].symbol);
    let backwards = look_at_head(job, plan, &source, symbol, outcome).map_err(error)?;
    let (render, printer, retain) = sink.split();
    let mut flow = Flow::new(job, plan, symbol, retain);
    let pass = Pass { job, plan, origin, about: &outcome.about, backwards, computes: true };
    if backwards || job.year == Year::Auto {
        let stored = source.into_stored(job.pace()).map_err(error)?;
        if backwards {
            pass.find_faults(&mut stored.replay(false)).map_err(error)?;
        }
        if job.year == Year::Auto {
            let mut trial = Flow::new(job, plan, symbol, None);
            Pass { computes: false, ..pass }.run(
                &mut stored.replay(backwards),
                &mut trial,
                None,
                None,
                &mut Findings::default(),
            )?;
            flow.years = trial.years_by_dates().map_err(error)?;
        }
        pass.run(&mut stored.replay(backwards), &mut flow, render, printer, &mut outcome.findings)?;
    } else {
        pass.run(
            &mut source.into_chunks(job.pace()),
            &mut flow,
            render,
            printer,
            &mut outcome.findings,
        )?;
    }
    load::judge(job, &outcome.findings).map_err(error)?;
    flow.finish(plan, outcome);
    Ok(())
}

/// Refuses a bad head before anything is printed, and says whether the input runs newest first.
fn look_at_head(
    job: &Job,
    plan: &Plan,
    source: &Source,
    symbol: &str,
    outcome: &mut Outcome,
) -> Result<bool, Fault> {
    let mut findings = Findings::default();
    let survey = load::survey(
        job,
        plan,
        &mut source.head_chunks(job.pace()),
        &mut Symbols::default(),
        &mut findings,
        |_| {},
    )?;
    outcome.reading.iter_mut().for_each(|reading| reading.direction = Some(survey.direction()));
    outcome.about = load::describe(job, plan, symbol, survey.shape);
    if job.is_live() {
        return Ok(false);
    }
    findings.absorb(&survey.repeats);
    load::judge(job, &findings)?;
    survey.refuse_disorder()?;
    Ok(survey.direction() == Direction::NewestFirst)
}

#[derive(Clone, Copy)]
struct Pass<'a> {
    job: &'a Job,
    plan: &'a Plan,
    origin: Origin<'a>,
    about: &'a About,
    backwards: bool,
    computes: bool,
}

impl Pass<'_> {
    fn threads(&self) -> usize {
        if self.job.is_live() { 1 } else { self.job.tuning.threads }
    }

    /// The first stage: the next chunk, and after the last one an empty piece.
    fn taker(chunks: &mut dyn Chunks) -> impl FnMut(&mut Work) -> bool + Send {
        let mut ended = false;
        move |work| {
            if ended {
                return false;
            }
            let next = chunks.next(&mut work.piece.chunk);
            ended = next != Ok(true);
            (work.is_last, work.fault) = (next == Ok(false), next.err());
            true
        }
    }

    fn parse(&self, work: &mut Work) {
        if work.is_last || work.fault.is_some() {
            work.piece.batch.clear();
            work.piece.findings = Findings::default();
        } else {
            work.fault = work.piece.read(self.job, self.plan).err();
        }
    }

    /// Reads in file order, so that the fault named is the first and comes before any output.
    fn find_faults(&self, chunks: &mut dyn Chunks) -> Result<(), Fault> {
        let deliver = |work: &mut Work| work.fault.take().map_or(Ok(()), Err);
        relay(self.threads(), Self::taker(chunks), |work| self.parse(work), |_| {}, |_| {}, deliver)
    }

    fn run(
        &self,
        chunks: &mut dyn Chunks,
        flow: &mut Flow<'_>,
        render: Option<Render<'_>>,
        mut printer: Option<&mut dyn Printer>,
        findings: &mut Findings,
    ) -> Result<()> {
        let mut sequencer = Sequencer::new(self.job.strict, self.job.is_live());
        let (mut failed, mut told) = (false, Told::default());
        relay(
            self.threads(),
            Self::taker(chunks),
            |work| {
                self.parse(work);
                if self.backwards {
                    work.piece.batch.reverse();
                }
            },
            |work| {
                if failed {
                    return work.piece.batch.clear();
                }
                findings.absorb(&work.piece.findings);
                let advanced = self.advance(
                    &mut work.piece.batch,
                    work.is_last,
                    &mut sequencer,
                    flow,
                    findings,
                );
                work.fault = advanced.err().or(work.fault.take());
                if self.job.is_live() {
                    work.warnings = told.news(self, flow, findings);
                    // Too few rows prove nothing about the columns.
                    work.fault = work
                        .fault
                        .take()
                        .or(notes::verdict(findings).err().filter(|_| findings.priced_rows >= 20));
                }
                (failed, work.has_value) = (work.fault.is_some(), flow.analysis.has_value);
            },
            |work| {
                work.text.clear();
                render
                    .iter()
                    .for_each(|render| render(self.about, &work.piece.batch, &mut work.text));
            },
            |work| {
                if let Some(printer) = &mut printer {
                    work.warnings
                        .drain(..)
                        .for_each(|text| printer.warn(&self.origin.name(), &text));
                    printer.print(self.about, &work.text, work.has_value)?;
                }
                work.fault.take().map_or(Ok(()), |fault| Err(self.origin.error(fault)))
            },
        )
    }

    /// Each stage passes on the rows before its fault, so a later stage's fault is the earlier one.
    fn advance(
        &self,
        batch: &mut Batch,
        is_last: bool,
        sequencer: &mut Sequencer,
        flow: &mut Flow<'_>,
        findings: &mut Findings,
    ) -> Result<(), Fault> {
        let identified = flow.symbols.identify(batch);
        let ordered = sequencer.advance(batch, is_last, findings);
        flow.shaper.advance(batch, if is_last { Part::Last } else { Part::Middle }, findings);
        let computed = if self.computes { flow.compute(batch) } else { Ok(()) };
        computed.and(ordered).and(identified)
    }
}

/// The warnings that a live run has given.
#[derive(Default)]
struct Told {
    dirt: Vec<Dirt>,
    dates: bool,
    year: bool,
}

impl Told {
    fn news(&mut self, pass: &Pass<'_>, flow: &Flow<'_>, findings: &Findings) -> Vec<String> {
        let mut news = Vec::from_iter(
            remarks::on_dates(pass.job, pass.plan)
                .filter(|_| !std::mem::replace(&mut self.dates, true)),
        );
        for (dirt, text) in remarks::on_dirt(pass.job, pass.plan, findings, |line| line.to_string())
        {
            if !self.dirt.contains(&dirt) {
                self.dirt.push(dirt);
                news.push(text);
            }
        }
        if !self.year && flow.analysis.has_value && pass.job.year == Year::Unstated {
            news.extend(
                remarks::on_default_year(pass.job, &flow.series()).inspect(|_| self.year = true),
            );
        }
        news
    }
}
