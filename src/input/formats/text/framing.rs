//! Where records end.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};
use memchr::{memchr, memchr2, memchr3, memmem, memrchr};

use super::quotes::simple_lines;
use crate::input::cells::delimiter::Delimiter;

/// The longest record that is read.
pub const MAX_RECORD_BYTES: usize = 1 << 20;
const BOM: &[u8] = "\u{feff}".as_bytes();

/// What [`tidy`] found.
pub struct Framed {
    /// The length of the first whole record and of all whole records; 0 if there is none.
    pub first_end: usize,
    pub end: usize,
    /// The text ends inside a quoted cell.
    pub in_quotes: bool,
}

/// Finds the whole records at the start of `text`, and rewrites in place what csv would misread:
/// a lone CR outside quotes becomes LF, a quote that follows padding moves to its cell's start, and
/// a byte order mark that starts a line, as where files were joined, becomes padding.
pub fn tidy(text: &mut [u8], delimiter: Delimiter) -> Framed {
    let mut framed = Framed { first_end: 0, end: 0, in_quotes: false };
    // Most text has nothing to rewrite, and is searched only this once.
    let plain = memchr3(b'"', b'\r', BOM[0], text).unwrap_or(text.len());
    blank_marks(text, plain);
    let mut at = 0;
    if memchr(b'"', &text[plain..]).is_some() {
        at = simple_lines(text, delimiter.byte());
        framed.first_end = memchr(b'\n', &text[..at]).map_or(0, |line_end| line_end + 1);
        framed.end = at;
    }
    loop {
        let from = at.max(plain);
        let special = memchr2(b'"', b'\r', &text[from..]).map_or(text.len(), |found| from + found);
        let quote = memchr(b'"', &text[special..]).map_or(text.len(), |found| special + found);
        // The last byte's successor is unknown, so a CR there waits for more text.
        for index in special..quote.min(text.len().saturating_sub(1)) {
            let lone = (text[index] == b'\r') & (text[index + 1] != b'\n');
            text[index] = if lone { b'\n' } else { text[index] };
        }
        if let Some(last) = memrchr(b'\n', &text[at..quote]) {
            if framed.end == 0 {
                framed.first_end = at + memchr(b'\n', &text[at..]).unwrap_or(last) + 1;
            }
            framed.end = at + last + 1;
        }
        if quote == text.len() {
            return framed;
        }
        at = quote + 1;
        if opens_cell(text, quote, delimiter) {
            let Some(end) = closing_quote(text, at) else {
                return Framed { in_quotes: true, ..framed };
            };
            at = end + 1;
        }
    }
}

fn blank_marks(text: &mut [u8], mut at: usize) {
    let finder = memmem::Finder::new(BOM);
    while let Some(mark) = finder.find(&text[at..]).map(|found| at + found) {
        at = mark + BOM.len();
        if matches!(text[..mark].last(), None | Some(b'\n' | b'\r')) {
            text[mark..at].fill(b' ');
        }
    }
}

fn opens_cell(text: &mut [u8], quote: usize, delimiter: Delimiter) -> bool {
    let padding = text[..quote].iter().rev().take_while(|&&byte| byte == b' ').count();
    let start = quote - padding;
    let opens = start == 0 || text[start - 1] == b'\n' || text[start - 1] == delimiter.byte();
    match delimiter {
        Delimiter::Spaces(least) => return opens || padding >= least,
        Delimiter::Byte(_) if opens => text.swap(start, quote),
        Delimiter::Byte(_) => {}
    }
    opens
}

/// The quote that ends the cell whose text starts `at`.
pub fn closing_quote(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// The number of line feeds. Every chunk is counted, and memchr costs a run 1 to 2% more.
pub fn count_lines(text: &[u8]) -> u64 {
    let (blocks, rest) = text.as_chunks::<64>();
    let mut lines = rest.iter().filter(|&&byte| byte == b'\n').count() as u64;
    dispatch!(Level::new(), simd => {
        for block in blocks {
            let ends = u8x64::load_array_ref(simd, block).simd_eq(b'\n');
            lines += u64::from(ends.to_bitmask().count_ones());
        }
        lines
    })
}
