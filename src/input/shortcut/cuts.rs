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
}

impl Cuts {
    /// `text` ends with a line feed.
    pub fn find(&mut self, text: &[u8], delimiter: u8) {
        dispatch!(Level::new(), simd => self.find_with(simd, text, delimiter));
    }

    #[inline(always)]
    fn find_with<S: Simd>(&mut self, simd: S, text: &[u8], delimiter: u8) {
        let (mut starts, mut firsts) =
            (std::mem::take(&mut self.starts), std::mem::take(&mut self.firsts));
        firsts.clear();
        firsts.push(0);
        let (blocks, rest) = text.as_chunks::<64>();
        let mut last = [b'0'; 64];
        last[..rest.len()].copy_from_slice(rest);
        let mut count = 1;
        for index in 0..=blocks.len() {
            let bytes = u8x64::from_slice(simd, blocks.get(index).unwrap_or(&last));
            let mut ends = bytes.simd_eq(b'\n').to_bitmask();
            let all = bytes.simd_eq(delimiter).to_bitmask() | ends;
            while ends != 0 {
                firsts.push(count as u32 + (all & (ends - 1) & !ends).count_ones());
                ends &= ends - 1;
            }
            if starts.len() < count + 64 {
                starts.resize(2 * count + 64, 0);
            }
            // Eight at a time, past the last if need be: cheaper than a branch on each.
            let (mut cuts, after) = (all, index as u32 * 64 + 1);
            for eight in starts[count..count + 64].as_chunks_mut::<8>().0 {
                for start in eight {
                    *start = after + cuts.trailing_zeros();
                    cuts &= cuts.wrapping_sub(1);
                }
                if cuts == 0 {
                    break;
                }
            }
            count += all.count_ones() as usize;
        }
        (self.starts, self.firsts) = (starts, firsts);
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
    pub fn span(self, column: usize) -> (usize, usize) {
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
