//! Finds every delimiter and line end in text without quotes, 64 bytes at a step.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

/// Where each cell and line starts.
#[derive(Default)]
pub struct Cuts {
    /// The offset of every cell, then the text's length. Stale entries follow.
    starts: Vec<u32>,
    /// The index in `starts` of each line's first cell, then of the text's length.
    firsts: Vec<u32>,
    /// The number of cells that every line has, if they all have the same.
    pub even_width: Option<usize>,
}

impl Cuts {
    /// `text` ends with a line feed.
    pub fn find(&mut self, level: Level, text: &[u8], delimiter: u8) {
        let (cells, lines) = dispatch!(level, simd => self.find_cells(simd, text, delimiter));
        let width = cells / lines;
        // Room for `zip_spans` to take a whole line's worth from the last cell on.
        self.starts.resize(self.starts.len().max(cells + width + 1), 0);
        let starts = &self.starts[..=cells];
        let opens_line = |start: u32| text[start as usize - 1] == b'\n';
        let is_even = width * lines == cells
            && starts[1..].chunks_exact(width).all(|line| opens_line(line[width - 1]));
        self.even_width = is_even.then_some(width);
        self.firsts.clear();
        if is_even {
            self.firsts.extend((0..lines as u32 + 1).map(|line| line * width as u32));
        } else {
            let opens = |&cell: &u32| cell == 0 || opens_line(starts[cell as usize]);
            self.firsts.extend((0..cells as u32 + 1).filter(opens));
        }
    }

    /// Fills `starts`, and counts the cells and the lines.
    #[inline(always)]
    fn find_cells<S: Simd>(&mut self, simd: S, text: &[u8], delimiter: u8) -> (usize, usize) {
        let mut starts = std::mem::take(&mut self.starts);
        let (blocks, rest) = text.as_chunks::<64>();
        // Padded with a byte that is no delimiter, since those are ASCII.
        let mut last = [0xff; 64];
        last[..rest.len()].copy_from_slice(rest);
        let places = u8x64::from_fn(simd, |lane| lane as u8 + 1);
        let (mut cells, mut lines) = (0, 0);
        for index in 0..=blocks.len() {
            let bytes = u8x64::from_slice(simd, blocks.get(index).unwrap_or(&last));
            let ends = bytes.simd_eq(b'\n');
            let cuts = bytes.simd_eq(delimiter) | ends;
            if starts.len() <= cells + 64 {
                starts.resize(2 * cells + 65, 0);
            }
            let (room, offset) = (&mut starts[cells + 1..cells + 65], index as u32 * 64);
            let count = cuts.to_bitmask().count_ones() as usize;
            if count <= 16 && compresses_in_one_step(simd.level()) {
                let found = places.compress(cuts).widen().0.widen().0;
                (found + offset).store_slice(&mut room[..16]);
            } else {
                list_bits(cuts.to_bitmask(), offset + 1, room);
            }
            (cells, lines) = (cells + count, lines + ends.to_bitmask().count_ones() as usize);
        }
        self.starts = starts;
        (cells, lines)
    }

    pub fn line_count(&self) -> usize {
        self.firsts.len() - 1
    }

    pub fn line(&self, row: usize) -> Line<'_> {
        Line(&self.starts[self.firsts[row] as usize..=self.firsts[row + 1] as usize])
    }

    #[inline(always)]
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.firsts
            .windows(2)
            .map(|pair| Line(&self.starts[pair[0] as usize..pair[1] as usize + 1]))
    }

    /// Calls `visit` with each of `items` in turn and the start and end of a line's cell.
    #[inline(always)]
    pub fn zip_spans<T>(
        &self,
        column: usize,
        items: impl Iterator<Item = T>,
        mut visit: impl FnMut(T, usize, usize),
    ) {
        match self.even_width.filter(|&width| width > 1 && column < width) {
            Some(width) => {
                let lines = self.starts[column..][..self.line_count() * width].chunks_exact(width);
                for (item, cells) in items.zip(lines) {
                    visit(item, cells[0] as usize, cells[1] as usize - 1);
                }
            }
            None => {
                for (item, line) in items.zip(self.lines()) {
                    let (start, end) = line.span(column);
                    visit(item, start, end);
                }
            }
        }
    }
}

#[inline(always)]
fn compresses_in_one_step(_level: Level) -> bool {
    #[cfg(target_arch = "x86_64")]
    return _level.as_avx512().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Eight at a time, past the last if need be: cheaper than a branch on each.
#[inline(always)]
fn list_bits(mut bits: u64, offset: u32, places: &mut [u32]) {
    for eight in places.as_chunks_mut::<8>().0 {
        for place in eight {
            *place = offset + bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            break;
        }
    }
}

/// The offsets of a line's cells and of the next line.
#[derive(Clone, Copy)]
pub struct Line<'a>(&'a [u32]);

impl Line<'_> {
    pub fn start(self) -> usize {
        self.0[0] as usize
    }

    pub fn width(self) -> usize {
        self.0.len() - 1
    }

    /// A cell's start and end; empty if the line stops short of it.
    #[inline(always)]
    fn span(self, column: usize) -> (usize, usize) {
        match self.0.get(column..column + 2) {
            Some(&[start, next]) => (start as usize, next as usize - 1),
            _ => (0, 0),
        }
    }

    #[inline(always)]
    pub fn cell(self, text: &[u8], column: usize) -> &[u8] {
        let (start, end) = self.span(column);
        &text[start..end]
    }
}
