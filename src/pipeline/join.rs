//! Reads several files as one input, for `--concat`.

use anyhow::Result;

use super::inputs::{Input, in_parallel};
use super::job::Job;
use super::load::{self, Whole};
use super::outcome::{LINE_BITS, Origin, Outcome};
use super::remarks;
use crate::data::{Dirt, Fault, Zone};
use crate::input::plan::Plan;
use crate::series::{Survey, notes};

const DISAGREEMENT: &str = "the files probably hold different symbols, or are adjusted differently for splits or \
     dividends. Leave out --concat, or download the whole span again";

/// The first file's plan, and the bars of all. Of a timestamp in several files the last stays.
pub fn join(job: &Job, inputs: &[Input], outcome: &mut Outcome) -> Result<(Plan, Whole)> {
    let numbered: Vec<_> = inputs.iter().enumerate().collect();
    let start = (None::<Plan>, Whole::default(), &mut *outcome);
    let (plan, mut all, _) =
        in_parallel(&numbered, job.tuning.threads, start, |&(index, input), turn| {
            let origin = Origin(std::slice::from_ref(input));
            let mut own = Outcome { origin: origin.name(), ..Outcome::default() };
            let (source, plan) = load::open(job, input, true, || turn.wait(), &mut own)
                .map_err(|fault| origin.error(fault))?;
            let mut part =
                load::whole(job, &plan, source, &mut own).map_err(|fault| origin.error(fault))?;
            remarks::on_reading(job, &plan, &mut own);
            part.rows.lines.iter_mut().for_each(|line| *line += (index as u64) << LINE_BITS);
            turn.with(|(first, all, outcome)| {
                if let Some(difference) =
                    first.as_ref().and_then(|first| difference((first, all), (&plan, &part)))
                {
                    let message = format!(
                        "--concat cannot join it to {}: they differ in {difference}",
                        inputs[0].name
                    );
                    return Err(origin.error(Fault::new(message)));
                }
                all.rows.append(&part.rows);
                all.shape = all.shape.union(part.shape);
                outcome.notes.append(&mut own.notes);
                outcome.parts.push(own.origin);
                outcome.parts_are_dirty |= notes::notable(&own.findings).any(Dirt::fails_strict);
                outcome.reading = outcome.reading.take().or(own.reading);
                first.get_or_insert(plan);
                Ok(())
            })
        })?;
    let origin = Origin(inputs);
    let plan = plan.ok_or_else(|| origin.error(Fault::new("there are no files to join")))?;
    all.symbols.identify(&mut all.rows).map_err(|fault| origin.error(fault))?;
    let mut survey = Survey::default();
    survey.observe(&all.rows);
    outcome.findings.priced_rows = all.rows.len() as u64;
    survey.sort(&mut all.rows, &mut outcome.findings);
    notes::refuse_conflicts(&outcome.findings, DISAGREEMENT)
        .and_then(|()| load::judge(job, &outcome.findings))
        .map_err(|fault| origin.error(fault))?;
    Ok((plan, all))
}

fn difference(a: (&Plan, &Whole), b: (&Plan, &Whole)) -> Option<&'static str> {
    let dating = |plan: &Plan| plan.layout.date.as_ref().map(|date| date.is_dated());
    let kept = |plan: &Plan| {
        (
            plan.kept.iter().map(|kept| kept.name().to_lowercase()).collect::<Vec<_>>(),
            plan.folds.clone(),
        )
    };
    let zoned = |whole: &Whole| whole.shape.zone != Zone::Unstated;
    let both_have_rows = !a.1.rows.is_empty() && !b.1.rows.is_empty();
    let read = |whole: &Whole| whole.rows.prices.each_ref().map(Vec::is_empty);
    [
        (dating(a.0) != dating(b.0), "having dates"),
        (a.0.layout.names_symbols() != b.0.layout.names_symbols(), "naming symbols"),
        (kept(a.0) != kept(b.0), "the columns kept"),
        (both_have_rows && zoned(a.1) != zoned(b.1), "stating a time zone"),
        (both_have_rows && read(a.1) != read(b.1), "the prices they hold"),
    ]
    .into_iter()
    .find_map(|(differs, what)| differs.then_some(what))
}
