//! Finds every delimiter and line end, 64 bytes at a step.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

use crate::input::cells::row::RowCells;
use crate::input::formats::text::quotes::QuoteState;

/// Where each cell and line starts. The buffers are reused from one text to the next.
#[derive(Default)]
pub struct Cuts {
    /// The offset of every cell, then the text's length. Stale entries follow.
    starts: Vec<u32>,
    /// The index in `starts` of each line's first cell, then of the text's length.
    firsts: Vec<u32>,
}

impl Cuts {
    /// Cuts a text that ends with a line feed, and whose quotes, if it has any, only wrap cells.
    pub fn find<'a>(
        &'a mut self,
        level: Level,
        text: &'a [u8],
        delimiter: u8,
        has_quotes: bool,
    ) -> Lines<'a> {
        let (cells, lines) = if has_quotes {
            dispatch!(level, simd => self.find_cells::<_, true>(simd, text, delimiter))
        } else {
            dispatch!(level, simd => self.find_cells::<_, false>(simd, text, delimiter))
        };
        let width = cells / lines;
        // Room for `zip_spans` to take a whole line's worth from the last cell on.
        self.starts.resize(self.starts.len().max(cells + width + 1), 0);
        let starts = &self.starts[..=cells];
        let is_even = width * lines == cells
            && starts[1..].chunks_exact(width).all(|line| opens_line(text, line[width - 1]));
        self.firsts.clear();
        if is_even {
            self.firsts.extend((0..lines as u32 + 1).map(|line| line * width as u32));
        } else {
            self.firsts.push(0);
            self.firsts
                .extend((1..=cells as u32).filter(|&cell| opens_line(text, starts[cell as usize])));
        }
        let even_width = is_even.then_some(width);
        Lines { text, starts: &self.starts, firsts: &self.firsts, even_width, has_quotes }
    }

    /// Fills `starts`, and counts the cells and the lines.
    #[inline(always)]
    fn find_cells<S: Simd, const HAS_QUOTES: bool>(
        &mut self,
        simd: S,
        text: &[u8],
        delimiter: u8,
    ) -> (usize, usize) {
        // Every byte may be a cut, and a block writes a little past its last.
        self.starts.resize(self.starts.len().max(text.len() + 129), 0);
        let (blocks, rest) = text.as_chunks::<64>();
        // Padded with a byte that is no delimiter, since those are ASCII.
        let mut last = [0xff; 64];
        last[..rest.len()].copy_from_slice(rest);
        let places = u8x64::from_fn(simd, |lane| lane as u8 + 1);
        let starts = &mut self.starts[1..];
        let mut quotes = QuoteState::default();
        let mut cells = 0;
        let mut lines = 0;
        let mut offset = 0;
        for blocks in [blocks, &[last]] {
            for block in blocks {
                let bytes = u8x64::load_array_ref(simd, block);
                let ends = bytes.simd_eq(b'\n');
                let cuts = bytes.simd_eq(delimiter) | ends;
                let mut bits = cuts.to_bitmask();
                if HAS_QUOTES {
                    bits &= !quotes.inside(bytes.simd_eq(b'"').to_bitmask());
                }
                let room = &mut starts[cells..cells + 64];
                let count = bits.count_ones() as usize;
                if !HAS_QUOTES && count <= 16 && compresses_in_one_step(simd.level()) {
                    let found = places.compress(cuts).widen().0.widen().0;
                    (found + offset).store_slice(&mut room[..16]);
                } else {
                    list_bits(bits, count, offset + 1, room);
                }
                cells += count;
                lines += ends.to_bitmask().count_ones() as usize;
                offset += 64;
            }
        }
        (cells, lines)
    }
}

#[inline(always)]
fn opens_line(text: &[u8], start: u32) -> bool {
    text[start as usize - 1] == b'\n'
}

/// Where a cell ends, without the CR that the last one of a line may have.
#[inline(always)]
fn before_cr(text: &[u8], end: usize) -> usize {
    end - usize::from(text.get(end.wrapping_sub(1)) == Some(&b'\r'))
}

#[inline(always)]
fn compresses_in_one_step(_level: Level) -> bool {
    #[cfg(target_arch = "x86_64")]
    return _level.as_avx512().is_some();
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Eight and then four at a time, past the last if need be: cheaper than a branch on each.
#[inline(always)]
fn list_bits(mut bits: u64, count: usize, offset: u32, places: &mut [u32]) {
    let (first, later) = places.split_at_mut(8);
    for place in first {
        *place = offset + bits.trailing_zeros();
        bits &= bits.wrapping_sub(1);
    }
    for four in later.as_chunks_mut::<4>().0.iter_mut().take(count.saturating_sub(5) / 4) {
        for place in four {
            *place = offset + bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
        }
    }
}

/// A text that has been cut into lines and cells.
#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub text: &'a [u8],
    starts: &'a [u32],
    firsts: &'a [u32],
    /// The number of cells that every line has, if they all have the same.
    pub even_width: Option<usize>,
    has_quotes: bool,
}

impl<'a> Lines<'a> {
    /// The number of lines.
    pub fn len(self) -> usize {
        self.firsts.len() - 1
    }

    /// The line with this index.
    pub fn get(self, index: usize) -> Line<'a> {
        self.between(self.firsts[index], self.firsts[index + 1])
    }

    /// Every line.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = Line<'a>> {
        self.firsts.windows(2).map(move |pair| self.between(pair[0], pair[1]))
    }

    #[inline(always)]
    fn between(self, first: u32, next: u32) -> Line<'a> {
        Line { text: self.text, starts: &self.starts[first as usize..next as usize + 1] }
    }

    /// Goes through the given columns of each line, and calls `visit` with the next of `items`
    /// and the cell's start and end.
    #[inline(always)]
    pub fn zip_spans<T>(
        self,
        columns: &[usize],
        mut items: impl Iterator<Item = T>,
        mut visit: impl FnMut(T, usize, usize),
    ) {
        if let &[column] = columns
            && let Some(width) = self.even_width
            && width > column.max(1)
            && !self.has_quotes
        {
            let lines = self.starts[column..][..self.len() * width].chunks_exact(width);
            if column + 1 < width {
                for (item, cells) in items.zip(lines) {
                    visit(item, cells[0] as usize, cells[1] as usize - 1);
                }
            } else {
                for (item, cells) in items.zip(lines) {
                    visit(item, cells[0] as usize, before_cr(self.text, cells[1] as usize - 1));
                }
            }
            return;
        }
        for line in self.iter() {
            for (&column, item) in columns.iter().zip(&mut items) {
                let (start, end) = line.span(column);
                visit(item, start, end);
            }
        }
    }
}

/// One line's cells.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    text: &'a [u8],
    /// The offsets of its cells and of the next line.
    starts: &'a [u32],
}

impl<'a> Line<'a> {
    /// Its offset in the text.
    pub fn start(self) -> usize {
        self.starts[0] as usize
    }

    /// The number of cells.
    pub fn width(self) -> usize {
        self.starts.len() - 1
    }

    /// A cell's start and end, within its quotes; empty if the line stops short of it.
    #[inline(always)]
    fn span(self, column: usize) -> (usize, usize) {
        let Some(&[start, next]) = self.starts.get(column..column + 2) else { return (0, 0) };
        let start = start as usize;
        let end = before_cr(self.text, next as usize - 1);
        if self.text[start] == b'"' { (start + 1, end - 1) } else { (start, end) }
    }

    /// A cell without its quotes; empty if the line stops short of it.
    #[inline(always)]
    pub fn cell(self, column: usize) -> &'a [u8] {
        let (start, end) = self.span(column);
        &self.text[start..end]
    }
}

impl RowCells for Line<'_> {
    #[inline(always)]
    fn bytes(&self, column: usize) -> &[u8] {
        self.cell(column)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::cells::delimiter::Delimiter;
    use crate::input::formats::text::quotes::simple_lines;
    use crate::testing::seeded;

    const WRAPPED: &str = "((a{1,30}|\"[a,]{0,30}\")(,|,|\n|\r\n)){1,12}a\n";
    const ANY: &str = "(\"|\"a,a\"|,|\n|\r\n|\r|a{1,20}| ){0,40}\n";

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn simple_lines_are_cut_as_csv_cuts_them(wrapped in WRAPPED, any in ANY) {
            let text = wrapped.clone() + &any;
            let text = &text.as_bytes()[..simple_lines(text.as_bytes(), b',')];
            prop_assert!(text.len() >= wrapped.len());
            let mut cuts = Cuts::default();
            let lines = cuts.find(Level::new(), text, b',', true);
            let lines: Vec<Line<'_>> = lines.iter().filter(|line| text[line.start()] != b'\n').collect();
            let records: Vec<_> = Delimiter::Byte(b',').reader(text).into_byte_records().flatten().collect();
            prop_assert_eq!(lines.len(), records.len());
            for (line, record) in lines.into_iter().zip(records) {
                prop_assert_eq!(line.width(), record.len());
                for (column, cell) in record.iter().enumerate() {
                    prop_assert_eq!(line.cell(column).trim_ascii(), cell.trim_ascii());
                }
            }
        }
    }
}
