//! Writes a sheet's cells row by row, a block of rows at a time.
//!
//! First each column spells its cells of the block into slots of one size, in a loop of its own.
//! Then the slots are copied out whole, and the end of the text moves on by each one's true length.
//! That needs no call to `memcpy`, and no choice among the kinds of column for each cell.

use std::ops::Range;
use std::slice::ChunksExactMut;

use super::escape;
use super::sheet::Cells;
use crate::data::{DateWriter, Slot};

/// The longest separator that is copied as one block.
const SHORT_SEPARATOR: usize = 16;
/// About this many cells are spelled at once, which stay in the nearest cache.
const BLOCK_CELLS: usize = 256;
/// Most cells fit in this much with their separator, and no more of those is copied.
const USUAL_BYTES: usize = 32;

/// A column whose cells vary, with the text that follows each of them.
pub struct ColumnWriter<'a> {
    cells: &'a Cells<'a>,
    pub separator: Vec<u8>,
}

/// A cell and its separator.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct SpelledCell {
    text: [u8; size_of::<Slot>() + SHORT_SEPARATOR],
    /// [`Self::UNSPELLED`] for a cell that is long, or may need escaping.
    length: u8,
}

impl SpelledCell {
    const UNSPELLED: u8 = u8::MAX;
}

impl<'a> ColumnWriter<'a> {
    /// A writer with no separator yet.
    pub fn new(cells: &'a Cells<'a>) -> Self {
        Self { cells, separator: Vec::new() }
    }

    /// Spells `rows` into the column's slots of a block.
    fn spell(&self, rows: Range<usize>, is_json: bool, slots: Slots<'_>, words: &mut Vec<u64>) {
        let separator = &self.separator;
        match self.cells {
            _ if separator.len() > SHORT_SEPARATOR => slots.fill(rows, b"", |_, _| None),
            Cells::Numbers(numbers, digits) => {
                digits.write_words(&numbers[rows], words);
                slots.fill(words.iter(), separator, |&word, slot| {
                    let padding = word.trailing_zeros() & !7;
                    slot[..8].copy_from_slice(&word.checked_shr(padding)?.to_le_bytes());
                    Some(8 - padding as usize / 8)
                });
            }
            Cells::Dates(times, shape) => {
                let mut dates = DateWriter::new(*shape);
                slots.fill(times[rows].iter(), separator, |time, slot| {
                    Some(dates.write(time, slot))
                });
            }
            Cells::Text(cells) | Cells::Kept { cells, .. } if !is_json => {
                slots.fill(rows, separator, |row, slot| escape::copy_plain(cells.get(row), slot));
            }
            _ => slots.fill(rows, b"", |_, _| None),
        }
    }
}

/// One column's cells in a block of rows.
struct Slots<'a> {
    rows: ChunksExactMut<'a, SpelledCell>,
    column: usize,
}

impl Slots<'_> {
    /// `write` spells an item if it can, and returns the length.
    #[inline(never)]
    fn fill<T>(
        self,
        items: impl Iterator<Item = T>,
        separator: &[u8],
        mut write: impl FnMut(T, &mut Slot) -> Option<usize>,
    ) {
        let mut padded = [0; SHORT_SEPARATOR];
        padded[..separator.len()].copy_from_slice(separator);
        for (row, item) in self.rows.zip(items) {
            let cell = &mut row[self.column];
            let slot = cell.text.first_chunk_mut().expect("the text holds a slot");
            cell.length = match write(item, slot) {
                Some(length) => {
                    cell.text[length..][..SHORT_SEPARATOR].copy_from_slice(&padded);
                    (length + separator.len()) as u8
                }
                None => SpelledCell::UNSPELLED,
            };
        }
    }
}

/// Appends any one cell, by its column and row, with all the escaping that it needs.
type WriteCell<'a> = &'a dyn Fn(&Cells<'_>, usize, &mut Vec<u8>);

/// Appends `rows` rows to `out`. Cells that are not plain go to `write_cell`.
pub fn write_rows(
    columns: &[ColumnWriter<'_>],
    rows: usize,
    is_json: bool,
    write_cell: WriteCell<'_>,
    out: &mut Vec<u8>,
) {
    let width = columns.len();
    let block_rows = (BLOCK_CELLS / width).max(16);
    let mut block = vec![SpelledCell { text: [0; _], length: 0 }; block_rows.min(rows) * width];
    let mut words = Vec::new();
    let mut text = Text { end: out.len(), bytes: out, scratch: Vec::new() };
    for start in (0..rows).step_by(block_rows) {
        let rows = start..rows.min(start + block_rows);
        for (index, column) in columns.iter().enumerate() {
            let slots = Slots { rows: block.chunks_exact_mut(width), column: index };
            column.spell(rows.clone(), is_json, slots, &mut words);
        }
        let block = &block[..rows.len() * width];
        let mut done = text.copy_spelled(block);
        while done < block.len() {
            text.write_any(write_cell, &columns[done % width], start + done / width);
            done += 1 + text.copy_spelled(&block[done + 1..]);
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
    /// Appends the cells up to the first that is not spelled, and returns their number.
    #[inline(never)]
    fn copy_spelled(&mut self, cells: &[SpelledCell]) -> usize {
        self.lengthen_to(self.end + size_of_val(cells));
        let mut room = &mut self.bytes[self.end..];
        let mut copied = 0;
        for cell in cells {
            let Some(copy) = room.first_chunk_mut::<{ size_of::<SpelledCell>() }>() else { break };
            copy[..USUAL_BYTES].copy_from_slice(&cell.text[..USUAL_BYTES]);
            if usize::from(cell.length) > USUAL_BYTES {
                if cell.length == SpelledCell::UNSPELLED {
                    break;
                }
                copy[USUAL_BYTES..cell.text.len()].copy_from_slice(&cell.text[USUAL_BYTES..]);
            }
            room = &mut room[usize::from(cell.length)..];
            copied += 1;
        }
        let unused = room.len();
        self.end = self.bytes.len() - unused;
        copied
    }

    fn lengthen_to(&mut self, length: usize) {
        if self.bytes.len() < length {
            self.bytes.resize(length, 0);
        }
    }

    fn write_any(&mut self, write_cell: WriteCell<'_>, column: &ColumnWriter<'_>, row: usize) {
        self.scratch.clear();
        write_cell(column.cells, row, &mut self.scratch);
        self.scratch.extend_from_slice(&column.separator);
        let end = self.end + self.scratch.len();
        self.lengthen_to(end);
        self.bytes[self.end..end].copy_from_slice(&self.scratch);
        self.end = end;
    }
}
