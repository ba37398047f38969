//! Writes a sheet's cells row by row, straight into the output buffer.
//!
//! A short cell is written into a slot of fixed size at the end of the text, and the end then
//! moves on by the cell's true length. That needs no call to `memcpy`, and no check for each byte.

use std::ops::Range;

use super::escape;
use super::lines::Lines;
use super::sheet::Cells;
use crate::data::{DateShape, DateWriter, Slot};

const SLOT_BYTES: usize = size_of::<Slot>();
/// The longest separator that is copied as one block.
const SHORT_SEPARATOR: usize = 16;
/// Numbers are turned into digits for about this many cells at once, which stay in the cache.
const BLOCK_CELLS: usize = 1024;

/// A column whose cells vary, with the text that follows each of them.
pub struct ColumnWriter<'a> {
    cells: &'a Cells<'a>,
    pub separator: Vec<u8>,
    short_separator: [u8; SHORT_SEPARATOR],
    dates: DateWriter,
    /// The digits of the block's numbers, as [`super::number::Digits::write_words`] gives them.
    words: Vec<u64>,
}

impl<'a> ColumnWriter<'a> {
    /// A writer with no separator yet.
    pub fn new(cells: &'a Cells<'a>) -> Self {
        let shape = if let Cells::Dates(_, shape) = cells { *shape } else { DateShape::default() };
        Self {
            cells,
            separator: Vec::new(),
            short_separator: [0; SHORT_SEPARATOR],
            dates: DateWriter::new(shape),
            words: Vec::new(),
        }
    }

    fn start_block(&mut self, rows: Range<usize>) {
        if let Cells::Numbers(numbers, digits) = self.cells {
            digits.write_words(&numbers[rows], &mut self.words);
        }
    }

    /// Writes a cell that is short and needs no escaping, and returns its length.
    #[inline(always)]
    fn write_short(
        &mut self,
        row: usize,
        in_block: usize,
        is_json: bool,
        slot: &mut Slot,
    ) -> Option<usize> {
        match self.cells {
            Cells::Numbers(..) => {
                let word = self.words[in_block];
                slot[..8].copy_from_slice(&word.to_le_bytes());
                Some(word.checked_ilog2()? as usize / 8 + 1)
            }
            Cells::Dates(times, _) => Some(self.dates.write(times[row], slot)),
            Cells::Text(cells) | Cells::Kept { cells, .. } if !is_json => {
                escape::copy_plain(cells.get(row), slot)
            }
            _ => None,
        }
    }
}

/// Appends `rows` rows to `out`.
pub fn write_rows(lines: Lines, columns: &mut [ColumnWriter<'_>], rows: usize, out: &mut Vec<u8>) {
    for column in columns.iter_mut() {
        let length = column.separator.len().min(SHORT_SEPARATOR);
        column.short_separator[..length].copy_from_slice(&column.separator[..length]);
    }
    let is_json = lines.is_json();
    let block_rows = (BLOCK_CELLS / columns.len().max(1)).max(16);
    let mut text = Text { end: out.len(), bytes: out, scratch: Vec::new() };
    for start in (0..rows).step_by(block_rows) {
        let block = start..rows.min(start + block_rows);
        for column in columns.iter_mut() {
            column.start_block(block.clone());
        }
        for row in block {
            for column in columns.iter_mut() {
                let room = text.room();
                let slot = room.first_chunk_mut().expect("the room holds a slot");
                match column.write_short(row, row - start, is_json, slot) {
                    Some(length) if column.separator.len() <= SHORT_SEPARATOR => {
                        room[length..][..SHORT_SEPARATOR].copy_from_slice(&column.short_separator);
                        text.end += length + column.separator.len();
                    }
                    _ => text.write_any(lines, column, row),
                }
            }
        }
    }
    text.bytes.truncate(text.end);
}

/// The output, which is kept longer than its text.
struct Text<'a> {
    bytes: &'a mut Vec<u8>,
    end: usize,
    scratch: Vec<u8>,
}

impl Text<'_> {
    /// The bytes after the text: enough for a slot and a short separator.
    #[inline(always)]
    fn room(&mut self) -> &mut [u8] {
        const ROOM: usize = SLOT_BYTES + SHORT_SEPARATOR;
        self.lengthen_to(self.end + ROOM);
        &mut self.bytes[self.end..][..ROOM]
    }

    #[inline(always)]
    fn lengthen_to(&mut self, length: usize) {
        const STEP: usize = 4096;
        if self.bytes.len() < length {
            self.bytes.resize(length + STEP, 0);
        }
    }

    #[inline(never)]
    fn write_any(&mut self, lines: Lines, column: &ColumnWriter<'_>, row: usize) {
        self.scratch.clear();
        lines.write_cell(column.cells, row, &mut self.scratch);
        self.scratch.extend_from_slice(&column.separator);
        let end = self.end + self.scratch.len();
        self.lengthen_to(end);
        self.bytes[self.end..end].copy_from_slice(&self.scratch);
        self.end = end;
    }
}
