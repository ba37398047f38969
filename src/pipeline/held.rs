//! Runs an input that is held whole in memory.

use anyhow::Result;

use super::flow::{Flow, Sink};
use super::job::{Job, Year};
use super::load::{self, Whole};
use super::outcome::{Origin, Outcome};
use super::relay::relay;
use crate::data::{Batch, Fault};
use crate::input::plan::Plan;
use crate::series::Part;

const SLICE_ROWS: usize = 2048;
/// Fewer rows are done before another thread would have started.
const ROWS_WORTH_THREADS: usize = 200_000;

#[derive(Default)]
struct Work {
    batch: Batch,
    text: Vec<u8>,
    fault: Option<Fault>,
    has_value: bool,
}

pub fn run(
    job: &Job,
    plan: &Plan,
    whole: Whole,
    origin: Origin<'_>,
    sink: Sink<'_>,
    outcome: &mut Outcome,
) -> Result<()> {
    let (Whole { mut rows, symbols, shape }, symbol) = (whole, &origin.0[0].symbol);
    let (render, mut printer, retain) = sink.split();
    let mut flow = Flow::new(job, plan, symbol, retain);
    flow.symbols = symbols;
    flow.shaper.advance(&mut rows, Part::Whole, &mut outcome.findings);
    if job.year == Year::Auto {
        flow.years = flow.years_by_dates().map_err(|fault| origin.error(fault))?;
    }
    outcome.about = load::describe(job, plan, symbol, shape);
    let about = &outcome.about;
    // One slice even of no rows, so that the header is printed.
    let mut starts = (0..rows.len().max(1)).step_by(SLICE_ROWS);
    relay(
        if rows.len() < ROWS_WORTH_THREADS { 1 } else { job.tuning.threads },
        |work: &mut Work| {
            work.batch.clear();
            starts
                .next()
                .map(|start| {
                    work.batch.extend_from(&rows, &(start..rows.len().min(start + SLICE_ROWS)))
                })
                .is_some()
        },
        |_| {},
        |work| {
            work.fault = flow.compute(&mut work.batch).err();
            work.has_value = flow.analysis.has_value;
        },
        |work| {
            work.text.clear();
            render.iter().for_each(|render| render(about, &work.batch, &mut work.text));
        },
        |work| match (work.fault.take(), &mut printer) {
            (Some(fault), _) => Err(origin.error(fault)),
            (None, Some(printer)) => printer.print(about, &work.text, work.has_value),
            (None, None) => Ok(()),
        },
    )?;
    flow.finish(plan, outcome);
    Ok(())
}
