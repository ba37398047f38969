//! Rows of typed cells, spelled as text and held in one buffer.

use std::fmt::Display;
use std::io::Write;
use std::ops::Range;

use crate::diagnostics::{FormatLimit, InputError};
use crate::input::cells::row::CellKind;
use crate::input::table::{MAX_COLUMNS, SampleRow, cells_of};

/// The most cells that are held in memory at once.
pub const MAX_CELLS: usize = 25_000_000;
/// The most text that they may hold.
pub const MAX_TEXT_BYTES: usize = 256 << 20;

/// Numbered rows, each of any length.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    text: Vec<u8>,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    kinds: Vec<CellKind>,
    /// Each row's number, and which cells are its own.
    rows: Vec<(u64, Range<u32>)>,
}

#[derive(Clone, Copy)]
pub struct GridRow<'a> {
    /// Its number in the input, from 1.
    pub number: u64,
    grid: &'a Grid,
    first_cell: usize,
    pub width: usize,
}

impl Grid {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Removes every row, and keeps the buffers.
    pub fn clear(&mut self) {
        self.text.clear();
        self.cell_ends.clear();
        self.kinds.clear();
        self.rows.clear();
    }

    pub fn drop_first_columns(&mut self, count: usize) {
        for (_, cells) in &mut self.rows {
            cells.start = cells.end.min(cells.start + count as u32);
        }
    }

    /// The row at this index, from 0.
    pub fn row(&self, index: usize) -> GridRow<'_> {
        let (number, Range { start, end }) = self.rows[index];
        GridRow { number, grid: self, first_cell: start as usize, width: (end - start) as usize }
    }

    pub fn rows(&self) -> impl Iterator<Item = GridRow<'_>> {
        (0..self.len()).map(|index| self.row(index))
    }

    /// The number of cells in the row that is being built.
    pub fn open_width(&self) -> usize {
        self.kinds.len() - self.rows.last().map_or(0, |(_, cells)| cells.end as usize)
    }

    /// Adds a cell to the row that is being built.
    pub fn push(&mut self, kind: CellKind, text: &[u8]) {
        // Past the limit the row is refused when it ends.
        if self.text.len() <= MAX_TEXT_BYTES {
            self.text.extend_from_slice(&text[..text.len().min(MAX_TEXT_BYTES + 1)]);
        }
        self.end_cell(kind);
    }

    /// Adds a cell that holds `value` as it displays.
    pub fn push_display(&mut self, kind: CellKind, value: impl Display) {
        // Writing to memory cannot fail.
        _ = write!(self.text, "{value}");
        self.end_cell(kind);
    }

    pub fn push_empty(&mut self) {
        self.end_cell(CellKind::Text);
    }

    fn end_cell(&mut self, kind: CellKind) {
        self.cell_ends.push(self.text.len() as u32);
        self.kinds.push(kind);
    }

    /// Ends the row that is being built, unless the grid has outgrown a limit.
    pub fn end_row(&mut self, number: u64) -> Result<(), InputError> {
        let width = self.open_width();
        let end = self.kinds.len();
        let limit = if width > MAX_COLUMNS {
            FormatLimit::Columns
        } else if end > MAX_CELLS {
            FormatLimit::Cells
        } else if self.text.len() > MAX_TEXT_BYTES {
            FormatLimit::CellText
        } else {
            self.rows.push((number, (end - width) as u32..end as u32));
            return Ok(());
        };
        Err(limit.into())
    }
}

impl<'a> GridRow<'a> {
    /// A cell's text; empty past the row's end.
    pub fn cell(&self, column: usize) -> &'a [u8] {
        if column >= self.width {
            return b"";
        }
        let (ends, index) = (&self.grid.cell_ends, self.first_cell + column);
        let start = if index == 0 { 0 } else { ends[index - 1] };
        &self.grid.text[start as usize..ends[index] as usize]
    }

    pub fn kind(&self, column: usize) -> CellKind {
        if column < self.width { self.grid.kinds[self.first_cell + column] } else { CellKind::Text }
    }

    /// The row as detection sees it.
    pub fn to_sample(self) -> SampleRow {
        let cells = cells_of((0..self.width).map(|column| self.cell(column)));
        let kinds = self.grid.kinds[self.first_cell..][..self.width].to_vec();
        SampleRow { kinds, ..SampleRow::new(self.number, cells) }
    }
}
