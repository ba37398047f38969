//! The source for a table that had to be read whole: a sheet, or a JSON document.

use std::sync::Arc;

use super::{Grid, GridReader};
use crate::diagnostics::InputError;
use crate::input::plan::ReadPlan;
use crate::input::source::{Chunk, Chunks, Decoder, InOrder, Source, StoredChunks};

const CHUNK_ROWS: usize = 4096;

/// A grid whose chunks are ranges of its rows.
#[derive(Clone)]
pub struct InMemory(Arc<Grid>);

impl InMemory {
    /// The source of all of `grid`. Rows above the schema's first are passed over.
    pub fn new(grid: Grid) -> Self {
        Self(Arc::new(grid))
    }
}

impl Source for InMemory {
    fn is_short(&self) -> bool {
        true
    }

    fn decoder(&self, plan: &Arc<ReadPlan>) -> Arc<dyn Decoder> {
        Arc::new(GridDecoder { grid: Arc::clone(&self.0), plan: Arc::clone(plan) })
    }

    fn head_chunks(&self, plan: &Arc<ReadPlan>) -> Result<Box<dyn Chunks + '_>, InputError> {
        Box::new(self.clone()).into_chunks(plan)
    }

    fn into_chunks(self: Box<Self>, plan: &Arc<ReadPlan>) -> Result<Box<dyn Chunks>, InputError> {
        Ok(Box::new(InOrder::new(self.into_stored(plan)?)))
    }

    fn into_stored(
        self: Box<Self>,
        plan: &Arc<ReadPlan>,
    ) -> Result<Box<dyn StoredChunks>, InputError> {
        // Each row of a wide table makes a bar for every symbol.
        let chunk_rows = CHUNK_ROWS.div_ceil(plan.groups.len().max(1));
        Ok(Box::new(RowRanges { rows: self.0.len(), chunk_rows }))
    }
}

struct RowRanges {
    rows: usize,
    chunk_rows: usize,
}

impl StoredChunks for RowRanges {
    fn read(&mut self, index: usize, chunk: &mut Chunk) -> Result<bool, InputError> {
        let start = index * self.chunk_rows;
        chunk.rows = start..self.rows.min(start + self.chunk_rows);
        Ok(start < self.rows)
    }
}

struct GridDecoder {
    grid: Arc<Grid>,
    plan: Arc<ReadPlan>,
}

impl Decoder for GridDecoder {
    fn decode(&self, chunk: &mut Chunk) -> Result<(), InputError> {
        self.plan.prepare(&mut chunk.batch);
        let mut reader = GridReader::new(&self.plan);
        for index in chunk.rows.clone() {
            let row = self.grid.row(index);
            if row.number >= self.plan.schema.first_row {
                reader.read(row, &mut chunk.batch, &mut chunk.issues)?;
            }
        }
        Ok(())
    }
}
