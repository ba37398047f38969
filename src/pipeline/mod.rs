//! Wires input, series and analysis into the one pipeline that every command takes its bars from.

mod flow;
mod held;
mod inputs;
mod job;
mod join;
mod load;
mod outcome;
mod relay;
mod remarks;
mod retain;
mod stream;
#[cfg(test)]
mod tests;
mod threads;

use anyhow::Result;

pub use flow::{Printer, Sink};
pub use inputs::{Input, Turn, in_parallel};
pub use job::{Job, Tuning, Year};
use outcome::Origin;
pub use outcome::{About, Dates, Note, Outcome, Series};
pub use remarks::{on_uneven_spacing, year_text};

/// Runs one input, or several joined as one. A long input waits for its `turn` before it takes
/// all the threads.
pub fn run<S>(
    job: &Job,
    inputs: &[Input],
    turn: &Turn<'_, S>,
    sink: Sink<'_>,
    outcome: &mut Outcome,
) -> Result<()> {
    let origin = Origin(inputs);
    outcome.origin = origin.name();
    let [input] = inputs else {
        let (plan, whole) = join::join(job, inputs, outcome)?;
        return held::run(job, &plan, whole, origin, sink, outcome);
    };
    let (source, plan) = load::open(job, input, false, || turn.wait(), outcome)
        .map_err(|fault| origin.error(fault))?;
    if plan.layout.names_symbols() || job.request.symbols.wants(input.symbol.as_bytes()) {
        if !source.ends_within_head() {
            turn.with(|_| Ok(()))?;
            if !job.sort_input {
                return stream::run(job, &plan, source, origin, sink, outcome);
            }
        }
        let whole =
            load::whole(job, &plan, source, outcome).map_err(|fault| origin.error(fault))?;
        return held::run(job, &plan, whole, origin, sink, outcome);
    }
    outcome.shortfall = remarks::shortfall(job, &[]);
    Ok(())
}
