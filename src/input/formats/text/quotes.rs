//! Finds the lines whose quotes do no more than wrap whole cells, 64 bytes at a step.
//!
//! Such lines need no tidying, and can be cut into cells without a csv parser.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};
use memchr::memrchr;

/// Follows which bytes are inside quotes, from one block of 64 to the next.
#[derive(Default)]
pub struct QuoteState {
    /// All ones if the last block ended inside quotes.
    open: u64,
}

impl QuoteState {
    /// A bit for each byte from an opening quote up to, but not including, its closing one.
    #[inline(always)]
    pub fn inside(&mut self, quotes: u64) -> u64 {
        // Each bit becomes the parity of the quotes up to it.
        let mut inside = quotes;
        for shift in [1, 2, 4, 8, 16, 32] {
            inside ^= inside << shift;
        }
        inside ^= self.open;
        self.open = (inside.cast_signed() >> 63).cast_unsigned();
        inside
    }
}

/// The length of the whole lines at the start of `text` in which each quote opens or closes a
/// cell, no cell holds a quote or a line end, and no CR stands alone.
pub fn simple_lines(text: &[u8], delimiter: u8) -> usize {
    let end = dispatch!(Level::new(), simd => first_irregular_byte(simd, text, delimiter));
    memrchr(b'\n', &text[..end.min(text.len())]).map_or(0, |line_end| line_end + 1)
}

#[inline(always)]
fn first_irregular_byte<S: Simd>(simd: S, text: &[u8], delimiter: u8) -> usize {
    let (blocks, rest) = text.as_chunks::<64>();
    let mut last = [0xff; 64];
    last[..rest.len()].copy_from_slice(rest);
    let mut state = QuoteState::default();
    // The last byte of the block before, as a bit in each of three masks.
    let mut after_cut = 1;
    let mut after_closing = 0;
    let mut after_cr = 0;
    for index in 0..=blocks.len() {
        let bytes = u8x64::from_slice(simd, blocks.get(index).unwrap_or(&last));
        let quotes = bytes.simd_eq(b'"').to_bitmask();
        let line_ends = bytes.simd_eq(b'\n').to_bitmask();
        let crs = bytes.simd_eq(b'\r').to_bitmask();
        let cuts = bytes.simd_eq(delimiter).to_bitmask() | line_ends;
        let inside = state.inside(quotes);
        let opening = quotes & inside;
        let closing = quotes & !inside;
        let irregular = (inside & line_ends)
            | (opening & !(cuts << 1 | after_cut))
            | ((closing << 1 | after_closing) & !(cuts | crs))
            | ((crs << 1 | after_cr) & !line_ends);
        if irregular != 0 {
            return 64 * index + irregular.trailing_zeros() as usize;
        }
        after_cut = cuts >> 63;
        after_closing = closing >> 63;
        after_cr = crs >> 63;
    }
    text.len()
}
