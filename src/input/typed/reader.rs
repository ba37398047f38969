//! Hands rows of typed cells to the record reader, and is the source for a table that had to be
//! read whole: a sheet, or a JSON document.

use std::ops::Range;
use std::sync::Arc;

use csv::ByteRecord;

use super::grid::{Grid, GridRow};
use crate::data::{Batch, Location};
use crate::diagnostics::{InputError, IssueLog};
use crate::input::cells::row::CellKind;
use crate::input::plan::ReadPlan;
use crate::input::record_reader::RecordReader;
use crate::input::source::{Chunk, Chunks, Decoder, InOrder, RawRows, Source, StoredChunks};

/// Reads the rows of a grid into batches.
pub struct GridReader<'a> {
    records: RecordReader<'a>,
    record: ByteRecord,
    kinds: Vec<CellKind>,
}

impl<'a> GridReader<'a> {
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
        let location = Location::of_row(row.number);
        self.records.read_typed(&self.record, &self.kinds, location, batch, issues)
    }
}

/// A grid whose chunks are ranges of its rows.
#[derive(Clone)]
pub struct InMemory {
    grid: Arc<Grid>,
    chunk_rows: usize,
}

impl InMemory {
    /// The source of all of `grid`. Rows above the schema's first are passed over.
    pub fn new(grid: Grid, chunk_rows: usize) -> Self {
        Self { grid: Arc::new(grid), chunk_rows }
    }
}

impl Source for InMemory {
    fn is_short(&self) -> bool {
        true
    }

    fn decoder(&self, plan: &Arc<ReadPlan>) -> Arc<dyn Decoder> {
        Arc::new(GridDecoder { grid: Arc::clone(&self.grid), plan: Arc::clone(plan) })
    }

    fn head_chunks(&self, plan: &Arc<ReadPlan>) -> Result<Box<dyn Chunks + '_>, InputError> {
        Box::new(self.clone()).into_chunks(plan)
    }

    fn into_chunks(self: Box<Self>, plan: &Arc<ReadPlan>) -> Result<Box<dyn Chunks>, InputError> {
        Ok(Box::new(InOrder::new(self.into_stored(plan)?)))
    }

    fn into_stored(
        self: Box<Self>,
        _: &Arc<ReadPlan>,
    ) -> Result<Box<dyn StoredChunks>, InputError> {
        Ok(self)
    }
}

impl StoredChunks for InMemory {
    fn read(&mut self, index: usize, chunk: &mut Chunk) -> Result<bool, InputError> {
        let start = index * self.chunk_rows;
        *chunk.raw.get() = start..self.grid.len().min(start + self.chunk_rows);
        Ok(start < self.grid.len())
    }
}

/// A chunk's rows are a range of the grid's.
impl RawRows for Range<usize> {}

struct GridDecoder {
    grid: Arc<Grid>,
    plan: Arc<ReadPlan>,
}

impl Decoder for GridDecoder {
    fn decode(&self, chunk: &mut Chunk) -> Result<(), InputError> {
        self.plan.prepare(&mut chunk.batch);
        let mut reader = GridReader::new(&self.plan);
        for index in chunk.raw.get::<Range<usize>>().clone() {
            let row = self.grid.row(index);
            if row.number >= self.plan.schema.first_row {
                reader.read(row, &mut chunk.batch, &mut chunk.issues)?;
            }
        }
        Ok(())
    }
}
