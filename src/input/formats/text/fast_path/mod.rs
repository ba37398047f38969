//! The fast way through plain lines: a column at a time, and only for clean rows.
//!
//! It never judges a line. One that is not plainly a bar is left to the record reader, and tests
//! hold the two to the same results.

mod columns;
mod cuts;
mod dates;
mod days;
mod decimals;
mod epoch;
mod grouped;
mod iso;

use fearless_simd::Level;

use crate::data::Batch;
use crate::input::plan::ReadPlan;
use columns::ColumnReader;
use cuts::Cuts;
use decimals::Decimals;

/// Whole lines whose quotes, if they have any, only wrap cells.
#[derive(Clone, Copy)]
pub struct PlainLines<'a> {
    pub text: &'a [u8],
    pub delimiter: u8,
    pub has_quotes: bool,
    pub first_line: u64,
}

/// A line whose rows in the batch are mere placeholders.
pub struct SkippedLine {
    /// Its index among the stretch's lines.
    pub index: usize,
    /// Where it starts in the stretch, if the record reader must look at it.
    pub unsure_at: Option<usize>,
}

/// One thread's buffers for the fast path.
#[derive(Default)]
pub struct FastPath {
    cuts: Cuts,
    decimals: Decimals,
}

impl FastPath {
    /// Whether the fast path can follow this plan.
    pub fn applies(plan: &ReadPlan) -> bool {
        let date = plan.schema.date.as_ref();
        let joins_labels =
            date.is_some_and(|date| date.prints_as_typed() && date.columns().count() > 1);
        !plan.groups.is_empty() && !joins_labels
    }

    /// Appends to `batch` a row for each of the plan's groups on each line, and lists in order the
    /// lines whose rows must be taken out again.
    pub fn read(
        &mut self,
        plan: &ReadPlan,
        stretch: PlainLines<'_>,
        batch: &mut Batch,
    ) -> Vec<SkippedLine> {
        let PlainLines { text, delimiter, has_quotes, first_line } = stretch;
        let lines = self.cuts.find(Level::new(), text, delimiter, has_quotes);
        ColumnReader::new(plan, lines, &mut self.decimals).read(first_line, batch)
    }
}
