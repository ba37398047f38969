//! Hands each symbol's rows to an accumulator of its own, for the commands that sum a series up.

use crate::analysis::Accumulator;
use crate::data::{Batch, Run};
use crate::diagnostics::InputError;
use crate::pipeline::{Collector, Outcome, OutputSchema};
use crate::series::state_of;

/// Collects one input.
pub struct PerSeries<'a, A> {
    /// What each series starts from.
    empty: &'a A,
    /// The same in an input that has only closes.
    empty_for_closes: &'a A,
    /// By series number; `None` until a series has a row.
    accumulators: Vec<Option<A>>,
    /// How many more series may get an accumulator.
    room: usize,
    runs: Vec<Run>,
}

/// What one series came to.
pub struct Summarized<S> {
    /// Its place among the outcome's series.
    pub series: usize,
    pub summary: S,
}

impl<'a, A: Accumulator> PerSeries<'a, A> {
    /// Gives every series a copy of `empty`.
    pub fn new(empty: &'a A) -> Self {
        Self::at_most(usize::MAX, empty)
    }

    /// Passes over all but the first `count` series that have rows.
    pub fn at_most(count: usize, empty: &'a A) -> Self {
        let (accumulators, runs) = (Vec::new(), Vec::new());
        Self { empty, empty_for_closes: empty, accumulators, room: count, runs }
    }

    /// Starts from `empty_for_closes` instead if the input has only closes.
    pub fn or_for_closes(self, empty_for_closes: &'a A) -> Self {
        Self { empty_for_closes, ..self }
    }
}

impl<A: Accumulator> Collector for PerSeries<'_, A> {
    type Summary = Vec<Summarized<A::Summary>>;

    fn collect(&mut self, batch: &mut Batch, schema: &OutputSchema) -> Result<(), InputError> {
        let empty = if schema.has_closes_only { self.empty_for_closes } else { self.empty };
        batch.find_runs(&mut self.runs);
        for run in &self.runs {
            let slot = state_of(&mut self.accumulators, run.series);
            if slot.is_none() && self.room > 0 {
                self.room -= 1;
                *slot = Some(empty.clone());
            }
            if let Some(accumulator) = slot {
                accumulator.add(batch, run.rows.clone(), schema.days.of(run.series));
            }
        }
        Ok(())
    }

    fn finish(self, outcome: &Outcome) -> Self::Summary {
        let mut summaries = Vec::new();
        for (series, accumulator) in self.accumulators.into_iter().enumerate() {
            if let Some(accumulator) = accumulator {
                let summary = accumulator.finish(&outcome.series[series]);
                summaries.push(Summarized { series, summary });
            }
        }
        summaries
    }
}
