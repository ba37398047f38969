//! Parses a column of plain decimals, eight bytes to a word and many words to an instruction.
//!
//! The digits make an integer below 2^53 and the decimal mark a power of ten, both exact, so their
//! quotient is the correctly rounded number, as `str::parse` gives it.

use fearless_simd::{Level, dispatch};

use super::cuts::Cuts;

const ONES: u64 = u64::MAX / 255;

#[derive(Default)]
pub struct Decimals {
    /// The last eight bytes of each cell, and the eight before them.
    tails: Vec<u64>,
    heads: Vec<u64>,
    lengths: Vec<u64>,
}

impl Decimals {
    /// Writes each line's number, or NaN where the cell is anything but up to 16 bytes of digits
    /// with at most one `mark`.
    pub fn parse(
        &mut self,
        text: &[u8],
        cuts: &Cuts,
        column: usize,
        mark: u8,
        numbers: &mut [f64],
    ) {
        for words in [&mut self.tails, &mut self.heads, &mut self.lengths] {
            words.resize(numbers.len(), 0);
        }
        let mut longest = 0;
        let slots = self.tails.iter_mut().zip(&mut self.heads).zip(&mut self.lengths);
        for (line, ((tail, head), length)) in cuts.lines().zip(slots) {
            let (start, mut end) = line.span(column);
            if column + 1 == line.width() && end > start && text[end - 1] == b'\r' {
                end -= 1;
            }
            let Some(bytes) = text[..end].last_chunk::<16>() else {
                *length = 0;
                continue;
            };
            let both = u128::from_le_bytes(*bytes);
            (*head, *tail, *length) = (both as u64, (both >> 64) as u64, (end - start) as u64);
            longest = longest.max(end - start);
        }
        match longest <= 8 {
            true => dispatch!(Level::new(), _simd => self.convert::<false>(mark, numbers)),
            false => dispatch!(Level::new(), _simd => self.convert::<true>(mark, numbers)),
        }
    }

    #[inline(always)]
    fn convert<const LONG: bool>(&self, mark: u8, numbers: &mut [f64]) {
        let cells = self.tails.iter().zip(&self.heads).zip(&self.lengths);
        for (number, ((&tail, &head), &length)) in numbers.iter_mut().zip(cells) {
            let tail = Word::read(tail, length, mark);
            let (mut digits, mut scale, mut good) = (tail.digits, tail.scale, tail.good);
            if LONG {
                let head = Word::read(head, length.saturating_sub(8), mark);
                digits += head.digits * if tail.scale > 0.0 { 1e7 } else { 1e8 };
                good &=
                    head.good & (head.scale * tail.scale == 0.0) & (length <= 16) & (digits < 9e15);
                scale += head.scale * 1e8;
            }
            let scale = if scale > 0.0 { scale } else { 1.0 };
            *number = if good & (digits > 0.0) { digits / scale } else { f64::NAN };
        }
    }
}

struct Word {
    /// The digits as an integer, the mark left out.
    digits: f64,
    /// Ten to the power of the digits after the mark; 0 with no mark.
    scale: f64,
    good: bool,
}

impl Word {
    /// Reads the last `length` bytes of a little-endian word.
    #[inline(always)]
    fn read(word: u64, length: u64, mark: u8) -> Self {
        let outside = if length < 8 { u64::MAX >> (8 * length) } else { 0 };
        let values = (word ^ (ONES * 0x30)) & !outside;
        // A 1 in each byte that is above 9.
        let odd = ((values.wrapping_add(ONES * 0x76) | values) >> 7) & ONES;
        let odd_bytes = (odd << 8).wrapping_sub(odd);
        let before = if odd == 0 { 0 } else { odd - 1 };
        let good =
            (odd & before == 0) & ((values ^ (ONES * u64::from(mark ^ 0x30))) & odd_bytes == 0);
        let closed_up = (values & !(before | odd_bytes)) | (values & before) << 8;
        Self { digits: eight_digits(closed_up), scale: eight_digits(odd), good }
    }
}

/// Joins neighbouring digits, then pairs, then fours.
#[inline(always)]
fn eight_digits(values: u64) -> f64 {
    let pairs = (values.wrapping_mul(10).wrapping_add(values >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100).wrapping_add(pairs >> 16)) & 0x0000_ffff_0000_ffff;
    f64::from(((fours & 0xffff) * 10_000 + (fours >> 32)) as i32)
}
