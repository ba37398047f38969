//! Reads a stored file again, so that each symbol's rows come oldest first.
//!
//! A file that runs newest first is read from its end. If it also holds one symbol after another,
//! each symbol is read from its own end, so that they keep the order that a short file gives them.

use super::reader::ChunkReader;
use super::supply::{Piece, Selection, Supply};
use crate::data::{Batch, Run};
use crate::diagnostics::InputError;
use crate::input::StoredChunks;

/// One reading of one chunk.
#[derive(Clone)]
pub struct ReplayStep {
    chunk: usize,
    selection: Selection,
}

/// Works out, from a file's batches in file order, the steps that read it oldest first.
#[derive(Default)]
pub struct BackwardRoute {
    chunks: usize,
    /// Some symbol has come back after another.
    is_interleaved: bool,
    steps: Vec<ReplayStep>,
    /// The symbol at hand, and its parts in file order.
    series: usize,
    parts: Vec<ReplayStep>,
    runs: Vec<Run>,
}

impl BackwardRoute {
    /// Takes the next chunk's rows, whose series are numbered.
    pub fn observe(&mut self, batch: &Batch) {
        let chunk = self.chunks;
        self.chunks += 1;
        // Series are numbered as they appear, so in a grouped file the numbers never fall.
        let steps_back = batch.series.first().is_some_and(|&first| (first as usize) < self.series);
        self.is_interleaved |= steps_back || !batch.series.is_sorted();
        if self.is_interleaved || batch.series.is_empty() {
            return;
        }
        let step = |rows| ReplayStep { chunk, selection: Selection::EachSymbolReversed(rows) };
        batch.find_runs(&mut self.runs);
        let (first, last) = (self.runs[0].clone(), self.runs[self.runs.len() - 1].clone());
        let mut start = 0;
        if first.series == self.series {
            start = first.rows.end;
            self.parts.push(step(first.rows));
        }
        if last.series != self.series {
            self.steps.extend(self.parts.drain(..).rev());
            if start < last.rows.start {
                self.steps.push(step(start..last.rows.start));
            }
            self.series = last.series;
            self.parts.push(step(last.rows));
        }
    }

    /// The steps, once every chunk has been seen.
    pub fn into_steps(mut self) -> Vec<ReplayStep> {
        if self.is_interleaved || self.series == 0 {
            let chunks = (0..self.chunks).rev();
            return chunks
                .map(|chunk| ReplayStep { chunk, selection: Selection::Reversed })
                .collect();
        }
        self.steps.extend(self.parts.into_iter().rev());
        self.steps
    }
}

/// A stored file's chunks, in file order or by the steps of a [`BackwardRoute`].
pub struct Replay {
    chunks: Box<dyn StoredChunks>,
    reader: ChunkReader,
    steps: Option<Vec<ReplayStep>>,
    position: usize,
}

impl Replay {
    /// Reads in file order.
    pub fn new(chunks: Box<dyn StoredChunks>, reader: ChunkReader) -> Self {
        Self { chunks, reader, steps: None, position: 0 }
    }

    /// Starts again, and from now on takes these steps.
    pub fn follow(&mut self, steps: Vec<ReplayStep>) {
        self.steps = Some(steps);
        self.rewind();
    }
}

impl Supply for Replay {
    fn next(&mut self, piece: &mut Piece) -> Result<bool, InputError> {
        let mut index = self.position;
        if let Some(steps) = &self.steps {
            let Some(step) = steps.get(self.position) else { return Ok(false) };
            index = step.chunk;
            piece.selection = Some(step.selection.clone());
        }
        self.position += 1;
        if !self.chunks.read(index, &mut piece.chunk)? {
            return Ok(false);
        }
        piece.reader = Some(self.reader.clone());
        Ok(true)
    }

    fn rewind(&mut self) {
        self.position = 0;
    }
}
