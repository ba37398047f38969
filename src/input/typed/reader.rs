//! Hands rows of typed cells to the record reader.

use csv::ByteRecord;

use super::grid::GridRow;
use crate::data::{Batch, Location};
use crate::diagnostics::{InputError, IssueLog};
use crate::input::cells::row::CellKind;
use crate::input::plan::ReadPlan;
use crate::input::record_reader::RecordReader;

/// Reads the rows of a grid into batches.
pub struct GridReader<'a> {
    records: RecordReader<'a>,
    record: ByteRecord,
    kinds: Vec<CellKind>,
}

impl<'a> GridReader<'a> {
    /// A reader of the columns that `plan` names.
    pub fn new(plan: &'a ReadPlan) -> Self {
        let kinds = vec![CellKind::Text; plan.schema.names.len()];
        Self { records: RecordReader::new(plan), record: ByteRecord::new(), kinds }
    }

    /// Appends the row's bars to `batch`, or logs why it has none.
    pub fn read(
        &mut self,
        row: GridRow<'_>,
        batch: &mut Batch,
        issues: &mut IssueLog,
    ) -> Result<(), InputError> {
        self.record.clear();
        // Typed cells cannot shift, so every record is made as wide as the table.
        for (column, kind) in self.kinds.iter_mut().enumerate() {
            self.record.push_field(row.cell(column));
            *kind = row.kind(column);
        }
        self.records.read_typed(
            &self.record,
            &self.kinds,
            Location::of_row(row.number),
            batch,
            issues,
        )
    }
}
