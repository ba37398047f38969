//! The pieces of an input, as the scheduler is given them.

use std::ops::Range;

use super::config::RunConfig;
use super::reader::ChunkReader;
use crate::data::Batch;
use crate::diagnostics::InputError;
use crate::input::{Chunk, Chunks};

/// How a decoded chunk's rows are turned round.
#[derive(Clone)]
pub enum Selection {
    /// All of them, last first.
    Reversed,
    /// These rows, with each symbol's last first.
    EachSymbolReversed(Range<usize>),
}

impl Selection {
    /// Leaves the selected rows in `batch`.
    fn apply(self, batch: &mut Batch) {
        let Self::EachSymbolReversed(range) = self else { return batch.reverse() };
        let mut rows: Vec<usize> = (range.start..range.end.min(batch.len())).collect();
        for same in rows.chunk_by_mut(|&a, &b| batch.symbols.get(a) == batch.symbols.get(b)) {
            same.reverse();
        }
        batch.select(&rows);
    }
}

/// Some rows on their way through the stages.
#[derive(Default)]
pub struct Piece {
    pub chunk: Chunk,
    /// `None` if the chunk holds no rows that have yet to be decoded.
    pub reader: Option<ChunkReader>,
    /// The index of its file among those that are joined.
    pub file: usize,
    /// Which of the rows are wanted and in what order, in a file that runs newest first.
    pub selection: Option<Selection>,
    /// It follows the last rows, so what the stages hold back is due.
    pub is_last: bool,
    /// What ends the input, after the rows in the chunk.
    pub error: Option<InputError>,
}

impl Piece {
    /// The stage that runs on any thread: from the chunk as it was read to clean rows.
    pub fn decode(&mut self, config: &RunConfig) {
        let Some(reader) = self.reader.take() else { return };
        let decoded = reader.read(config, &mut self.chunk);
        self.error = decoded.err().or(self.error.take());
        let batch = &mut self.chunk.batch;
        if let Some(selection) = self.selection.take() {
            selection.apply(batch);
        }
        if self.file > 0 {
            for location in &mut batch.locations {
                *location = location.in_file(self.file);
            }
            if let Some(place) = self.error.as_mut().and_then(|error| error.place.as_mut()) {
                place.location = place.location.in_file(self.file);
            }
        }
    }
}

/// Gives an input's pieces in the order that the stages are to see them.
pub trait Supply: Send {
    /// Fills an emptied piece; false at the end.
    fn next(&mut self, piece: &mut Piece) -> Result<bool, InputError>;

    /// Starts again.
    fn rewind(&mut self) {
        unreachable!("only a supply of stored rows is read twice");
    }
}

/// Draws on a supply, and ends with an empty piece that is the last or carries an error.
pub struct Feeder<'a> {
    config: &'a RunConfig,
    supply: &'a mut dyn Supply,
    has_ended: bool,
}

impl<'a> Feeder<'a> {
    /// A feeder that has given no piece yet.
    pub fn new(config: &'a RunConfig, supply: &'a mut dyn Supply) -> Self {
        Self { config, supply, has_ended: false }
    }

    /// Reuses `piece` for the next one; false after the last.
    pub fn fill(&mut self, piece: &mut Piece) -> bool {
        if self.has_ended {
            return false;
        }
        piece.chunk.batch.clear();
        piece.chunk.issues = self.config.new_issue_log();
        piece.reader = None;
        let next = self.supply.next(piece);
        self.has_ended = next != Ok(true);
        if self.has_ended {
            piece.chunk.batch.clear();
        }
        piece.is_last = next == Ok(false);
        piece.error = next.err();
        true
    }
}

/// A file's chunks in file order.
pub struct Forward<'a> {
    pub chunks: Box<dyn Chunks + 'a>,
    pub reader: ChunkReader,
}

impl Supply for Forward<'_> {
    fn next(&mut self, piece: &mut Piece) -> Result<bool, InputError> {
        if !self.chunks.next(&mut piece.chunk)? {
            return Ok(false);
        }
        piece.reader = Some(self.reader.clone());
        Ok(true)
    }
}

/// Rows that are held in memory, a slice at a time.
pub struct Slices<'a> {
    rows: &'a Batch,
    start: usize,
    slice_rows: usize,
}

impl<'a> Slices<'a> {
    /// All of `rows`, in slices of about as many as a chunk of `chunk_bytes` would hold.
    pub fn new(rows: &'a Batch, chunk_bytes: usize) -> Self {
        const USUAL_ROW_BYTES: usize = 64;
        Self { rows, start: 0, slice_rows: chunk_bytes.div_ceil(USUAL_ROW_BYTES) }
    }
}

impl Supply for Slices<'_> {
    fn next(&mut self, piece: &mut Piece) -> Result<bool, InputError> {
        let slice = self.start..self.rows.len().min(self.start + self.slice_rows);
        piece.chunk.batch.extend_from(self.rows, &slice);
        self.start = slice.end;
        Ok(!slice.is_empty())
    }
}
