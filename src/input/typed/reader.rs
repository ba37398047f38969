//! Hands rows of typed cells to the record reader.

use csv::ByteRecord;

use super::grid::GridRow;
use crate::data::{Batch, Location};
use crate::diagnostics::{InputError, IssueLog};
use crate::input::cells::number::Decimal;
use crate::input::plan::ReadPlan;
use crate::input::record_reader::RecordReader;

/// Reads the rows of a grid into batches.
pub struct GridReader<'a> {
    records: RecordReader<'a>,
    record: ByteRecord,
    /// For each column, whether the record reader expects a decimal comma in it.
    takes_comma: Vec<bool>,
}

impl<'a> GridReader<'a> {
    /// A reader of the columns that `plan` names.
    pub fn new(plan: &'a ReadPlan) -> Self {
        let mut takes_comma = vec![false; plan.schema.names.len()];
        if plan.schema.decimal == Decimal::Comma {
            for group in &plan.groups {
                let prices = group.group.columns.iter();
                for &column in prices.chain(&group.numbers).flatten() {
                    takes_comma[column] = true;
                }
            }
        }
        Self { records: RecordReader::new(plan), record: ByteRecord::new(), takes_comma }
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
        for (column, &takes_comma) in self.takes_comma.iter().enumerate() {
            if takes_comma && let Some((whole, fraction)) = row.split_at_point(column) {
                self.record.push_field(&[whole, b",", fraction].concat());
            } else {
                self.record.push_field(row.cell(column));
            }
        }
        self.records.read(&self.record, Location::of_row(row.number), batch, issues)
    }
}
