//! Reads ranges of rows across row groups: in order, or for a file that runs newest first in any.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use parquet::column::reader::ColumnReader;
use parquet::errors::ParquetError;

use super::file::{ParquetFile, WHAT, explain};
use super::pages::{Ahead, Pages};
use super::values::{self, ColumnValues};
use crate::diagnostics::InputError;
use crate::input::formats::panics;
use crate::input::source::{Chunk, Chunks, RawRows, StoredChunks};
use crate::input::typed::Grid;

/// Going back means decoding a page again, so this many chunks are then decoded together.
const CHUNKS_IN_A_BLOCK: usize = 32;
/// Unpacking ahead holds more pages of each column, so it is not done for a wide table.
const MOST_COLUMNS_AHEAD: usize = 8;

/// What a chunk holds of a Parquet file.
#[derive(Default)]
pub struct ParquetChunk {
    /// Which rows these are, counted from 0.
    pub rows: Range<usize>,
    /// The rows of each column that is needed.
    pub columns: Vec<ColumnValues>,
    /// Pages to unpack for later chunks, once this one is done with.
    pages_behind: Option<Pages>,
}

impl RawRows for ParquetChunk {
    /// Does the chunk's share of unpacking ahead. A failure shows when the page is due.
    fn work_ahead(&mut self) {
        if let Some(pages) = self.pages_behind.take() {
            _ = panics::as_damage(WHAT, || {
                pages.unpack_ahead();
                Ok(())
            });
        }
    }
}

/// Reads some columns of a file. It is quickest when each range follows the last.
pub struct RowReader {
    file: Arc<ParquetFile>,
    columns: Vec<usize>,
    readers: Vec<ColumnReader>,
    /// The rows of their row group that the readers have yet to give.
    unread: Range<usize>,
    /// The readers' pages.
    pages: Vec<Pages>,
    /// Those of the row group that follows, once they have been asked for.
    next_pages: Vec<Pages>,
}

impl RowReader {
    /// A reader of these columns.
    pub fn new(file: Arc<ParquetFile>, columns: Vec<usize>) -> Self {
        Self {
            file,
            columns,
            readers: Vec::new(),
            unread: 0..0,
            pages: Vec::new(),
            next_pages: Vec::new(),
        }
    }

    /// Leaves `rows` in `values`, which gets an entry for each of the reader's columns.
    fn read(
        &mut self,
        rows: Range<usize>,
        values: &mut Vec<ColumnValues>,
    ) -> Result<(), InputError> {
        values.resize_with(self.columns.len(), ColumnValues::default);
        for column in values.iter_mut() {
            column.clear();
        }
        panics::as_damage(WHAT, || self.append(rows, values).map_err(explain))
    }

    fn append(
        &mut self,
        mut rows: Range<usize>,
        values: &mut [ColumnValues],
    ) -> Result<(), ParquetError> {
        while !rows.is_empty() {
            self.seek(rows.start)?;
            let count = rows.len().min(self.unread.len());
            for (index, reader) in self.readers.iter_mut().enumerate() {
                let max_level = self.file.columns[self.columns[index]].max_level;
                values[index].append(reader, count, max_level)?;
            }
            rows.start += count;
            self.unread.start += count;
        }
        Ok(())
    }

    /// A column whose next page could be unpacked now. Only for a reader that goes in order.
    fn pages_behind(&mut self) -> Option<Pages> {
        if self.next_pages.is_empty() && self.unread.end < self.file.row_count {
            let (group, _) = self.file.group_of(self.unread.end);
            // An error is met again when its row group is due.
            let pages = || self.file.pages(group, &self.columns).map_err(explain);
            self.next_pages = panics::as_damage(WHAT, pages).ok()?;
        }
        for (index, mut pages) in self.pages.iter().enumerate() {
            if pages.next_to_unpack() == Ahead::NextGroup {
                pages = self.next_pages.get(index).unwrap_or(pages);
            }
            if pages.next_to_unpack() == Ahead::Page {
                return Some(pages.clone());
            }
        }
        None
    }

    fn seek(&mut self, row: usize) -> Result<(), ParquetError> {
        if !self.unread.contains(&row) {
            let (group, rows) = self.file.group_of(row);
            self.readers.clear();
            self.pages = std::mem::take(&mut self.next_pages);
            if self.pages.is_empty() {
                self.pages = self.file.pages(group, &self.columns)?;
            }
            for (&column, pages) in self.columns.iter().zip(&self.pages) {
                self.readers.push(self.file.column_reader(column, pages));
            }
            self.unread = rows;
        }
        if row > self.unread.start {
            for reader in &mut self.readers {
                values::skip(reader, row - self.unread.start)?;
            }
            self.unread.start = row;
        }
        Ok(())
    }
}

/// Every column of these rows, as far as the file has them.
pub fn spell(file: &Arc<ParquetFile>, rows: Range<usize>) -> Result<Grid, InputError> {
    let rows = rows.start..rows.end.min(file.row_count);
    // A column at a time, so that only one column's pages are held.
    let mut columns = Vec::new();
    let mut values = Vec::new();
    for (index, column) in file.columns.iter().enumerate() {
        RowReader::new(Arc::clone(file), vec![index]).read(rows.clone(), &mut values)?;
        let mut cells = Grid::default();
        for row in 0..rows.len() {
            column.column_type.push_cell(&values[0], row, &mut cells);
            cells.end_row(0)?;
        }
        columns.push(cells);
    }
    let mut grid = Grid::default();
    for (index, row) in rows.enumerate() {
        for column in &columns {
            let cell = column.row(index);
            grid.push(cell.kind(0), cell.cell(0));
        }
        grid.end_row(row as u64 + 1)?;
    }
    Ok(grid)
}

/// Chunks in file order.
pub struct ForwardRows {
    pub reader: RowReader,
    /// The rows that are still to come.
    pub rows: Range<usize>,
    pub chunk_rows: usize,
    /// Gets each chunk's share of the file's bytes.
    pub progress: Arc<AtomicU64>,
}

impl Chunks for ForwardRows {
    fn next(&mut self, chunk: &mut Chunk) -> Result<bool, InputError> {
        if self.rows.is_empty() {
            return Ok(false);
        }
        let chunk: &mut ParquetChunk = chunk.raw.get();
        chunk.rows = self.rows.start..self.rows.end.min(self.rows.start + self.chunk_rows);
        self.rows.start = chunk.rows.end;
        self.reader.read(chunk.rows.clone(), &mut chunk.columns)?;
        if self.reader.columns.len() <= MOST_COLUMNS_AHEAD {
            chunk.pages_behind = self.reader.pages_behind();
        }
        let file = &self.reader.file;
        let share = chunk.rows.len() as f64 / file.row_count as f64;
        self.progress.fetch_add((share * file.byte_count as f64) as u64, Ordering::Relaxed);
        Ok(true)
    }
}

/// Chunks in any order.
pub struct StoredRows {
    reader: RowReader,
    chunk_rows: usize,
    /// The index of the first chunk in `block`.
    first: usize,
    block: Vec<Vec<ColumnValues>>,
}

impl StoredRows {
    /// Chunks of `chunk_rows` rows each.
    pub fn new(reader: RowReader, chunk_rows: usize) -> Self {
        Self { reader, chunk_rows, first: 0, block: Vec::new() }
    }

    fn rows_of(&self, index: usize) -> Range<usize> {
        let start = index * self.chunk_rows;
        start..self.reader.file.row_count.min(start + self.chunk_rows)
    }
}

impl StoredChunks for StoredRows {
    fn read(&mut self, index: usize, chunk: &mut Chunk) -> Result<bool, InputError> {
        let chunk: &mut ParquetChunk = chunk.raw.get();
        chunk.rows = self.rows_of(index);
        if chunk.rows.is_empty() {
            return Ok(false);
        }
        if !(self.first..self.first + self.block.len()).contains(&index) {
            let is_backward = index < self.first;
            self.first =
                if is_backward { index.saturating_sub(CHUNKS_IN_A_BLOCK - 1) } else { index };
            self.block.resize_with(index + 1 - self.first, Vec::new);
            for offset in 0..self.block.len() {
                self.reader.read(self.rows_of(self.first + offset), &mut self.block[offset])?;
            }
        }
        chunk.columns.clone_from(&self.block[index - self.first]);
        Ok(true)
    }
}
